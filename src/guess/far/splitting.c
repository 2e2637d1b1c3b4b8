#include "guess/far/splitting.h"

#include <flint/fmpz_mat.h>
#include <math.h>

#include "base/isolate.h"
#include "base/util.h"
#include "field/packing.h"

#define MOST_SWELL 32 /* of the product, in terms of the greatest size */

typedef struct {
    fmpz_mat_t matrix;
    fmpz_t scale;
} span_of_steps_t;

static void evaluate(fmpz_t out, const vec_t *row, int64_t n)
{
    fmpz_zero(out);
    for (size_t j = row->length; j-- > 0;) {
        fmpz_mul_si(out, out, n);
        fmpz_add(out, out, fmpq_numref(vec_rational(row, j)));
    }
}

static void span_clear(span_of_steps_t *s)
{
    fmpz_mat_clear(s->matrix);
    fmpz_clear(s->scale);
}

static void init_span(span_of_steps_t *s, const equation_t *e, int64_t n, uint64_t count)
{
    const slong r = (slong)e->order;
    fmpz_mat_init(s->matrix, r, r);
    fmpz_init(s->scale);
    if (count == 1) {
        evaluate(s->scale, &e->rows[r], n);
        for (slong j = 0; j < r; j++) {
            evaluate(fmpz_mat_entry(s->matrix, r - 1, j), &e->rows[j], n);
            fmpz_neg(fmpz_mat_entry(s->matrix, r - 1, j), fmpz_mat_entry(s->matrix, r - 1, j));
            if (j > 0)
                fmpz_set(fmpz_mat_entry(s->matrix, j - 1, j), s->scale);
        }
        return;
    }
    span_of_steps_t earlier, later;
    init_span(&earlier, e, n, count / 2);
    init_span(&later, e, n + (int64_t)(count / 2), count - count / 2);
    fmpz_mat_mul_classical(s->matrix, later.matrix, earlier.matrix);
    fmpz_mul(s->scale, later.scale, earlier.scale);
    span_clear(&earlier);
    span_clear(&later);
}

/* A term is as a rule whole, and a division is far cheaper than a gcd. */
static void divide(fmpq_t term, const fmpz_t scale)
{
    fmpz_t quotient, rest;
    fmpz_init(quotient);
    fmpz_init(rest);
    fmpz_tdiv_qr(quotient, rest, fmpq_numref(term), scale);
    if (fmpz_is_zero(rest))
        fmpz_swap(fmpq_numref(term), quotient);
    else
        fmpq_div_fmpz(term, term, scale);
    fmpz_clear(quotient);
    fmpz_clear(rest);
}

/* Takes the order, the first n, the count, the rows and the terms. */
static void pack_advanced(buffer_t *result, const char *input)
{
    equation_t e = {.order = unpack_word(&input)};
    e.first_index = (int64_t)unpack_word(&input);
    const uint64_t count = unpack_word(&input);
    e.rows = vecs_new(e.order + 3, &field_of_rationals);
    vec_t *terms = &e.rows[e.order + 1], *advanced = terms + 1;
    for (size_t i = 0; i <= e.order + 1; i++)
        unpack_vec(&e.rows[i], &input);
    span_of_steps_t s;
    init_span(&s, &e, e.first_index, count);
    vec_resize(advanced, fmpz_is_zero(s.scale) ? 0 : e.order);
    for (size_t i = 0; i < advanced->length; i++) {
        for (size_t j = 0; j < e.order; j++)
            fmpq_addmul(vec_rational(advanced, i),
                        &(fmpq){*fmpz_mat_entry(s.matrix, (slong)i, (slong)j), 1},
                        vec_rational(terms, j));
        divide(vec_rational(advanced, i), s.scale);
    }
    pack_vec(result, advanced);
    span_clear(&s);
    vecs_free(e.rows, e.order + 3);
}

static double product_bits(const equation_t *e, uint64_t count)
{
    size_t height = 0;
    for (const vec_t *row = e->rows; row <= e->rows + e->order; row++) {
        for (size_t j = 0; j < row->length; j++)
            height = size_max(height, fmpq_height_bits(vec_rational(row, j)));
    }
    return (double)count * ((double)height + log2((double)(e->order * (e->degree + 1))) +
                            (double)e->degree * log2(fabs((double)e->first_index) + (double)count));
}

bool advance_rational(vec_t *terms, const equation_t *e, uint64_t count, work_t *work)
{
    const double bits = product_bits(e, count), entries = (double)(e->order * e->order) + 1;
    if (bits > MOST_SWELL * log2(10) * (double)work->max_digits)
        return fail(work, LIMIT_EXCEEDED,
                    "the numbers on the way to that term would be far past max-term-digits (%zu); "
                    "ask for a nearer one, or work modulo a prime",
                    work->max_digits);
    buffer_t input = {0}, packed = {0};
    pack_word(&input, e->order);
    pack_word(&input, (uint64_t)e->first_index);
    pack_word(&input, count);
    for (size_t i = 0; i <= e->order; i++)
        pack_vec(&input, &e->rows[i]);
    pack_vec(&input, terms);
    bool ok = work_reserve(work, entries * (bits + 2000)) &&
              isolate_run(&packed, pack_advanced, &input,
                          entries * (double)e->order *
                              (20 * (bits + 8 * (double)vec_bytes(terms)) + 50 * (double)count),
                          work);
    if (ok)
        unpack_vec(terms, &(const char *){packed.data});
    buffer_clear(&input);
    buffer_clear(&packed);
    return ok && poly_check_growth(terms, work);
}
