#include <flint/fmpz_mat.h>

#include "support.h"

static void get_term(fmpz_t out, const vec_t *v, size_t i)
{
    fmpq_t value;
    fmpq_init(value);
    vec_get(value, v, i);
    fmpz_set(out, fmpq_numref(value));
    fmpq_clear(value);
}

/* The index in Z^width of the lattice of the first shifts of the terms, and of m. */
static void lattice_index(fmpz_t index, const vec_t *terms, size_t shifts, size_t width)
{
    fmpz_mat_t rows;
    fmpz_mat_init(rows, (slong)(shifts + width), (slong)width);
    for (size_t j = 0; j < width; j++) {
        for (size_t i = 0; i < shifts; i++)
            get_term(fmpz_mat_entry(rows, (slong)i, (slong)j), terms, i + j);
        fmpz_set(fmpz_mat_entry(rows, (slong)(shifts + j), (slong)j), terms->field->order);
    }
    fmpz_mat_hnf_modular_eldiv(rows, terms->field->order);
    fmpz_one(index);
    for (slong j = 0; j < (slong)width; j++)
        fmpz_mul(index, index, fmpz_mat_entry(rows, j, j));
    fmpz_mat_clear(rows);
}

/* A monic polynomial of that degree fits if one more shift adds nothing to the lattice. */
static bool is_solvable(const vec_t *terms, size_t degree)
{
    fmpz_t before, after;
    fmpz_init(before);
    fmpz_init(after);
    lattice_index(before, terms, degree, terms->length - degree);
    lattice_index(after, terms, degree + 1, terms->length - degree);
    bool same = fmpz_equal(before, after);
    fmpz_clear(before);
    fmpz_clear(after);
    return same;
}

size_t ring_oracle_degree(const vec_t *terms)
{
    size_t low = 0, high = terms->length;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (is_solvable(terms, middle))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool ring_oracle_fits(const vec_t *p, const vec_t *terms)
{
    fmpz_t sum, c, term;
    fmpz_init(sum);
    fmpz_init(c);
    fmpz_init(term);
    for (size_t i = 0; fmpz_is_zero(sum) && i + p->length <= terms->length; i++) {
        for (size_t j = 0; j < p->length; j++) {
            get_term(c, p, j);
            get_term(term, terms, i + j);
            fmpz_addmul(sum, c, term);
        }
        fmpz_mod(sum, sum, terms->field->order);
    }
    bool fits = fmpz_is_zero(sum);
    fmpz_clear(sum);
    fmpz_clear(c);
    fmpz_clear(term);
    return fits;
}
