#include "api/reply/extras.h"

#include "analysis/check.h"
#include "analysis/closed_text.h"
#include "analysis/period.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "engine/matrix/determinant.h"
#include "field/element.h"

#define DEFAULT_TEXT_DEGREE 100

typedef struct {
    buffer_t *out;
    const vec_t *p, *terms;
    solver_t *solver;
    extras_t extras;
    vec_t scratch[2];
    factors_t factors; /* found once, for three of the extras */
    multiplier_t multiplier;
    work_t *work;
} answer_t;

static bool add_text(answer_t *a)
{
    return answer_text(a->out, "text", a->p, NOTATION_TEXT, a->work);
}

static bool add_latex(answer_t *a)
{
    return answer_text(a->out, "latex", a->p, NOTATION_LATEX, a->work);
}

static bool add_recurrence(answer_t *a)
{
    form_signature(a->scratch, a->p);
    return check_reversal(a->scratch, true, a->p, a->work) &&
           write_elements(a->out, "recurrence", a->scratch, a->work);
}

static bool add_connection(answer_t *a)
{
    form_connection(a->scratch, a->p);
    return check_reversal(a->scratch, false, a->p, a->work) &&
           write_elements(a->out, "connection", a->scratch, a->work);
}

static bool add_generating_function(answer_t *a)
{
    write_open(a->out, "generating_function", '{');
    bool ok = form_fraction(&a->scratch[0], &a->scratch[1], a->p, a->terms, 0, &a->multiplier) &&
              check_fraction(&a->scratch[0], &a->scratch[1], a->terms, a->work) &&
              write_polynomial(a->out, "numerator", &a->scratch[0], a->work) &&
              write_polynomial(a->out, "denominator", &a->scratch[1], a->work);
    write_close(a->out, '}');
    return ok;
}

static bool find_factors(answer_t *a)
{
    return a->factors.count > 0 || (factors_find(&a->factors, a->p, &a->multiplier) &&
                                    check_factors(&a->factors, a->p, &a->multiplier));
}

static bool add_factors(answer_t *a)
{
    bool ok = find_factors(a);
    write_open(a->out, "factors", '[');
    for (size_t i = 0; ok && i < a->factors.count; i++) {
        write_open(a->out, NULL, '{');
        ok = write_elements(a->out, "coefficients", &a->factors.all[i].polynomial, a->work);
        write_integer(a->out, "multiplicity", (int64_t)a->factors.all[i].multiplicity);
        write_close(a->out, '}');
    }
    write_close(a->out, ']');
    return ok;
}

static bool add_profile(answer_t *a)
{
    profile_t profile = {0};
    const double bytes_per_rise = 36;
    bool ok = solver_profile(&profile, a->solver, a->terms, a->work) &&
              check_profile(&profile, a->p, a->terms->length, a->work) &&
              work_spend(a->work, 40 * (double)profile.count) &&
              work_reserve(a->work, bytes_per_rise * (double)profile.count);
    write_open(a->out, "profile", '[');
    for (size_t i = 0; ok && i < profile.count; i++)
        write_sizes(a->out, NULL, (size_t[]){profile.rises[i].length, profile.rises[i].degree}, 2);
    write_close(a->out, ']');
    profile_clear(&profile);
    return ok;
}

static bool add_period(answer_t *a)
{
    fmpz_t period;
    fmpz_init(period);
    bool primitive = false;
    bool ok = !factors_within_reach(a->p) ||
              (find_factors(a) && period_find(period, &primitive, &a->factors, &a->multiplier));
    ok = ok && (fmpz_is_zero(period) || check_period(period, a->p, a->terms, &a->multiplier));
    if (fmpz_is_zero(period)) {
        write_literal(a->out, "period", "null");
        write_literal(a->out, "primitive", "null");
    } else {
        write_open(a->out, "period", '"');
        integer_write(a->out, period);
        write_close(a->out, '"');
        write_boolean(a->out, "primitive", primitive);
    }
    fmpz_clear(period);
    return ok;
}

static bool write_part(answer_t *a, const closed_part_t *part)
{
    write_open(a->out, NULL, '{');
    bool ok = write_elements(a->out, "factor", part->factor, a->work);
    write_open(a->out, "weights", '[');
    for (size_t k = 0; ok && k < part->multiplicity; k++) {
        vec_assign(a->scratch, &part->weights[k], 0, part->factor->length - 1);
        ok = write_elements(a->out, NULL, a->scratch, a->work);
    }
    buffer_add_string(a->out, "]}");
    return ok;
}

static bool write_closed_text(answer_t *a, const char *key, const closed_form_t *form,
                              int64_t origin, notation_t notation)
{
    buffer_t text = {0};
    bool ok = closed_form_write(&text, form, origin, a->p->field, notation, a->work) &&
              work_reserve(a->work, 2 * (double)text.size);
    write_bytes(a->out, key, text.data, ok ? text.size : 0);
    buffer_clear(&text);
    return ok;
}

/* The parts count from the first term, and the texts in the client's n. */
static bool add_closed_form(answer_t *a)
{
    const int64_t first = a->extras.first_index;
    closed_form_t form = {0};
    bool ok =
        find_factors(a) && closed_form_find(&form, a->p, &a->factors, a->terms, 0, &a->multiplier);
    write_open(a->out, "closed_form", '{');
    write_open(a->out, "parts", '[');
    for (size_t i = 0; ok && i < form.count; i++)
        ok = write_part(a, &form.parts[i]);
    write_close(a->out, ']');
    const int64_t origin = closed_form_origin(&a->factors, a->p->field, first);
    if (ok && origin != first) {
        closed_form_clear(&form);
        ok = closed_form_find(&form, a->p, &a->factors, a->terms, first, &a->multiplier);
    }
    ok = ok && write_closed_text(a, "text", &form, origin, NOTATION_EXPRESSION) &&
         write_closed_text(a, "latex", &form, origin, NOTATION_LATEX);
    write_integer(a->out, "valid_from", first + (int64_t)form_preperiod(a->p));
    write_close(a->out, '}');
    closed_form_clear(&form);
    return ok;
}

static bool add_register(answer_t *a)
{
    return answer_register(a->out, a->p, a->terms, &a->multiplier);
}

static bool add_sparse(answer_t *a)
{
    const sparse_options_t options = {a->extras.base, a->extras.exponent_bound,
                                      a->extras.first_index};
    return find_factors(a) &&
           answer_sparse(a->out, a->p, &a->factors, a->terms, options, &a->multiplier);
}

static bool add_determinant(answer_t *a)
{
    const size_t n = a->solver->dimensions.columns;
    return determinant_find(a->scratch, a->p, n, &a->multiplier) &&
           check_determinant(a->scratch, a->p, n, a->work) &&
           write_elements(a->out, "determinant", a->scratch, a->work);
}

typedef enum {
    FOR_RINGS,
    FOR_FIELDS,
    FOR_FINITE_FIELDS,
    FOR_BITS,
    FOR_LARGER_FIELDS,
    FOR_MANY,
    FOR_MATRICES,
} scope_t;

/* clang-format off */
#define INCLUDES(ROW) \
    ROW("text", add_text, FOR_RINGS) \
    ROW("latex", add_latex, FOR_RINGS) \
    ROW("recurrence", add_recurrence, FOR_RINGS) \
    ROW("connection", add_connection, FOR_RINGS) \
    ROW("generating_function", add_generating_function, FOR_RINGS) \
    ROW("factors", add_factors, FOR_FIELDS) \
    ROW("profile", add_profile, FOR_RINGS) \
    ROW("period", add_period, FOR_FINITE_FIELDS) \
    ROW("closed_form", add_closed_form, FOR_FIELDS) \
    ROW("randomness", NULL, FOR_MANY) \
    ROW("register", add_register, FOR_BITS) \
    ROW("sparse", add_sparse, FOR_LARGER_FIELDS) \
    ROW("determinant", add_determinant, FOR_MATRICES)
#define NAME_OF(name, add, scope) name,
#define REST_OF(name, add, scope) {add, scope},
/* clang-format on */

const char *const include_names[] = {INCLUDES(NAME_OF) NULL};
static const struct {
    bool (*add)(answer_t *);
    scope_t scope;
} includes[] = {INCLUDES(REST_OF)};

bool extras_check(extras_t extras, const field_t *field, dimensions_t dimensions, work_t *work)
{
    static const char *const scopes[] = {"",
                                         "fields",
                                         "finite fields",
                                         "GF(2)",
                                         "finite fields larger than GF(2)",
                                         "/v1/solve-many, in GF(2) with split=M",
                                         "finite fields"};
    const bool finite = field_is_finite(field) && !field->is_ring,
               bits = field->kind == FIELD_BINARY;
    const bool within[] = {true, !field->is_ring, finite, bits, finite && !bits, false, finite};
    if (!is_scalar(dimensions) &&
        (extras.includes & ~INCLUDE_DETERMINANT || extras.next >= 0 || extras.jump))
        return fail(work, INVALID_REQUEST,
                    "next, jump and all of include but determinant are for sequences of numbers, "
                    "not of matrices");
    bool has_sparse = false;
    for (size_t i = 0; i < COUNT_OF(includes); i++) {
        const scope_t scope = extras.includes >> i & 1 ? includes[i].scope : FOR_RINGS;
        has_sparse |= scope == FOR_LARGER_FIELDS;
        if (!within[scope])
            return fail(work, INVALID_REQUEST,
                        "include=%s is for %s, and this is one sequence over %.80s",
                        include_names[i], scopes[scope], field->name);
    }
    return has_sparse || !(extras.base || extras.exponent_bound) ||
           fail(work, INVALID_REQUEST, "base and exponent_bound are for include=sparse");
}

/* A short polynomial includes its text unasked. */
static bool write_scalar(buffer_t *out, const vec_t *p, uint64_t *included, work_t *work)
{
    bool ok = write_elements(out, "coefficients", p, work);
    write_integer(out, "preperiod", (int64_t)form_preperiod(p));
    if (p->length - 1 <= DEFAULT_TEXT_DEGREE)
        *included |= INCLUDE_TEXT;
    if (!(*included & INCLUDE_TEXT))
        write_literal(out, "text", "null");
    return ok;
}

bool extras_use_terms(extras_t extras)
{
    bool use = extras.next >= 0 || extras.jump;
    for (size_t i = 0; i < COUNT_OF(includes); i++)
        use |= extras.includes >> i & 1 &&
               (includes[i].add == add_generating_function || includes[i].add == add_profile ||
                includes[i].add == add_closed_form);
    return use;
}

bool answer_polynomial(buffer_t *out, const vec_t *p, solver_t *solver, const vec_t *terms,
                       extras_t extras, work_t *work)
{
    const size_t n = solver->dimensions.columns;
    work->in_transit = true;
    answer_t a = {
        .out = out, .p = p, .terms = terms, .solver = solver, .extras = extras, .work = work};
    vecs_init(a.scratch, COUNT_OF(a.scratch), p->field);
    multiplier_init(&a.multiplier, p->field, work);
    bool ok = (is_scalar(solver->dimensions)
                   ? write_scalar(out, p, &extras.includes, work)
                   : write_matrices(out, "coefficients", p, (dimensions_t){n, n}, work)) &&
              (a.extras.includes == 0 || work_reserve(work, 2 * (double)vec_bytes(p)));
    work->in_transit = !extras_compute(extras);
    for (size_t i = 0; ok && i < COUNT_OF(includes); i++)
        ok = !(extras.includes >> i & 1) || !includes[i].add || includes[i].add(&a);
    ok = ok && answer_jump(out, p, terms, extras.jump, work);
    const fmpz_t end = {(slong)terms->length};
    ok = ok && (extras.next < 0 ||
                answer_prediction(out, "next", p, terms, end, (size_t)extras.next, work));
    factors_clear(&a.factors);
    vecs_clear(a.scratch, COUNT_OF(a.scratch));
    multiplier_clear(&a.multiplier);
    return ok;
}
