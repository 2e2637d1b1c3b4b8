/* Nonlinear differential equations of the ordinary or the exponential series: a few forms in F and
 * its derivatives, with polynomial coefficients. */
#include <math.h>

#include "base/util.h"
#include "field/element.h"
#include "field/scalar.h"
#include "guess/inquiry/guess_text.h"
#include "guess/numbers/fit.h"
#include "guess/numbers/kinds.h"

#define DERIVATIVES 4 /* counting F */
#define MOST_FORMS 12
#define MOST_ROWS 56
#define MOST_LAG 12 /* by which a term may show late in the equation */
#define CHOICE_BITS 5

/* A form is a sum of products. Each is a sign, a digit for its coefficient, and a letter for each
 * factor: a for F, b for F', and so on. */
static const char *const families[][MOST_FORMS] = {
    {"+1", "+1a", "+1b", "+1aa"},                        /* Riccati's */
    {"+1aa", "+1ab", "+1ac-1bb"},                        /* F'/F, of order 1 */
    {"+1aa", "+1ab", "+1aaa", "+1ac-2bb"},               /* 1/F, of order 2 */
    {"+1", "+1a", "+1b", "+1aa", "+1ab"},                /* Abel's */
    {"+1aaa", "+1aab", "+1aac-1abb", "+1aad-3abc+2bbb"}, /* F'/F, of order 2 */
    {"+1", "+1a", "+1b", "+1aa", "+1ab", "+1aaa", "+1aab"},
    {"+1", "+1a", "+1b", "+1c", "+1aa", "+1ab", "+1bb", "+1ac", "+1aaa"}};

/* Coefficient j belongs to form j % width, times x^(j / width). */
typedef struct {
    const char *const *forms;
    size_t width, count,
        skipped; /* the series starts with so many more terms: the first is 0 or 1 */
    bool is_exponential, led;
    int64_t coefficients[FIT_COLUMNS];
    size_t surplus;
    double evidence;
} ode_t;

/* The series, and its derivatives, in the field of `f`. */
static bool take_series(vec_t *f, const ode_t *ode, const vec_t *terms, size_t length, work_t *work)
{
    vec_t exact = vec_empty(terms->field);
    fmpz_t factorial;
    fmpz_init_set_ui(factorial, 1);
    vec_resize(&exact, ode->skipped);
    if (ode->led)
        fmpq_one(vec_rational(&exact, 0));
    vec_append(&exact, terms, 0, length);
    bool ok = true;
    for (size_t i = 1; ok && ode->is_exponential && i < exact.length; i++) {
        fmpz_mul_ui(factorial, factorial, i);
        fmpq_div_fmpz(vec_rational(&exact, i), vec_rational(&exact, i), factorial);
        ok = work_spend(work, 20 * (double)fmpz_bits(factorial)) &&
             work_reserve(work, (double)fmpz_bits(factorial));
    }
    vec_resize(f, 0);
    elements_convert(f, &exact, 0, exact.length);
    vec_trim(f);
    for (size_t i = 1; i < DERIVATIVES; i++)
        poly_derivative(&f[i], &f[i - 1]);
    vec_clear(&exact);
    fmpz_clear(factorial);
    return ok;
}

static bool evaluate_form(vec_t *out, const char *form, const vec_t *f, size_t count,
                          multiplier_t *m)
{
    vec_t product = vec_empty(m->field);
    vec_resize(out, 0);
    bool ok = true;
    while (ok && *form) {
        vec_resize(&product, 0);
        ok = element_push(&product, &(fmpq){(*form == '-' ? -1 : 1) * (form[1] - '0'), 1}, m->work);
        for (form += 2; ok && is_letter(*form); form++)
            ok = poly_multiply_window(&product, &product, &f[*form - 'a'], 0, count, m);
        poly_add(out, &product);
    }
    vec_clear(&product);
    return ok;
}

static size_t order_of(const ode_t *ode)
{
    size_t order = 0;
    for (size_t j = 0; j < ode->width; j++) {
        for (const char *at = ode->forms[j]; *at; at++)
            order = size_max(order, is_letter(*at) ? (size_t)(*at - 'a') : 0);
    }
    return order;
}

static bool is_nonlinear(const ode_t *ode)
{
    bool derived = false, product = false;
    for (size_t j = 0; j < ode->count; j++) {
        derived |= ode->coefficients[j] && strpbrk(ode->forms[j % ode->width], "bcd");
        product |= ode->coefficients[j] && strlen(ode->forms[j % ode->width]) > strlen("+1a");
    }
    return product && (derived || ode->is_exponential);
}

static bool fit_family(ode_t *ode, const vec_t *f, size_t known, fit_t *fit, inquiry_t *q)
{
    multiplier_t *m = &q->reduction.multiplier;
    vec_t *values = vecs_new(ode->width, m->field);
    const size_t order = order_of(ode);
    fit_begin(fit, size_minus(known, order), m->field);
    bool ok = true, depends = false;
    for (size_t j = 0; ok && j < ode->width; j++)
        ok = evaluate_form(&values[j], ode->forms[j], f, fit->rows, m);
    while (ok && !depends && fit->count < FIT_COLUMNS && fit->rank < fit->rows) {
        const vec_t *value = &values[fit->count % ode->width];
        for (size_t i = 0, shift = fit->count / ode->width; i < fit->rows; i++)
            fit_column(fit)[i] = i - shift < value->length ? value->words[i - shift] : 0;
        depends = fit_add(fit);
        ok = work_spend(q->work, fit_column_ns(fit));
    }
    ode->count =
        depends && fit->rows > fit->fixing && fit_relation(ode->coefficients, fit) ? fit->count : 0;
    ode->surplus = fit->rows - fit->fixing + q->terms->length + ode->skipped - known;
    ode->evidence = sample_bits_from(&q->sample, size_max(order, 1)) -
                    relation_bits(ode->coefficients, ode->count) - CHOICE_BITS;
    vecs_free(values, ode->width);
    return ok;
}

static bool try_series(ode_t *best, ode_t ode, fit_t *fit, inquiry_t *q)
{
    const size_t length = size_min(q->sample.length, MOST_ROWS);
    vec_t f[DERIVATIVES];
    vecs_init(f, DERIVATIVES, q->sample.field);
    bool ok = take_series(f, &ode, q->terms, length, q->work);
    for (size_t i = 0; ok && i < COUNT_OF(families); i++) {
        ode.forms = families[i];
        ode.width = list_length(ode.forms);
        ok = fit_family(&ode, f, length + ode.skipped, fit, q);
        if (ok && is_nonlinear(&ode) && (best->count == 0 || ode.evidence > best->evidence))
            *best = ode;
    }
    vecs_clear(f, DERIVATIVES);
    return ok;
}

static void take_row(vec_t *row, const ode_t *ode, size_t form)
{
    vec_resize(row, 0);
    vec_resize(row, FIT_COLUMNS);
    for (size_t j = form; j < ode->count; j += ode->width)
        fmpq_set_si(vec_rational(row, j / ode->width), ode->coefficients[j], 1);
    vec_trim(row);
}

/* The equation's value for the series that stops after these terms, modulo x^count. */
static bool evaluate(vec_t *out, const ode_t *ode, const vec_t *terms, size_t count,
                     multiplier_t *m)
{
    vec_t v[DERIVATIVES + 2], *value = &v[DERIVATIVES], *row = value + 1;
    vecs_init(v, COUNT_OF(v), m->field);
    vec_resize(out, 0);
    const size_t mark = m->work->reserved;
    bool ok = work_reserve(m->work, 12 * (double)vec_bytes(terms)) &&
              take_series(v, ode, terms, terms->length, m->work);
    for (size_t j = 0; ok && j < ode->width; j++) {
        take_row(row, ode, j);
        poly_negate(row);
        ok = row->length == 0 || (evaluate_form(value, ode->forms[j], v, count, m) &&
                                  poly_multiply_window(value, value, row, 0, count, m) &&
                                  poly_subtract_slowly(out, value, m->work));
    }
    vecs_clear(v, COUNT_OF(v));
    work_release_to(m->work, mark);
    return ok;
}

/* The next term first shows at some power. The equation must hold below it, and there gives that
 * term, unless the term shows in its square, or the one after it shows as early. */
static bool add_term(bool *holds, bool *added, vec_t *terms, const ode_t *ode, multiplier_t *m)
{
    const size_t known = terms->length, count = known + ode->skipped + MOST_LAG;
    vec_t v[4], *base = v, *slope = &v[1], *later = &v[2], *after = &v[3];
    vecs_init(v, COUNT_OF(v), m->field);
    bool ok = evaluate(base, ode, terms, count, m);
    for (vec_t *change = slope; ok && change <= later; change++) {
        vec_resize(terms, known + (size_t)(change - base));
        fmpq_one(vec_rational(terms, terms->length - 1));
        ok = evaluate(change, ode, terms, count, m) && poly_subtract_slowly(change, base, m->work);
        vec_resize(terms, known);
    }
    const size_t power = slope->length > 0 ? vec_leading_zeros(slope) : count;
    const size_t other = later->length > 0 ? vec_leading_zeros(later) : count;
    *holds = base->length == 0 || vec_leading_zeros(base) >= size_min(power, other);
    *added = ok && *holds && power < other;
    if (*added) {
        vec_append(terms, base, power, 1);
        fmpq_div(vec_rational(terms, known), vec_rational(terms, known),
                 vec_rational(slope, power));
        fmpq_neg(vec_rational(terms, known), vec_rational(terms, known));
        ok = poly_check_growth(terms, m->work) && evaluate(after, ode, terms, power + 1, m);
        *added = after->length == 0;
        vec_resize(terms, known + *added);
    }
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

static void write_product(const sum_t *sum, const char *letters, const char *letter)
{
    for (size_t times; is_letter(*letters); letters += times) {
        const int order = *letters - 'a';
        times = strspn(letters, (char[]){*letters, '\0'});
        if (sum->notation == NOTATION_EXPRESSION)
            buffer_printf(sum->out, order ? "diff(%s(x)%.*s)" : "%s(x)", letter, 3 * order,
                          ", x, x, x");
        else
            buffer_printf(sum->out, "%s%.*s", letter, order, "'''");
        sum_power(sum, "", times);
        if (is_letter(letters[times]))
            sum_put(sum, "*", " ");
    }
}

static bool write_form(sum_t *sum, const vec_t *row, const char *form, const char *letter,
                       work_t *work)
{
    if (!is_letter(form[2]))
        return sum_polynomial(sum, row, "x", work);
    bool ok = (row->length > 1 ? sum_factored : sum_factor)(sum, row, "x", work);
    const bool several = strpbrk(form + 1, "+-") != NULL;
    sum_t inner = {sum->out, sum->notation, 0};
    sum_put(sum, several ? "(" : "", several ? "\\left(" : "");
    for (; form; form = strpbrk(form + 1, "+-")) {
        sum_coefficient(&inner, &(fmpq){(*form == '-' ? -1 : 1) * (form[1] - '0'), 1}, true);
        write_product(sum, form + 2, letter);
    }
    sum_put(sum, several ? ")" : "", several ? "\\right)" : "");
    return ok;
}

/* F and E start at x^0 with the first term. Any other series is G. */
static bool write_equation(buffer_t *out, const ode_t *ode, int64_t first_index,
                           notation_t notation, work_t *work)
{
    const char *letter = ode->skipped ? "G" : ode->is_exponential ? "E" : "F";
    sum_t sum = {out, notation, 0};
    vec_t row = vec_empty(&field_of_rationals);
    bool ok = true;
    for (size_t j = ode->width; ok && j-- > 0;) {
        take_row(&row, ode, j);
        ok = row.length == 0 || write_form(&sum, &row, ode->forms[j], letter, work);
    }
    vec_clear(&row);
    if (notation == NOTATION_EXPRESSION)
        return ok;
    sum_put(&sum, " = 0, where ", " = 0\\text{, where }");
    buffer_printf(out, "%s = %s", letter, ode->led ? "1 + " : "");
    buffer_printf(out, is_latex(&sum) ? "\\sum_{n \\geq %zu} a(" : "sum over n >= %zu of a(",
                  ode->skipped);
    sum_index(&sum, 1, 'n', first_index - (int64_t)ode->skipped);
    sum_put(&sum, ode->is_exponential ? ")*x^n/n!" : ")*x^n",
            ode->is_exponential ? ") \\frac{x^{n}}{n!}" : ") x^{n}");
    return ok;
}

static bool take(guess_t *guess, const ode_t *ode, inquiry_t *q)
{
    vec_t all = vec_empty(q->terms->field);
    bool ok = poly_keep(q->terms, q->work), added = false;
    vec_assign(&all, q->terms, 0, ok ? q->terms->length : 0);
    ok = ok && add_term(&guess->found, &added, &all, ode, &q->multiplier);
    for (bool holds; ok && added && all.length < q->terms->length + inquiry_next_count(q);)
        ok = add_term(&holds, &added, &all, ode, &q->multiplier) &&
             work_reserve(q->work, 2 * (double)vec_range_bytes(&all, all.length - 1, 1));
    guess_take_next(guess, &all, q);
    vec_clear(&all);
    guess->evidence = ode->evidence;
    guess->surplus = ode->surplus;
    for (notation_t n = 0; ok && n <= NOTATION_EXPRESSION; n++)
        ok = write_equation(&guess->texts[n], ode, q->options.first_index, n, q->work);
    return ok;
}

bool search_nonlinear(guess_t *guess, inquiry_t *q)
{
    static const ode_t series[] = {{.is_exponential = false},
                                   {.is_exponential = true},
                                   {.is_exponential = true, .skipped = 1},
                                   {.is_exponential = true, .skipped = 1, .led = true}};
    fit_t *fit = mem_resize(NULL, 1, sizeof *fit);
    ode_t best = {0};
    bool ok = true;
    guess->reach.terms = size_min(q->sample.length, MOST_ROWS);
    for (size_t i = 0; ok && i < COUNT_OF(series); i++)
        ok = try_series(&best, series[i], fit, q);
    free(fit);
    return ok && (best.count == 0 || take(guess, &best, q));
}
