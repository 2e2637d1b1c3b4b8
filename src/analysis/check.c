#include "analysis/check.h"

#include "analysis/predict.h"
#include "analysis/probe.h"
#include "base/util.h"
#include "poly/remainders.h"

/* A wrong product of degree L agrees at a random point once in p / L times. */
#define POINT_MARGIN 32
#define POINTS 4

/* With z the point, the sum over the windows j of z^(count-1-j) times the sum of p[i] w[j+i]. The
 * factor of p[i] slides along w, so this takes linear time. */
static void project(uint64_t *total, const vec_t *p, const vec_t *w, const probe_t *probe)
{
    const field_t *field = probe->field;
    const size_t count = w->length + 1 - p->length;
    uint64_t factor[FIELD_MAX_LIMBS] = {0}, leaving[FIELD_MAX_LIMBS];
    scalar_power(leaving, probe->point, (fmpz_t){(slong)count}, field);
    scalar_negate(leaving, leaving, field);
    for (size_t j = 0; j < count; j++)
        probe_step(factor, vec_at(w, j), probe);
    words_zero(total, field->limbs);
    for (size_t i = 0; i < p->length; i++) {
        scalar_add_product(total, vec_at(p, i), factor, field);
        if (i + 1 < p->length) {
            probe_step(factor, vec_at(w, i + count), probe);
            scalar_add_product(factor, vec_at(w, i), leaving, field);
        }
    }
}

/* Whether P, laid along the terms after `zeros` zeros, gives `sums` and then zeros. */
static bool check_sums(const vec_t *p, size_t zeros, const vec_t *terms, const vec_t *sums,
                       const char *what, work_t *work)
{
    if (zeros + terms->length < p->length)
        return true;
    probe_t probe;
    probe_open(&probe, p->field, work);
    const size_t count = zeros + terms->length + 1 - p->length;
    vec_t v[3] = {0};
    uint64_t found[FIELD_MAX_LIMBS] = {0}, due[FIELD_MAX_LIMBS] = {0};
    bool ok = probe_take(&v[0], &probe, p, 0, p->length) &&
              probe_take(&v[1], &probe, terms, 0, terms->length) &&
              probe_take(&v[2], &probe, sums, 0, sums->length ? count : 0) &&
              work_reserve(work, 2 * field_vector_bytes(probe.field, (double)zeros));
    if (ok) {
        poly_shift(&v[1], &v[1], zeros);
        vec_resize(&v[1], zeros + terms->length);
        project(found, &v[0], &v[1], &probe);
        for (size_t j = 0; j < v[2].length; j++)
            probe_step(due, vec_at(&v[2], j), &probe);
        ok = check_holds(probe.blind || mpn_cmp(found, due, (mp_size_t)probe.field->limbs) == 0,
                         what, work);
    }
    vecs_clear(v, COUNT_OF(v));
    probe_close(&probe);
    return ok;
}

bool check_recurrence(const vec_t *p, const vec_t *terms, work_t *work)
{
    return check_sums(p, 0, terms, &(vec_t){.field = p->field}, "a run of the recurrence", work);
}

bool check_fraction(const vec_t *numerator, const vec_t *denominator, const vec_t *terms,
                    work_t *work)
{
    const char *what = "the generating function";
    vec_t p = vec_empty(terms->field);
    poly_reverse(&p, denominator, denominator->length);
    bool ok = check_holds(p.length > 0 && numerator->length <= terms->length, what, work) &&
              check_sums(&p, p.length - 1, terms, numerator, what, work);
    vec_clear(&p);
    return ok;
}

bool check_reversal(const vec_t *v, bool signature, const vec_t *p, work_t *work)
{
    vec_t plain = vec_empty(p->field);
    poly_set(&plain, v);
    if (signature)
        poly_negate(&plain);
    vec_resize(&plain, v->length);
    bool ok = work_spend(work, 10 * (double)v->length), same = v->length + signature == p->length;
    for (size_t i = 0; ok && same && i < v->length; i++)
        same = vec_agreement(&plain, i, p, v->length - 1 - i, 1) == 1;
    vec_clear(&plain);
    return ok && check_holds(same, signature ? "the recurrence" : "the connection", work);
}

static uint64_t value_at(const vec_t *p, uint64_t point)
{
    uint64_t value = 0;
    for (size_t i = p->length; i-- > 0;)
        value = mod_add(mod_mul(value, point, &p->field->word), p->words[i], p->field->word.p);
    return value;
}

static bool agree_at_points(const factors_t *factors, const vec_t *p)
{
    const modulus_t *word = &p->field->word;
    bool agree = true;
    for (size_t i = 0; agree && i < POINTS; i++) {
        uint64_t point = random_nonzero(p->field), product = 1;
        for (const factor_t *f = factors->all; f != END_OF(factors->all, factors->count); f++)
            product = mod_mul(
                product, mod_pow(value_at(&f->polynomial, point), f->multiplicity, word), word);
        agree = product == value_at(p, point);
    }
    return agree;
}

static bool multiply_back(bool *same, const factors_t *factors, const vec_t *p, multiplier_t *m)
{
    vec_t *powers = vecs_new(factors->count + 1, p->field), *product = &powers[factors->count];
    bool ok = true;
    for (size_t i = 0; ok && i < factors->count; i++)
        ok = poly_power(&powers[i], &factors->all[i].polynomial, factors->all[i].multiplicity, m);
    ok = ok && poly_product(product, powers, factors->count, m);
    *same = ok && vec_equal(product, p);
    vecs_free(powers, factors->count + 1);
    return ok;
}

bool check_factors(const factors_t *factors, const vec_t *p, multiplier_t *m)
{
    vec_t one = vec_empty(p->field);
    poly_monomial(&one, 0);
    size_t degree = 0;
    bool right = true, ok = work_spend(m->work, 100 * (double)p->length);
    for (const factor_t *f = factors->all; right && f != END_OF(factors->all, factors->count);
         f++) {
        const size_t own = size_minus(f->polynomial.length, 1);
        right = own > 0 && f->multiplicity - 1 < p->length &&
                vec_agreement(&f->polynomial, own, &one, 0, 1) == 1 &&
                (f == factors->all || !vec_equal(&f->polynomial, &f[-1].polynomial));
        degree += own * f->multiplicity;
    }
    vec_clear(&one);
    right &= degree + 1 == p->length;
    if (ok && right && p->field->kind == FIELD_WORD && p->field->word.p / POINT_MARGIN > degree)
        right = agree_at_points(factors, p);
    else if (ok && right)
        ok = multiply_back(&right, factors, p, m);
    return ok && check_holds(right, "the factorisation", m->work);
}

static bool comes_round(bool *does, const fmpz_t shift, const vec_t *p, const vec_t *terms,
                        multiplier_t *m)
{
    const size_t start = vec_leading_zeros(p), count = p->length - 1 - start;
    vec_t later = vec_empty(p->field);
    fmpz_t from;
    fmpz_init(from);
    fmpz_add_ui(from, shift, start);
    bool ok = predict_terms(&later, p, terms, from, count, m);
    *does = ok && vec_agreement(&later, 0, terms, start, count) == count;
    fmpz_clear(from);
    vec_clear(&later);
    return ok;
}

bool check_period(const fmpz_t period, const vec_t *p, const vec_t *terms, multiplier_t *m)
{
    static const unsigned primes[] = {2, 3, 5, 7, 11, 13};
    size_t i = 0;
    while (i < COUNT_OF(primes) && fmpz_fdiv_ui(period, primes[i]) != 0)
        i++;
    bool whole = false, sooner = false, ok = comes_round(&whole, period, p, terms, m);
    if (ok && i < COUNT_OF(primes)) {
        fmpz_t part;
        fmpz_init(part);
        fmpz_divexact_ui(part, period, primes[i]);
        ok = comes_round(&sooner, part, p, terms, m);
        fmpz_clear(part);
    }
    return ok && check_holds(whole && !sooner, "the period", m->work);
}

/* In a field, a rise is always to the length less the degree before. */
bool check_profile(const profile_t *profile, const vec_t *p, size_t length, work_t *work)
{
    rise_t last = {0, 0};
    bool right = true;
    for (size_t i = 0; i < profile->count; last = profile->rises[i++]) {
        const rise_t rise = profile->rises[i];
        right &= rise.length > last.length && rise.degree > last.degree &&
                 (p->field->is_ring || rise.degree + last.degree == rise.length);
    }
    return check_holds(right && last.length <= length && last.degree + 1 == p->length,
                       "the profile", work);
}
