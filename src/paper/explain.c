#include "paper/explain.h"

#include "base/util.h"
#include "engine/rational/images.h"

#define MAX_TRACE_BYTES (32 * MIB)

const char *const algorithm_names[] = {"usual", "modified", "lazy", NULL};

/* R = U S0 + V S1 holds for both rows. The backed-up coefficients are those from before the last
 * division: the paper's U(-1), V(-1), U0 and V0. */
enum { R0, R1, U0, V0, U1, V1, BACKUP, S0 = BACKUP + 4, S1, Q, PRODUCT, VARIABLE_COUNT };

typedef struct {
    vec_t v[VARIABLE_COUNT];
    explanation_t *out;
    size_t trace_bytes;
    size_t least_steps; /* that there will be in all */
    multiplier_t *m;
} euclid_t;

static void copy_coefficients(euclid_t *e, size_t to, size_t from)
{
    for (size_t i = 0; i < 4; i++)
        poly_set(&e->v[to + i], &e->v[from + i]);
}

/* (X0, X1) := (X1, X0 - Q X1) */
static bool next_cofactor(euclid_t *e, size_t x0, size_t x1)
{
    if (!poly_multiply(&e->v[PRODUCT], &e->v[Q], &e->v[x1], e->m) ||
        !poly_subtract_slowly(&e->v[x0], &e->v[PRODUCT], e->m->work))
        return false;
    vec_swap(&e->v[x0], &e->v[x1]);
    return true;
}

static bool record(euclid_t *e, size_t length)
{
    size_t bytes = vec_bytes(&e->v[Q]) + vec_bytes(&e->v[R1]) + vec_bytes(&e->v[V1]);
    e->trace_bytes += bytes;
    /* The remainders are not made monic, so their fractions only grow. The last may be zero. */
    size_t to_come = size_minus(e->least_steps, e->out->step_count + 2);
    if (e->trace_bytes + to_come * bytes > MAX_TRACE_BYTES)
        return fail(e->m->work, LIMIT_EXCEEDED,
                    "the fractions in these steps pass %zu MiB; send fewer or smaller terms, or "
                    "use a finite field",
                    MAX_TRACE_BYTES / MIB);
    if (!work_reserve(e->m->work, 2 * (double)bytes))
        return false;
    explanation_t *out = e->out;
    const vec_t empty = vec_empty(e->m->field);
    out->steps = mem_resize(out->steps, out->step_count + 1, sizeof *out->steps);
    division_t *step = &out->steps[out->step_count++];
    *step = (division_t){length, empty, empty, empty};
    poly_set(&step->quotient, &e->v[Q]);
    poly_set(&step->remainder, &e->v[R1]);
    poly_set(&step->cofactor, &e->v[V1]);
    return true;
}

/* The loop that all three share: while n <= deg R1, divide R0 by R1. */
static bool divide_while_long(euclid_t *e, size_t n, bool bezout)
{
    vec_t *v = e->v;
    while (v[R1].length > n) {
        if (bezout)
            copy_coefficients(e, BACKUP, U0);
        if (!poly_divide(&v[Q], &v[R0], &v[R0], &v[R1], e->m))
            return false;
        vec_swap(&v[R0], &v[R1]);
        if (!next_cofactor(e, V0, V1) || (bezout && !next_cofactor(e, U0, U1)) || !record(e, 2 * n))
            return false;
    }
    return true;
}

/* Algorithm 1: R1 has the terms in ascending order, so V1 must be reversed, to a degree that the
 * last remainder helps to decide. */
static bool usual(euclid_t *e, const vec_t *a, size_t n)
{
    vec_t *v = e->v;
    poly_monomial(&v[R0], 2 * n);
    poly_set(&v[R1], a);
    vec_trim(&v[R1]);
    if (!divide_while_long(e, n, false))
        return false;
    size_t d = size_max(v[V1].length - 1, v[R1].length);
    poly_reverse(&e->out->polynomial, &v[V1], d + 1);
    return true;
}

/* Algorithm 2: R1 has the terms in descending order, and V1 is the answer as it stands. */
static bool modified(euclid_t *e, const vec_t *a, size_t n)
{
    vec_t *v = e->v;
    poly_monomial(&v[R0], 2 * n);
    poly_reverse(&v[R1], a, 2 * n);
    vec_trim(&v[R1]);
    bool ok = divide_while_long(e, n, false);
    poly_set(&e->out->polynomial, &v[V1]);
    return ok;
}

/* R := U S0 + V S1 */
static bool remainder_from_bezout(euclid_t *e, size_t r, size_t u, size_t v)
{
    bool ok = poly_multiply(&e->v[r], &e->v[u], &e->v[S0], e->m) &&
              poly_multiply(&e->v[PRODUCT], &e->v[v], &e->v[S1], e->m);
    poly_add(&e->v[r], &e->v[PRODUCT]);
    return ok;
}

/* The loop of Algorithm 3. Two more terms leave every quotient but the last as it was, so each
 * round goes back one division and rebuilds the remainders from the Bezout coefficients. */
static bool lazy(euclid_t *e, const vec_t *a, size_t n)
{
    vec_t *v = e->v;
    bool ok = true;
    copy_coefficients(e, BACKUP, U0);
    for (size_t l = 1; ok && l <= n; l++) {
        poly_monomial(&v[S0], 2 * l);
        poly_reverse(&v[S1], a, 2 * l);
        vec_trim(&v[S1]);
        copy_coefficients(e, U0, BACKUP);
        ok = remainder_from_bezout(e, R0, U0, V0) && remainder_from_bezout(e, R1, U1, V1) &&
             divide_while_long(e, l, true);
    }
    poly_set(&e->out->polynomial, &v[V1]);
    return ok;
}

/* Gaussian elimination, with rows as polynomials and pivots[d] the row of degree d. */
static bool hankel_rank(size_t *rank, const vec_t *a, size_t n, multiplier_t *m)
{
    vec_t pivots[EXPLAIN_MAX_TERMS / 2 + 2], *row = &pivots[n], *quotient = row + 1;
    vecs_init(pivots, n + 2, m->field);
    bool ok = true;
    for (size_t i = 0; ok && i < n; i++) {
        vec_assign(row, a, i, n);
        vec_trim(row);
        while (ok && row->length > 0 && pivots[row->length - 1].length > 0)
            ok = poly_divide(quotient, row, row, &pivots[row->length - 1], m);
        if (ok && row->length > 0) {
            ok = poly_keep(row, m->work);
            vec_swap(row, &pivots[row->length - 1]);
            ++*rank;
        }
    }
    vecs_clear(pivots, n + 2);
    return ok;
}

/* Makes the polynomial monic, and tries it on every term. */
static bool conclude(explanation_t *out, const vec_t *a, multiplier_t *m)
{
    vec_t *p = &out->polynomial, misses = vec_empty(m->field);
    vec_trim(p);
    size_t degree = p->length - 1;
    poly_normalise(p, degree);
    poly_reverse(&misses, p, p->length);
    bool ok = poly_multiply_window(&misses, &misses, a, degree, a->length - degree, m);
    out->fits = misses.length == 0;
    vec_clear(&misses);
    return ok;
}

/* Over Q, how often the degree rises, which each algorithm takes about a division for. */
static bool count_rises(size_t *rises, const vec_t *terms, work_t *work)
{
    if (field_is_finite(terms->field))
        return true;
    images_t images = {0};
    bool ok = images_advance(&images, 1, terms, work);
    for (size_t i = 0; ok && i < terms->length; i++)
        *rises += vec_word(&images.all[0]->state.jumps, i);
    images_keep(&images, 0);
    return ok;
}

bool explain_steps(explanation_t *out, algorithm_t algorithm, const vec_t *terms, work_t *work)
{
    static bool (*const run[])(euclid_t *, const vec_t *, size_t) = {usual, modified, lazy};
    *out = (explanation_t){.polynomial = vec_empty(terms->field)};
    if (terms->length > EXPLAIN_MAX_TERMS)
        return fail(work, LIMIT_EXCEEDED, "the steps are shown for at most %d terms, not %zu",
                    EXPLAIN_MAX_TERMS, terms->length);
    if (terms->length % 2 != 0)
        return fail(work, INVALID_REQUEST,
                    "the paper's algorithms take an even number of terms, not %zu; add or drop one",
                    terms->length);
    multiplier_t m;
    multiplier_init(&m, terms->field, work);
    euclid_t e = {.out = out, .m = &m};
    vecs_init(e.v, VARIABLE_COUNT, terms->field);
    poly_monomial(&e.v[U0], 0);
    poly_monomial(&e.v[V1], 0);
    size_t n = terms->length / 2;
    bool ok = work_reserve(work, 4 * (double)vec_bytes(terms)) &&
              count_rises(&e.least_steps, terms, work) && run[algorithm](&e, terms, n) &&
              conclude(out, terms, &m) && hankel_rank(&out->hankel_rank, terms, n, &m);
    vecs_clear(e.v, VARIABLE_COUNT);
    multiplier_clear(&m);
    return ok;
}

void explanation_clear(explanation_t *explanation)
{
    for (size_t i = 0; i < explanation->step_count; i++) {
        vec_clear(&explanation->steps[i].quotient);
        vec_clear(&explanation->steps[i].remainder);
        vec_clear(&explanation->steps[i].cofactor);
    }
    free(explanation->steps);
    vec_clear(&explanation->polynomial);
}
