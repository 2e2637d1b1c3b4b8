#include "guess/streams/modular.h"

#include <flint/fmpz_mat.h>
#include <flint/ulong_extras.h>

#include "base/util.h"
#include "field/element.h"
#include "field/open.h"
#include "guess/equations/trails.h"

#define USUAL_ORDER 32
#define USUAL_BITS 4096     /* in a determinant */
#define MOST_BITS (1 << 17) /* so that FLINT finds it in about a second */
#define MOST_WINDOWS 64
#define ENOUGH_WRAPS 12
#define SMALL_PRIMES_END 1000
#define CHANCE_BITS 40
#define AFFINE_TERMS 3

typedef struct {
    inquiry_t *q;
    fmpz_t largest; /* term */
    fmpz_t modulus; /* or a multiple of it */
    size_t order;
    bool is_lost; /* every modulus that this order allows is too small */
} hunt_t;

/* False unless the terms are natural numbers, which in their second half do not only rise. */
static bool find_largest(fmpz_t largest, const vec_t *terms)
{
    fmpq_t term;
    fmpq_init(term);
    bool natural = true;
    size_t below = 0;
    for (size_t i = 0; natural && i < terms->length; i++) {
        vec_get(term, terms, i);
        natural = fmpq_sgn(term) >= 0 && fmpz_is_one(fmpq_denref(term));
        if (fmpz_cmp(fmpq_numref(term), largest) > 0)
            fmpz_set(largest, fmpq_numref(term));
        else
            below += 2 * i >= terms->length;
    }
    fmpq_clear(term);
    return natural && below > 0;
}

static void hankel_determinant(fmpz_t out, const vec_t *terms, size_t start, size_t size)
{
    fmpz_mat_t hankel;
    fmpz_mat_init(hankel, (slong)size, (slong)size);
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++)
            vec_get_integer(fmpz_mat_entry(hankel, (slong)i, (slong)j), terms, start + i + j);
    }
    fmpz_mat_det(out, hankel);
    fmpz_mat_clear(hankel);
}

/* Only a window in which some term was reduced says anything of the modulus. Leaves it at 0 unless
 * there are enough of those to fix and confirm it. */
static bool gather_determinants(hunt_t *h)
{
    const size_t size = h->order + 1, windows = h->q->terms->length - 2 * h->order;
    const double bits = (double)(size * fmpz_bits(h->largest));
    fmpz_t determinant;
    fmpz_init(determinant);
    fmpz_zero(h->modulus);
    size_t wraps = 0;
    bool ok = true;
    for (size_t i = 1; ok && i <= size_min(windows, MOST_WINDOWS) && wraps < ENOUGH_WRAPS &&
                       (wraps == 0 || fmpz_cmp(h->modulus, h->largest) > 0);
         i++) {
        ok = work_spend(h->q->work, (double)(size * size * size) * (20 + bits / 64));
        if (ok)
            hankel_determinant(determinant, h->q->terms, windows - i, size);
        wraps += !fmpz_is_zero(determinant);
        fmpz_gcd(h->modulus, h->modulus, determinant);
    }
    h->is_lost = wraps > 0 && fmpz_cmp(h->modulus, h->largest) <= 0;
    if (wraps <= LEAST_SURPLUS)
        fmpz_zero(h->modulus);
    fmpz_clear(determinant);
    return ok;
}

/* Whether the first terms, all but certainly enough of them, have that order modulo m. */
static bool fits_modulo(bool *fits, const hunt_t *h, const fmpz_t m)
{
    const vec_t *terms = h->q->terms;
    field_t ring = {0};
    field_init_residues(&ring, m, terms->field->kernel);
    ring.is_ring = !fmpz_equal_ui(m, 2);
    vec_t residues = vec_empty(&ring);
    elements_convert(&residues, terms, 0,
                     size_min(terms->length, 2 * h->order + 2 * (size_t)MOST_WINDOWS));
    solver_t solver;
    solver_init(&solver, &ring, SCALAR_DIMENSIONS);
    bool ok = solver_advance(&solver, &residues, h->q->work);
    *fits = solver_measure(&solver).degree <= h->order;
    solver_clear(&solver);
    vec_clear(&residues);
    field_clear(&ring);
    return ok;
}

/* Keeps of each small prime the highest power that the terms fit. */
static bool drop_false_factors(hunt_t *h)
{
    fmpz_t power, rest;
    fmpz_init(power);
    fmpz_init(rest);
    bool ok = true;
    for (uint64_t p = 2; ok && p < SMALL_PRIMES_END && fmpz_cmp(h->modulus, h->largest) > 0;
         p = n_nextprime(p, 1)) {
        slong exponent = fmpz_remove(rest, h->modulus, (fmpz_t){(slong)p});
        bool fits = true;
        fmpz_set(h->modulus, rest);
        fmpz_set_ui(power, p);
        for (; ok && fits && exponent > 0 && fmpz_bits(power) <= FIELD_MAX_BITS; exponent--) {
            ok = fits_modulo(&fits, h, power);
            fmpz_mul_ui(h->modulus, h->modulus, fits ? p : 1);
            fmpz_mul_ui(power, power, p);
        }
    }
    fmpz_clear(power);
    fmpz_clear(rest);
    return ok;
}

/* That a small factor fits by chance is likelier than that every term lies so far below it. */
static void drop_idle_factors(hunt_t *h)
{
    fmpz_t smaller;
    fmpz_init(smaller);
    for (uint64_t p = SMALL_PRIMES_END; p >= 2;) {
        fmpz_fdiv_q_ui(smaller, h->modulus, p);
        if (fmpz_fdiv_ui(h->modulus, p) == 0 && fmpz_cmp(smaller, h->largest) > 0)
            fmpz_swap(h->modulus, smaller);
        else
            p--;
    }
    fmpz_clear(smaller);
}

/* If the differences are geometric, then a(n+1) = multiplier a(n) + increment. In a ring several
 * polynomials may fit, and (x - 1)(x - multiplier) is the one that is wanted. */
static bool find_affine(guess_t *guess, work_t *work)
{
    const vec_t *terms = &guess->terms;
    vec_t v[3], *differences = v, *p = &v[1], *scratch = &v[2];
    vecs_init(v, COUNT_OF(v), terms->field);
    vec_assign(differences, terms, 1, terms->length - 1);
    poly_subtract(differences, terms);
    vec_resize(differences, terms->length - 1);
    poly_set(p, &guess->polynomial);
    bool ok = p->length == 2 || solve_once(p, differences, work);
    if (ok && p->length == 2) {
        vec_assign(&guess->affine, p, 0, 1);
        poly_negate(&guess->affine);
        vec_assign(differences, terms, 1, 1);
        vec_assign(scratch, terms, 0, 1);
        poly_add_multiple(differences, scratch, 0, p, 0);
        vec_append(&guess->affine, differences, 0, 1);
    }
    if (ok && p->length == 2 && guess->polynomial.length == 3) {
        poly_shift(&guess->polynomial, p, 1);
        poly_subtract(&guess->polynomial, p);
    }
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

static bool try_modulus(guess_t *guess, const hunt_t *h)
{
    const inquiry_t *q = h->q;
    guess->surplus = q->terms->length - 2 * h->order - 1;
    if (fmpz_cmp(h->modulus, h->largest) <= 0 || fmpz_bits(h->modulus) > FIELD_MAX_BITS ||
        guess->surplus * (fmpz_bits(h->modulus) - 1) < CHANCE_BITS ||
        guess->surplus < surplus_needed(q, 2 * h->order, 0))
        return true;
    buffer_t name = {0};
    buffer_add_string(&name, "Z/");
    integer_write(&name, h->modulus);
    vec_clear(&guess->terms);
    vec_clear(&guess->polynomial);
    field_clear(&guess->ring);
    guess->terms = guess->polynomial = guess->affine = vec_empty(&guess->ring);
    bool ok =
        field_open(&guess->ring, buffer_string(&name), NULL, q->terms->field->kernel, q->work) &&
        work_reserve(q->work, 2 * field_vector_bytes(&guess->ring, (double)q->terms->length)) &&
        elements_convert(&guess->terms, q->terms, 0, q->terms->length) &&
        solve_once(&guess->polynomial, &guess->terms, q->work);
    guess->found = ok && guess->polynomial.length <= h->order + 1;
    buffer_clear(&name);
    return ok && (!guess->found || h->order > 2 || find_affine(guess, q->work));
}

static size_t most_order(const hunt_t *h)
{
    const size_t bits = fmpz_bits(h->largest), asked = h->q->options.max_order;
    if (bits == 0 || bits > FIELD_MAX_BITS)
        return 0;
    const size_t most = asked == NO_LIMIT ? size_min(size_max(USUAL_BITS / bits, 2), USUAL_ORDER)
                                          : size_min(asked, size_min(MOST_BITS / bits, 256));
    return size_min(most, size_minus(h->q->terms->length, 1 + LEAST_SURPLUS) / 2);
}

/* With the modulus given, the differences of a congruential generator are geometric. */
static bool search_affine(guess_t *guess, inquiry_t *q)
{
    const vec_t *terms = q->terms;
    vec_t differences = vec_empty(terms->field), p = vec_empty(terms->field);
    bool ok = work_reserve(q->work, 2 * (double)vec_bytes(terms));
    vec_assign(&differences, terms, 1, ok ? size_min(terms->length - 1, MOST_WINDOWS) : 0);
    vec_assign(&p, terms, 0, differences.length);
    poly_subtract(&differences, &p);
    vec_resize(&differences, p.length);
    ok = ok && solve_once(&p, &differences, q->work);
    if (ok && p.length == 2) {
        poly_shift(&guess->polynomial, &p, 1);
        poly_subtract(&guess->polynomial, &p);
        vec_assign(&guess->terms, terms, 0, terms->length);
        ok = find_affine(guess, q->work);
    }
    guess->found =
        ok && guess->affine.length > 0 && !(q->answered && vec_is_zero(&guess->affine, 1));
    guess->surplus = terms->length - AFFINE_TERMS;
    vec_clear(&differences);
    vec_clear(&p);
    return ok;
}

bool search_modular(guess_t *guess, inquiry_t *q)
{
    const field_t *field = q->terms->field;
    guess->affine = vec_empty(field);
    if (field_is_finite(field) && (q->is_open || field->is_ring) &&
        q->terms->length >= AFFINE_TERMS && fmpz_cmp_ui(field->order, 2) > 0 &&
        !search_affine(guess, q))
        return false;
    guess->tentative = guess->found && guess->surplus == 0;
    if (guess->found || field->is_ring ||
        (field_is_finite(field) && !(q->options.kinds & KIND(MODULAR))))
        return true;
    guess_reset(guess, field);
    hunt_t h = {.q = q};
    bool ok = work_spend(q->work, (double)vec_bytes(q->terms) + 20 * (double)q->terms->length);
    const size_t most = ok && find_largest(h.largest, q->terms) ? most_order(&h) : 0;
    size_t *lost = trails_frontier(q->options.trails, SCAN_MODULI, 0, &(size_t){0});
    for (h.order = 1; ok && !guess->found && h.order <= most; h.order++) {
        guess->reach.order = h.order;
        guess->reach.terms = q->terms->length;
        if (h.order <= *lost)
            continue;
        ok = gather_determinants(&h) && drop_false_factors(&h);
        *lost += ok && h.is_lost && h.order == *lost + 1;
        drop_idle_factors(&h);
        ok = ok && try_modulus(guess, &h);
    }
    fmpz_clear(h.largest);
    fmpz_clear(h.modulus);
    return ok;
}
