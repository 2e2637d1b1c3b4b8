#include "api/reply/applications.h"

#include <flint/fmpz_vec.h>

#include "analysis/closed_form.h"
#include "analysis/forecast.h"
#include "analysis/logarithm.h"
#include "analysis/probe.h"
#include "analysis/register.h"
#include "api/reply/writer.h"
#include "expression/parser.h"
#include "field/element.h"

#define EXACT_JSON_BITS 53

static void write_hex(buffer_t *out, const char *key, const vec_t *bits)
{
    size_t words = ceil_div(bits->length, 64);
    while (words > 1 && bits->words[words - 1] == 0)
        words--;
    write_open(out, key, '"');
    buffer_printf(out, "0x%jx", (uintmax_t)(words > 0 ? bits->words[--words] : 0));
    while (words-- > 0)
        buffer_printf(out, "%016jx", (uintmax_t)bits->words[words]);
    write_close(out, '"');
}

bool answer_register(buffer_t *out, const vec_t *p, const vec_t *terms, multiplier_t *m)
{
    shift_register_t r;
    bool ok = register_find(&r, p, terms, m) && work_spend(m->work, 20 * (double)p->length) &&
              work_reserve(m->work, 16 * (double)p->length);
    write_open(out, "register", '{');
    write_open(out, "taps", '[');
    for (size_t t = r.mask.length; ok && t > 0; t--) {
        if (vec_word(&r.mask, t - 1))
            write_integer(out, NULL, (int64_t)t);
    }
    write_close(out, ']');
    write_hex(out, "seed", &r.seed);
    write_open(out, "galois", '{');
    write_hex(out, "mask", &r.mask);
    write_hex(out, "state", &r.state);
    write_close(out, '}');
    write_open(out, "gnuradio", '{');
    write_hex(out, "mask", &r.feedback);
    write_hex(out, "seed", &r.seed);
    write_integer(out, "reg_len", (int64_t)p->length - 2);
    write_close(out, '}');
    write_string(out, "name", r.name.size > 0 ? buffer_string(&r.name) : NULL);
    write_close(out, '}');
    register_clear(&r);
    return ok;
}

static bool read_natural(fmpz_t out, const char *name, const char *text, work_t *work)
{
    return (expression_read_integer(out, text, INVALID_REQUEST, work) &&
            (fmpz_sgn(out) >= 0 || fail(work, INVALID_REQUEST, "it cannot be negative"))) ||
           problem_prefix(&work->problem, "%s: ", name);
}

/* Applied to the first terms, it must give term K, which a prediction finds in another way. */
static bool check_jump(const vec_t *jump, const vec_t *p, const vec_t *terms, const fmpz_t distance,
                       multiplier_t *m)
{
    vec_t sum = vec_empty(p->field), term = sum;
    poly_reverse(&sum, jump, jump->length);
    vec_trim(&sum);
    bool ok = poly_multiply_window(&sum, &sum, terms, jump->length - 1, 1, m) &&
              forecast(&term, p, terms, distance, 1, m);
    vec_resize(&sum, 1);
    ok = ok && check_holds(vec_equal(&sum, &term), "the jump", m->work);
    vec_clear(&sum);
    vec_clear(&term);
    return ok;
}

bool answer_jump(buffer_t *out, const vec_t *p, const vec_t *terms, const char *distance,
                 work_t *work)
{
    if (!distance)
        return true;
    fmpz_t k, limit;
    fmpz_init(k);
    fmpz_init(limit);
    fmpz_pow_ui(limit, (fmpz_t){10}, MOST_JUMP_DIGITS);
    vec_t jump = vec_empty(p->field);
    multiplier_t m;
    multiplier_init(&m, p->field, work);
    poly_monomial(&jump, 1);
    bool ok =
        read_natural(k, "jump", distance, work) &&
        (fmpz_cmp(k, limit) < 0 ||
         fail(work, LIMIT_EXCEEDED, "jump has at most %d digits", MOST_JUMP_DIGITS)) &&
        (p->length == 1 || (poly_power_mod(&jump, &jump, k, p, &m) && poly_keep(&jump, work)));
    vec_resize(&jump, p->length - 1);
    ok = ok && (p->length == 1 || check_jump(&jump, p, terms, k, &m)) &&
         write_elements(out, "jump", &jump, work);
    multiplier_clear(&m);
    vec_clear(&jump);
    fmpz_clear(k);
    fmpz_clear(limit);
    return ok;
}

static bool read_base(vec_t *base, const char *text, work_t *work)
{
    const field_t *field = base->field;
    if (!text && field->degree == 1)
        return fail(work, INVALID_REQUEST,
                    "in a prime field, include=sparse needs base: the element whose powers the "
                    "points were");
    fmpq_t value;
    fmpq_init(value);
    fmpz_set(fmpq_numref(value), field->characteristic);
    bool ok = !text || (field->degree > 1 && same_string(text, "x")) ||
              read_natural(fmpq_numref(value), "base", text, work);
    ok = ok && ((element_push(base, value, work) &&
                 (!vec_is_zero(base, 0) || fail(work, INVALID_REQUEST, "it cannot be 0"))) ||
                problem_prefix(&work->problem, "base: "));
    fmpq_clear(value);
    return ok;
}

static int compare_exponents(const void *a, const void *b)
{
    return fmpz_cmp(*(const fmpz *const *)a, *(const fmpz *const *)b);
}

static void write_places(buffer_t *out, const fmpz *exponents, const closed_form_t *form)
{
    const fmpz **sorted = (const fmpz **)mem_resize(NULL, form->count, sizeof *sorted);
    for (size_t i = 0; i < form->count; i++)
        sorted[i] = &exponents[i];
    qsort((void *)sorted, form->count, sizeof *sorted, compare_exponents);
    write_open(out, "sparse", '[');
    for (size_t i = 0; i < form->count; i++) {
        const char *quote = fmpz_bits(sorted[i]) > EXACT_JSON_BITS ? "\"" : "";
        write_open(out, NULL, '{');
        write_literal(out, "exponent", quote);
        integer_write(out, sorted[i]);
        buffer_add_string(out, quote);
        write_open(out, "weight", '"');
        element_write(out, form->parts[sorted[i] - exponents].weights, 0);
        buffer_add_string(out, "\"}");
    }
    write_close(out, ']');
    free((void *)sorted);
}

bool answer_sparse(buffer_t *out, const vec_t *p, const factors_t *factors, const vec_t *terms,
                   sparse_options_t options, multiplier_t *m)
{
    work_t *work = m->work;
    vec_t base = vec_empty(p->field), roots = base;
    closed_form_t form = {0};
    fmpz *exponents = _fmpz_vec_init((slong)factors->count + 1),
         *bound = exponents + factors->count;
    fmpz_set_si(bound, -1);
    bool ok = read_base(&base, options.base, work) &&
              (!options.exponent_bound ||
               read_natural(bound, "exponent_bound", options.exponent_bound, work));
    bool found = factors->count + 1 == p->length && !vec_is_zero(p, 0);
    for (size_t i = 0; found && i < factors->count; i++)
        vec_append(&roots, &factors->all[i].polynomial, 0, 1);
    poly_negate(&roots);
    ok = ok && (!found || logarithms_find(&found, exponents, &roots, base.words, bound, work)) &&
         (!found ||
          (closed_form_find(&form, p, factors, terms, options.first_index, m) &&
           work_reserve(work, (double)factors->count * (64 + 100 * (double)p->field->limbs))));
    if (ok && found)
        write_places(out, exponents, &form);
    else
        write_literal(out, "sparse", "null");
    closed_form_clear(&form);
    _fmpz_vec_clear(exponents, (slong)factors->count + 1);
    vec_clear(&base);
    vec_clear(&roots);
    return ok;
}
