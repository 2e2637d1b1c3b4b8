/* Products and divisor sums: sequences that a transform makes simple. */
#include <math.h>

#include "base/util.h"
#include "guess/numbers/brief.h"
#include "guess/numbers/kinds.h"

#define CHOICE_BITS 3
/* The terms count for more than their transform by so many bits for each that confirms it. */
#define CREDIT 1.3
#define LEAST_CREDITED 6

/* The terms from `skipped` on, behind a 1 if `led`, are taken to b(1), b(2), ... */
typedef struct {
    bool is_product, led;
    size_t skipped;
    stencil_t rule; /* of b */
    double evidence;
} reading_t;

/* Between b(n) and its sums over divisors, in place. Entry i is for n = i + 1. */
static bool sum_divisors(vec_t *v, bool inverse, work_t *work)
{
    for (size_t step = 0; step < v->length; step++) {
        const size_t d = inverse ? step + 1 : v->length - step;
        for (size_t n = 2 * d; n <= v->length; n += d)
            (inverse ? fmpq_sub : fmpq_add)(vec_rational(v, n - 1), vec_rational(v, n - 1),
                                            vec_rational(v, d - 1));
        if (!work_spend(work, (double)v->length / (double)d *
                                  (double)(20 + vec_range_bytes(v, d - 1, 1))))
            return false;
    }
    return true;
}

static void scale_by_index(vec_t *v, bool divide)
{
    for (slong n = 1; n <= (slong)v->length; n++)
        (divide ? fmpq_div_fmpz : fmpq_mul_fmpz)(vec_rational(v, (size_t)n - 1),
                                                 vec_rational(v, (size_t)n - 1), &n);
}

/* n f(n) is the sum of c(k) f(n - k). This gives either side of that from the other: one more entry
 * of c from f, or of f from c. */
static bool convolve(vec_t *f, vec_t *c, bool gives_f, work_t *work)
{
    const size_t n = gives_f ? f->length : c->length + 1;
    vec_resize(gives_f ? f : c, n + gives_f);
    fmpq *out = gives_f ? vec_rational(f, n) : vec_rational(c, n - 1);
    if (!gives_f)
        fmpq_mul_si(out, vec_rational(f, n), (slong)n);
    for (size_t k = 1; k < n + gives_f; k++)
        (gives_f ? fmpq_addmul : fmpq_submul)(out, vec_rational(c, k - 1), vec_rational(f, n - k));
    fmpq_div_fmpz(out, out, &(fmpz){gives_f ? (slong)n : 1});
    const double words = 1 + (double)fmpq_height_bits(out) / 64;
    return work_spend(work, (double)n * (40 + words * words)) &&
           work_reserve(work, 64 + 16 * words);
}

static void take_series(vec_t *f, const reading_t *r, const vec_t *terms, size_t length)
{
    vec_resize(f, 0);
    if (r->led)
        poly_monomial(f, 0);
    vec_append(f, terms, r->skipped, length - r->skipped);
}

/* From the first `length` terms. */
static bool transform(vec_t *b, const reading_t *r, const vec_t *terms, size_t length, work_t *work)
{
    vec_t f = vec_empty(terms->field);
    bool ok = work_reserve(work, 2 * (double)vec_range_bytes(terms, 0, length));
    vec_resize(b, 0);
    take_series(r->is_product ? &f : b, r, terms, ok ? length : r->skipped);
    while (ok && b->length + 1 < f.length)
        ok = convolve(&f, b, false, work);
    ok = ok && sum_divisors(b, true, work);
    if (r->is_product)
        scale_by_index(b, true);
    vec_clear(&f);
    return ok;
}

/* Adds to the terms those that a longer b gives. */
static bool transform_back(vec_t *terms, vec_t *b, const reading_t *r, work_t *work)
{
    vec_t f = vec_empty(terms->field);
    take_series(&f, r, terms, terms->length);
    const size_t known = f.length;
    if (r->is_product)
        scale_by_index(b, false);
    bool ok = sum_divisors(b, false, work);
    while (ok && r->is_product && f.length <= b->length)
        ok = convolve(&f, b, true, work);
    const vec_t *whole = r->is_product ? &f : b;
    vec_append(terms, whole, known, ok ? whole->length - known : 0);
    vec_clear(&f);
    return ok && poly_check_growth(terms, work);
}

static bool consider(reading_t *best, reading_t r, inquiry_t *q)
{
    const size_t mark = q->work->reserved;
    vec_t b = vec_empty(q->terms->field);
    sample_t sample;
    bool ok = transform(&b, &r, q->terms, q->sample.length, q->work) &&
              sample_derive(&sample, &q->sample, &b, 1) &&
              brief_find(&r.rule, &sample, r.is_product ? "e" : "b", true);
    if (ok && r.rule.found) {
        const double unexplained = sample.total_bits - stencil_gain(&r.rule) + CHOICE_BITS;
        r.evidence =
            fmin(q->sample.total_bits,
                 sample.total_bits + CREDIT * (double)size_max(r.rule.surplus, LEAST_CREDITED)) -
            unexplained;
        if (!best->rule.found || r.evidence > best->evidence)
            *best = r;
    }
    vec_clear(&b);
    work_release_to(q->work, mark);
    return ok;
}

static void write_claim(const sum_t *sum, const reading_t *r, int64_t first_index)
{
    const int64_t shift = first_index + (int64_t)r->skipped - 1;
    if (r->is_product) {
        sum_put(sum, r->led ? "1 + x*F = " : "F = ", r->led ? "1 + x F = " : "F = ");
        sum_power(sum, "x", r->led ? 0 : r->skipped);
        sum_put(sum, r->skipped && !r->led ? "*" : "", " ");
        sum_put(sum, "product of (1 - x^n)^-e(n) over n >= 1",
                "\\prod_{n \\geq 1} (1 - x^{n})^{-e(n)}");
    } else {
        buffer_add_string(sum->out, "a(");
        sum_index(sum, 1, 'n', shift);
        sum_put(sum, ") = sum of b(d) over the divisors d of n", ") = \\sum_{d \\mid n} b(d)");
    }
    sum_put(sum, ", where ", "\\text{, where }");
}

/* The values that the rule starts from. */
static void write_start(const sum_t *sum, const reading_t *r, const vec_t *b)
{
    place_t place;
    for (size_t i = 0; i < b->length && !r->rule.layout.locate(&place, i, &r->rule.layout); i++) {
        if (i == 0)
            buffer_printf(sum->out, is_latex(sum) ? "\\text{ and }%s = " : " and %s = ",
                          r->rule.layout.letter);
        sum_element(&(sum_t){sum->out, sum->notation, 0}, b, i, false);
        sum_put(sum, ", ", ", ");
        if (r->rule.layout.locate(&place, i + 1, &r->rule.layout))
            sum_put(sum, "...", "\\ldots");
    }
}

static bool take(guess_t *guess, const reading_t *r, inquiry_t *q)
{
    vec_t v[3], *b = v, *longer = &v[1], *all = &v[2];
    vecs_init(v, COUNT_OF(v), q->terms->field);
    bool ok =
        transform(b, r, q->terms, q->terms->length, q->work) &&
        rule_run(&guess->found, longer, stencil_rule, &r->rule, b, inquiry_next_count(q), q->work);
    for (notation_t n = 0; ok && guess->found && n <= NOTATION_EXPRESSION; n++) {
        const sum_t sum = {&guess->texts[n], n, 0};
        if (n != NOTATION_EXPRESSION)
            write_claim(&sum, r, q->options.first_index);
        ok = stencil_write(sum.out, &r->rule, n, q->work);
        if (n != NOTATION_EXPRESSION)
            write_start(&sum, r, b);
    }
    poly_set(all, q->terms);
    ok = ok && (!guess->found || transform_back(all, longer, r, q->work));
    guess_take_next(guess, all, q);
    guess->evidence = r->evidence + sample_bits_from(&q->sample, q->sample.length);
    guess->surplus = r->rule.surplus + q->terms->length - q->sample.length;
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

bool search_product(guess_t *guess, inquiry_t *q)
{
    const size_t zeros = vec_leading_zeros(q->terms);
    reading_t best = {0};
    guess->reach.terms = q->sample.length;
    bool ok = zeros >= q->sample.length || !fmpq_is_one(vec_rational(q->terms, zeros)) ||
              consider(&best, (reading_t){.is_product = true, .skipped = zeros}, q);
    return ok && consider(&best, (reading_t){.is_product = true, .led = true}, q) &&
           (!best.rule.found || take(guess, &best, q));
}

/* The sum is over the divisors of the true n, or else of the position. */
bool search_divisor_sum(guess_t *guess, inquiry_t *q)
{
    reading_t best = {0};
    guess->reach.terms = q->sample.length;
    const bool from_zero = q->options.first_index == 0 && q->sample.length > 0;
    return (!from_zero || consider(&best, (reading_t){.skipped = 1}, q)) &&
           consider(&best, (reading_t){0}, q) && (!best.rule.found || take(guess, &best, q));
}
