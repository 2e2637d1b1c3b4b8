#include "guess/equations/lift.h"

#include <flint/fmpz_vec.h>

#include "base/util.h"

#define SPARE_BITS 24 /* by which a fraction must be smaller than one that chance would give */
#define MOST_UNLUCKY_PRIMES 4

typedef struct {
    const equation_t *shape;
    size_t count; /* of coefficients, row by row */
    fmpz *residues;
    fmpz_t modulus;
    work_t *work;
} lift_t;

static bool combine(lift_t *l, const equation_t *image)
{
    const size_t width = l->shape->degree + 1;
    const modulus_t *m = &image->rows->field->word;
    if (!work_spend(l->work, (double)l->count * (60 + (double)fmpz_bits(l->modulus) / 16)) ||
        !work_reserve(l->work, 32 * (double)l->count))
        return false;
    const uint64_t inverse = mod_pow(fmpz_fdiv_ui(l->modulus, m->p), m->p - 2, m);
    for (size_t i = 0; i < l->count; i++) {
        const vec_t *row = &image->rows[i / width];
        uint64_t value = i % width < row->length ? row->words[i % width] : 0;
        value = mod_sub(value, fmpz_fdiv_ui(&l->residues[i], m->p), m->p);
        fmpz_addmul_ui(&l->residues[i], l->modulus, mod_mul(value, inverse, m));
    }
    fmpz_mul_ui(l->modulus, l->modulus, m->p);
    return true;
}

/* Multiplies the denominator by what it lacks for this residue, if that is plainly small. */
static bool widen(fmpz_t denominator, const fmpz_t residue, const fmpz_t modulus)
{
    fmpz_t scaled;
    fmpq_t fraction;
    fmpz_init(scaled);
    fmpq_init(fraction);
    fmpz_mul(scaled, residue, denominator);
    fmpz_smod(scaled, scaled, modulus);
    bool small = fmpz_bits(scaled) + SPARE_BITS < fmpz_bits(modulus);
    fmpz_mod(scaled, scaled, modulus);
    if (!small && fmpq_reconstruct_fmpz(fraction, scaled, modulus)) {
        fmpz_mul(denominator, denominator, fmpq_denref(fraction));
        small = fmpz_bits(fmpq_numref(fraction)) + fmpz_bits(denominator) + SPARE_BITS <
                fmpz_bits(modulus);
    }
    fmpz_clear(scaled);
    fmpq_clear(fraction);
    return small;
}

/* The last coefficient is 1, so the least common denominator leaves no common factor. */
static bool reconstruct(equation_t *e, const lift_t *l, const field_t *field)
{
    const size_t width = l->shape->degree + 1;
    fmpz_t denominator;
    fmpz_init_set_ui(denominator, 1);
    bool ok = true, found = true;
    for (size_t i = 0; ok && found && i < l->count; i++) {
        found = widen(denominator, &l->residues[i], l->modulus);
        ok = work_spend(l->work, 10 * (double)fmpz_bits(l->modulus));
    }
    if (ok && found) {
        *e = *l->shape;
        e->rows = vecs_new(e->order + 1, field);
    }
    for (size_t i = 0; e->rows && i < l->count; i++) {
        vec_t *row = &e->rows[i / width];
        vec_resize(row, i % width + 1);
        fmpz *c = fmpq_numref(vec_rational(row, i % width));
        fmpz_mul(c, &l->residues[i], denominator);
        fmpz_smod(c, c, l->modulus);
        vec_trim(row);
    }
    fmpz_clear(denominator);
    return ok;
}

static bool add_prime(bool *lucky, lift_t *l, reduction_t *r, size_t fixing, const vec_t *terms)
{
    const equation_t *shape = l->shape;
    const size_t mark = l->work->reserved;
    equation_t image = {0};
    relation_t relation;
    hermite_t h = {shape->kind, shape->first_index, &r->terms, &r->multiplier, NULL, 0};
    bool ok = reduction_open(r, terms, size_min(fixing + shape->order, terms->length), l->work) &&
              hermite_solve(&relation, &image, &h, (shape_t){shape->order, shape->degree, fixing});
    *lucky = image.rows && image.rows[image.order].length == shape->rows[image.order].length;
    work_release_to(l->work, mark);
    ok = ok && (!*lucky || combine(l, &image));
    equation_clear(&image);
    hermite_clear(&h);
    return ok;
}

bool lift_equation(equation_t *e, const equation_t *image, size_t fixing, const reduction_t *first,
                   const vec_t *terms, work_t *work)
{
    const size_t count = (image->order + 1) * (image->degree + 1);
    lift_t l = {image, count, _fmpz_vec_init((slong)count), {1}, work};
    reduction_t r = {.prime = first->prime};
    size_t unlucky = 0;
    bool ok = combine(&l, image);
    for (size_t primes = 1, next_try = 1; ok && !e->rows && unlucky < MOST_UNLUCKY_PRIMES;
         primes++) {
        bool lucky = true;
        if (primes == next_try) {
            ok = reconstruct(e, &l, terms->field);
            next_try += 1 + primes / 4;
        }
        ok = ok && (e->rows || add_prime(&lucky, &l, &r, fixing, terms));
        unlucky += !lucky;
    }
    reduction_clear(&r);
    _fmpz_vec_clear(l.residues, (slong)count);
    fmpz_clear(l.modulus);
    return ok;
}
