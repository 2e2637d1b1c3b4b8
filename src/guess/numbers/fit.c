#include "guess/numbers/fit.h"

#include "base/util.h"
#include "field/scalar.h"

#define MOST_HEIGHT (1L << 23) /* of a fraction: few residues of 50 bits are one by chance */
#define MOST_COEFFICIENT (1L << 38)
#define ZERO_BITS 1.0

void fit_begin(fit_t *fit, size_t rows, const field_t *field)
{
    fit->field = field;
    fit->rows = rows;
    fit->count = fit->rank = fit->fixing = 0;
}

uint64_t *fit_column(fit_t *fit)
{
    return fit->basis[fit->rank];
}

bool fit_add(fit_t *fit)
{
    const field_t *field = fit->field;
    uint64_t *column = fit_column(fit), factor;
    words_zero(column + fit->rows, FIT_COLUMNS);
    column[fit->rows + fit->count++] = 1;
    const size_t height = fit->rows + fit->count;
    for (size_t j = 0; j < fit->rank; j++) {
        const size_t end = fit->ends[j],
                     from = size_minus(end, 8 * ceil_div(end - fit->pivots[j], 8));
        if ((factor = column[fit->pivots[j]]) != 0) /* on whole registers */
            field->arithmetic->addmul(column + from, fit->basis[j] + from, end - from, &factor,
                                      field);
    }
    size_t pivot = 0;
    while (pivot < fit->rows && column[pivot] == 0)
        pivot++;
    if (pivot == fit->rows)
        return true;
    field->arithmetic->negated_inverse(&factor, &column[pivot], field);
    scalars_scale(column, height, &factor, field);
    fit->ends[fit->rank] = height;
    fit->pivots[fit->rank++] = pivot;
    fit->fixing = size_max(fit->fixing, pivot + 1);
    return false;
}

/* Euclid's algorithm, stopped halfway. The denominator is positive, or 0 if it is not small. */
static int64_t find_fraction(int64_t *numerator, uint64_t residue, uint64_t p)
{
    int64_t r[2] = {(int64_t)p, (int64_t)residue}, t[2] = {0, 1};
    while (r[1] > MOST_HEIGHT) {
        const int64_t quotient = r[0] / r[1], rest = r[0] % r[1], next = t[0] - quotient * t[1];
        r[0] = r[1], r[1] = rest;
        t[0] = t[1], t[1] = next;
    }
    *numerator = t[1] < 0 ? -r[1] : r[1];
    return labs(t[1]) <= MOST_HEIGHT ? labs(t[1]) : 0;
}

bool fit_relation(int64_t *coefficients, const fit_t *fit)
{
    const modulus_t *m = &fit->field->word;
    const uint64_t *residues = fit->basis[fit->rank] + fit->rows;
    int64_t common = 1;
    for (size_t i = 0; i < fit->count; i++) {
        const int64_t more =
            find_fraction(&coefficients[i], mod_mul(residues[i], (uint64_t)common, m), m->p);
        if (more == 0 || (common *= more) > MOST_COEFFICIENT)
            return false;
        for (size_t j = 0; j < i; j++) {
            if (labs(coefficients[j] *= more) > MOST_COEFFICIENT)
                return false;
        }
    }
    return true;
}

double fit_column_ns(const fit_t *fit)
{
    return 500 + (double)((fit->rank + 10) * (fit->rows + fit->count));
}

double relation_bits(const int64_t *coefficients, size_t count)
{
    double bits = 0;
    for (size_t i = 0; i < count; i++)
        bits += coefficients[i] ? integer_bits((double)coefficients[i]) : ZERO_BITS;
    return bits;
}
