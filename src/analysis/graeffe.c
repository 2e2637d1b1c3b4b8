#include "analysis/graeffe.h"

#include <flint/ulong_extras.h>

#include "base/util.h"
#include "field/scalar.h"

#define MOST_POINTS_PER_ROOT 64

static uint64_t odd_part(uint64_t n)
{
    return n >> __builtin_ctzll(n);
}

bool graeffe_applies(const field_t *field, size_t degree)
{
    return odd_part(field->word.p - 1) / MOST_POINTS_PER_ROOT <= degree;
}

/* a(x + c) is a convolution once coefficient i is multiplied by i!. */
static bool translate(vec_t *out, const vec_t *a, uint64_t c, multiplier_t *m)
{
    const modulus_t *word = &m->field->word;
    const size_t n = a->length;
    vec_t v[3], *inverses = &v[0], *scaled = &v[1], *powers = &v[2];
    vecs_init(v, COUNT_OF(v), m->field);
    for (size_t i = 0; i < COUNT_OF(v); i++)
        vec_resize(&v[i], n);
    uint64_t factorial = 1, power = 1;
    for (size_t i = 0; i < n; i++) {
        factorial = mod_mul(factorial, size_max(i, 1), word);
        scaled->words[n - 1 - i] = mod_mul(a->words[i], factorial, word);
    }
    scalar_invert(&inverses->words[n - 1], &factorial, m->field);
    for (size_t i = n - 1; i > 0; i--)
        inverses->words[i - 1] = mod_mul(inverses->words[i], i, word);
    for (size_t i = 0; i < n; i++, power = mod_mul(power, c, word))
        powers->words[i] = mod_mul(power, inverses->words[i], word);
    bool ok = poly_multiply_window(out, scaled, powers, 0, n, m);
    poly_reverse(out, out, n);
    for (size_t i = 0; i < n; i++)
        out->words[i] = mod_mul(out->words[i], inverses->words[i], word);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

/* With a = e(x^2) + x o(x^2), the roots of e^2 - x o^2 are the squares. The tangent is halved. */
static bool square_roots(vec_t pair[2], multiplier_t *m)
{
    vec_t v[6], *rows = v, *column = v + 4;
    vecs_init(v, COUNT_OF(v), m->field);
    poly_split_parity(rows, &pair[0]);
    poly_split_parity(rows + 2, &pair[1]);
    poly_set(&column[0], &rows[0]);
    poly_shift(&column[1], &rows[1], 1);
    poly_negate(&column[1]);
    bool ok = product_compute(m, (product_t){.out = pair,
                                             .a = rows,
                                             .x = column,
                                             .rows = 2,
                                             .inner = 2,
                                             .columns = 1,
                                             .count = pair[0].length});
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

/* w^(i (i-1) / 2) for i below count. */
static void chirp(vec_t *out, uint64_t w, size_t count)
{
    const modulus_t *word = &out->field->word;
    const uint64_t scaled = mod_scale_up(w, word);
    vec_resize(out, count);
    for (uint64_t i = 0, value = 1, step = mod_scale_up(1, word); i < count; i++) {
        out->words[i] = value;
        value = mod_reduce((wide_t)value * step, word);
        step = mod_reduce((wide_t)step * scaled, word);
    }
}

/* Bluestein's method: the values of three polynomials at w^j, each j with a factor of its own. */
static bool evaluate(vec_t values[3], vec_t polynomials[3], uint64_t w, size_t points,
                     multiplier_t *m)
{
    const size_t n = polynomials[0].length;
    vec_t rising = vec_empty(m->field), falling = vec_empty(m->field);
    chirp(&rising, w, points + n);
    scalar_invert(&w, &w, m->field);
    chirp(&falling, w, n);
    for (vec_t *a = polynomials; a < polynomials + 3; a++) {
        for (size_t i = 0; i < a->length; i++)
            a->words[i] = mod_mul(a->words[i], falling.words[i], &m->field->word);
        poly_reverse(a, a, n);
    }
    bool ok = product_compute(m, (product_t){.out = values,
                                             .a = polynomials,
                                             .x = &rising,
                                             .rows = 3,
                                             .inner = 1,
                                             .columns = 1,
                                             .from = n - 1,
                                             .count = points});
    vec_clear(&rising);
    vec_clear(&falling);
    return ok;
}

/* Where A is 0 and A' is not, the root was b A'(b) / B(b). */
static void read_roots(vec_t *roots, const vec_t values[3], uint64_t w, size_t points,
                       uint64_t shift)
{
    const modulus_t *word = &roots->field->word;
    const uint64_t scaled = mod_scale_up(w, word);
    for (uint64_t j = 0, b = 1; j < points; j++, b = mod_reduce((wide_t)b * scaled, word)) {
        if (!vec_is_zero(&values[0], j) || vec_is_zero(&values[1], j) || vec_is_zero(&values[2], j))
            continue;
        uint64_t root;
        scalar_invert(&root, &values[1].words[j], roots->field);
        root = mod_mul(mod_mul(root, values[2].words[j], word), b, word);
        vec_push_word(roots, mod_add(root, shift, word->p));
    }
}

/* Of exactly that order, which divides p - 1. FLINT's primitive root is wrong above 2^53. */
static uint64_t root_of_unity(uint64_t order, const modulus_t *word)
{
    n_factor_t primes;
    n_factor_init(&primes);
    n_factor(&primes, order, 1);
    for (uint64_t candidate = 2;; candidate++) {
        const uint64_t w = mod_pow(candidate, (word->p - 1) / order, word);
        bool exact = true;
        for (int i = 0; exact && i < primes.num; i++)
            exact = mod_pow(w, order / primes.p[i], word) != 1;
        if (exact)
            return w;
    }
}

bool graeffe_roots(vec_t *roots, const vec_t *polynomial, uint64_t *random, multiplier_t *m)
{
    const uint64_t p = m->field->word.p, shift = random_next(random) % p;
    const size_t mark = m->work->reserved;
    size_t points = odd_part(p - 1);
    while (points < 2 * polynomial->length && points < p - 1)
        points *= 2;
    vec_t v[6], *values = v + 3; /* A, its tangent B, and A' */
    vecs_init(v, COUNT_OF(v), m->field);
    bool ok = work_spend(m->work, 20 * (double)points) &&
              work_reserve(m->work, 8 * (5 * (double)points + 12 * (double)polynomial->length)) &&
              translate(&v[0], polynomial, shift, m);
    poly_derivative(&v[1], &v[0]);
    for (uint64_t order = p - 1; ok && order > points; order /= 2)
        ok = square_roots(v, m);
    poly_derivative(&v[2], &v[0]);
    const uint64_t w = root_of_unity(points, &m->field->word);
    ok = ok && evaluate(values, v, w, points, m);
    if (ok)
        read_roots(roots, values, w, points, shift);
    vecs_clear(v, COUNT_OF(v));
    work_release_to(m->work, mark);
    return ok;
}
