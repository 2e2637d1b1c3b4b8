#include "support.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_vec.h>

#include "expression/parser.h"

#define TEXTBOOK_LENGTH 400

static void open_oracle(bench_t *b)
{
    fmpz_poly_t integers;
    fmpz_mod_ctx_t prime;
    fmpz_mod_poly_t modulus;
    fmpz_poly_init(integers);
    fmpz_mod_ctx_init(prime, b->field.characteristic);
    fmpz_mod_poly_init(modulus, prime);
    ck_assert(expression_read_modular(integers, b->field.modulus ? b->field.modulus : "x",
                                      b->field.characteristic, INVALID_FIELD, &b->work));
    fmpz_mod_poly_set_fmpz_poly(modulus, integers, prime);
    fq_ctx_init_modulus(b->oracle, modulus, prime, "x");
    fmpz_mod_poly_clear(modulus, prime);
    fmpz_mod_ctx_clear(prime);
    fmpz_poly_clear(integers);
}

/* `name` may be "FIELD MODULUS". */
void bench_open(bench_t *b, const char *name, const kernel_t *kernel, int salt)
{
    *b = (bench_t){.random = test_seed + (uint64_t)salt * 1000003, .name = name};
    work_init(&b->work, NULL);
    char *field = mem_string(name, strcspn(name, " "));
    ck_assert_msg(field_open(&b->field, field, strchr(name, ' '), kernel, &b->work), "%s",
                  b->work.problem.detail);
    free(field);
    if (field_is_finite(&b->field) && !b->field.is_ring)
        open_oracle(b);
}

void bench_close(bench_t *b)
{
    if (field_is_finite(&b->field) && !b->field.is_ring)
        fq_ctx_clear(b->oracle);
    field_clear(&b->field);
}

size_t random_below(bench_t *b, size_t bound)
{
    return random_next(&b->random) % bound;
}

void push_random(vec_t *v, size_t count, bench_t *b)
{
    fmpq_t value;
    fmpq_init(value);
    for (; count > 0; count--) {
        if (field_is_finite(&b->field)) {
            uint64_t words[FIELD_MAX_LIMBS + 1];
            for (size_t i = 0; i <= b->field.limbs; i++)
                words[i] = random_next(&b->random);
            fmpz_set_ui_array(fmpq_numref(value), words, (slong)b->field.limbs + 1);
            fmpz_mod(fmpq_numref(value), fmpq_numref(value), b->field.order);
        } else {
            fmpq_set_si(value, (slong)random_below(b, 19) - 9,
                        random_below(b, 8) ? 1 : 2 + random_below(b, 5));
        }
        vec_resize(v, v->length + 1);
        vec_set(v, v->length - 1, value);
    }
    fmpq_clear(value);
}

void push_recurrent(vec_t *v, size_t order, size_t count, bench_t *b)
{
    vec_t held[3], *numerator = &held[0], *denominator = &held[1], *series = &held[2];
    multiplier_t m;
    vecs_init(held, COUNT_OF(held), &b->field);
    multiplier_init(&m, &b->field, &b->work);
    push_random(numerator, order, b);
    vec_push_word(denominator, 1);
    push_random(denominator, order, b);
    ck_assert(poly_invert_series(series, denominator, count, &m));
    ck_assert(poly_multiply_window(series, series, numerator, 0, count, &m));
    vec_append(v, series, 0, count);
    multiplier_clear(&m);
    vecs_clear(held, COUNT_OF(held));
}

void oracle_poly(fq_poly_t out, const vec_t *v, bench_t *b)
{
    fmpq_t value;
    fmpz_t digit;
    fq_t element;
    fmpq_init(value);
    fmpz_init(digit);
    fq_init(element, b->oracle);
    fq_poly_zero(out, b->oracle);
    for (size_t i = v->length; i-- > 0;) {
        vec_get(value, v, i);
        fq_zero(element, b->oracle);
        for (slong k = 0; !fmpq_is_zero(value); k++) {
            fmpz_fdiv_qr(fmpq_numref(value), digit, fmpq_numref(value), b->field.characteristic);
            fmpz_poly_set_coeff_fmpz(element, k, digit);
        }
        fq_poly_set_coeff(out, (slong)i, element, b->oracle);
    }
    fq_clear(element, b->oracle);
    fmpz_clear(digit);
    fmpq_clear(value);
}

static size_t textbook_degree(const vec_t *terms, bench_t *bench)
{
    const fq_ctx_struct *ctx = bench->oracle;
    fq_poly_t s, c, b, old;
    fq_poly_struct *polys[] = {s, c, b, old};
    fq_t miss, last, product;
    fq_struct *elements[] = {miss, last, product};
    for (size_t i = 0; i < COUNT_OF(polys); i++)
        fq_poly_init(polys[i], ctx);
    for (size_t i = 0; i < COUNT_OF(elements); i++)
        fq_init(elements[i], ctx);
    oracle_poly(s, terms, bench);
    fq_poly_one(c, ctx);
    fq_poly_one(b, ctx);
    fq_one(last, ctx);
    slong degree = 0;
    for (slong n = 0; n < (slong)terms->length; n++) {
        fq_poly_shift_left(b, b, 1, ctx);
        fq_zero(miss, ctx);
        for (slong i = FLINT_MAX(0, n - s->length + 1); i < c->length; i++) {
            fq_mul(product, c->coeffs + i, s->coeffs + n - i, ctx);
            fq_add(miss, miss, product, ctx);
        }
        if (fq_is_zero(miss, ctx))
            continue;
        fq_poly_set(old, c, ctx);
        fq_div(product, miss, last, ctx);
        fq_poly_scalar_submul_fq(c, b, product, ctx);
        if (2 * degree <= n) {
            degree = n + 1 - degree;
            fq_poly_swap(b, old, ctx);
            fq_set(last, miss, ctx);
        }
    }
    for (size_t i = 0; i < COUNT_OF(polys); i++)
        fq_poly_clear(polys[i], ctx);
    for (size_t i = 0; i < COUNT_OF(elements); i++)
        fq_clear(elements[i], ctx);
    return (size_t)degree;
}

static size_t half_gcd_degree(const vec_t *terms, bench_t *b)
{
    slong length = (slong)terms->length;
    fmpz *sequence = _fmpz_vec_init(length);
    fmpq_t value;
    fmpz_mod_poly_t minimal;
    fmpq_init(value);
    fmpz_mod_poly_init(minimal, b->oracle->ctxp);
    for (slong i = 0; i < length; i++) {
        vec_get(value, terms, (size_t)i);
        fmpz_set(sequence + i, fmpq_numref(value));
    }
    fmpz_mod_poly_minpoly_hgcd(minimal, sequence, length, b->oracle->ctxp);
    size_t degree = (size_t)minimal->length - 1;
    fmpz_mod_poly_clear(minimal, b->oracle->ctxp);
    fmpq_clear(value);
    _fmpz_vec_clear(sequence, length);
    return degree;
}

/* Whether the linear system for a recurrence of this degree has a solution. */
static bool rational_degree_suffices(const vec_t *terms, size_t degree)
{
    slong rows = (slong)(terms->length - degree), ranks[2];
    for (slong extra = 0; extra < 2; extra++) {
        fmpq_mat_t hankel;
        fmpq_mat_init(hankel, rows, (slong)degree + extra);
        for (slong i = 0; i < rows; i++) {
            for (slong j = 0; j < hankel->c; j++)
                vec_get(fmpq_mat_entry(hankel, i, j), terms, (size_t)(i + j));
        }
        ranks[extra] = fmpq_mat_rref(hankel, hankel);
        fmpq_mat_clear(hankel);
    }
    return ranks[0] == ranks[1];
}

size_t oracle_degree(const vec_t *terms, bench_t *b)
{
    if (b->field.is_ring)
        return ring_oracle_degree(terms);
    if (field_is_finite(&b->field))
        return b->field.degree == 1 && terms->length > TEXTBOOK_LENGTH ? half_gcd_degree(terms, b)
                                                                       : textbook_degree(terms, b);
    size_t low = 0, high = terms->length;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (rational_degree_suffices(terms, middle))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static bool rational_fits(const vec_t *p, const vec_t *terms)
{
    fmpq_t sum;
    fmpq_init(sum);
    for (size_t j = 0; j + p->length <= terms->length && fmpq_is_zero(sum); j++) {
        for (size_t i = 0; i < p->length; i++)
            fmpq_addmul(sum, vec_rational(p, i), vec_rational(terms, j + i));
    }
    bool fits = fmpq_is_zero(sum);
    fmpq_clear(sum);
    return fits;
}

bool oracle_fits(const vec_t *p, const vec_t *terms, bench_t *b)
{
    if (b->field.is_ring)
        return ring_oracle_fits(p, terms);
    if (!field_is_finite(&b->field))
        return rational_fits(p, terms);
    fq_poly_t connection, series;
    fq_poly_init(connection, b->oracle);
    fq_poly_init(series, b->oracle);
    oracle_poly(connection, p, b);
    oracle_poly(series, terms, b);
    fq_poly_reverse(connection, connection, (slong)p->length, b->oracle);
    fq_poly_mul(series, series, connection, b->oracle);
    fq_poly_truncate(series, (slong)terms->length, b->oracle);
    bool fits = series->length < (slong)p->length;
    fq_poly_clear(connection, b->oracle);
    fq_poly_clear(series, b->oracle);
    return fits;
}

static void solve_in_batches(vec_t *p, profile_t *profile, const vec_t *terms, size_t longest,
                             bench_t *b)
{
    solver_t solver;
    vec_t seen = vec_empty(&b->field);
    solver_init(&solver, &b->field, SCALAR_DIMENSIONS);
    while (seen.length < terms->length) {
        size_t count = longest ? 1 + random_below(b, longest) : terms->length;
        vec_append(&seen, terms, seen.length, size_min(count, terms->length - seen.length));
        ck_assert(random_below(b, 4) ? solver_advance(&solver, &seen, &b->work)
                                     : solver_polynomial(p, &solver, &seen, &b->work));
    }
    ck_assert(solver_polynomial(p, &solver, &seen, &b->work));
    ck_assert(solver_profile(profile, &solver, &seen, &b->work));
    solver_clear(&solver);
    vec_clear(&seen);
}

static bool same_profile(const profile_t *a, const profile_t *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->rises, b->rises, a->count * sizeof *a->rises) == 0);
}

size_t check_sequence(const vec_t *terms, bench_t *b)
{
    vec_t p[2];
    profile_t profiles[2] = {0};
    vecs_init(p, 2, &b->field);
    solve_in_batches(&p[0], &profiles[0], terms, 0, b);
    size_t degree = p[0].length - 1, length = terms->length;
    vec_assign(&p[1], &p[0], degree, 1);
    ck_assert_msg(poly_is_one(&p[1]), "%s, %zu terms: not monic", b->name, length);
    ck_assert_msg(oracle_fits(&p[0], terms, b), "%s, %zu terms: does not fit", b->name, length);
    ck_assert_msg(degree == oracle_degree(terms, b), "%s, %zu terms: degree %zu", b->name, length,
                  degree);
    const size_t longest[] = {3 + length / 200, 70 + length / 50, 1 + length / 2};
    for (size_t i = 0; i < COUNT_OF(longest); i++) {
        profile_clear(&profiles[1]);
        solve_in_batches(&p[1], &profiles[1], terms, longest[i], b);
        ck_assert_msg(vec_equal(&p[0], &p[1]) && same_profile(&profiles[0], &profiles[1]),
                      "%s, %zu terms: batches of up to %zu differ", b->name, length, longest[i]);
    }
    vecs_clear(p, 2);
    profile_clear(&profiles[0]);
    profile_clear(&profiles[1]);
    return degree;
}
