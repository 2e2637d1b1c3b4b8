#include "residues/joining.h"

#include <flint/ulong_extras.h>
#include <math.h>

#include "base/util.h"
#include "field/element.h"
#include "residues/fraction.h"

/* A prime above any length, so that its multiples visit all entries, far apart. The entries' sizes
 * rise and fall smoothly, and one of the largest is then met soon. */
#define STRIDE 2654435761U

static uint64_t prime_of(const portion_t *portion)
{
    return fmpz_get_ui(portion->values->field->order);
}

static uint64_t value_of(const portion_t *portion, size_t index)
{
    return index < portion->values->length ? vec_word(portion->values, index) : 0;
}

void witness_clear(witness_t *witness)
{
    fmpz_clear(witness->residue);
    fmpz_clear(witness->modulus);
    *witness = (witness_t){0};
}

static void take_in(witness_t *w, const portion_t *portion)
{
    const uint64_t p = prime_of(portion), inverse = n_preinvert_limb(p);
    const uint64_t lack = n_submod(value_of(portion, w->index), fmpz_fdiv_ui(w->residue, p), p);
    const uint64_t scale = n_invmod(fmpz_fdiv_ui(w->modulus, p), p);
    fmpz_addmul_ui(w->residue, w->modulus, n_mulmod2_preinv(lack, scale, p, inverse));
    fmpz_mul_ui(w->modulus, w->modulus, p);
    *portion->witnessed = true;
    w->count++;
}

static bool update_witness(witness_t *w, const portion_t *portions, size_t count, size_t length,
                           work_t *work)
{
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        known += *portions[i].witnessed;
    if (known != w->count || known == 0 || w->index >= length) {
        witness_clear(w);
        fmpz_one(w->modulus);
        for (size_t i = 0; i < count; i++)
            *portions[i].witnessed = false;
    }
    for (size_t i = 0; i < count; i++) {
        if (*portions[i].witnessed)
            continue;
        if (!work_spend(work, 300 + 4 * (double)w->count))
            return false;
        take_in(w, &portions[i]);
    }
    return true;
}

static bool is_congruent(const fmpq_t value, const fmpz_t residue, const fmpz_t modulus)
{
    fmpz_t difference;
    fmpz_init_set(difference, fmpq_numref(value));
    fmpz_submul(difference, fmpq_denref(value), residue);
    const bool is = fmpz_divisible(difference, modulus);
    fmpz_clear(difference);
    return is;
}

/* On failure the entry that could not be lifted becomes the witness. */
static bool lift_others(vec_t *out, bool *fits_all, const portion_t *portions, size_t count,
                        witness_t *w, work_t *work)
{
    uint64_t *primes = mem_resize(NULL, 2 * count, sizeof *primes), *residues = primes + count;
    for (size_t i = 0; i < count; i++)
        primes[i] = prime_of(&portions[i]);
    fmpz_comb_t comb;
    fmpz_comb_temp_t scratch;
    fmpz_comb_init(comb, primes, (slong)count);
    fmpz_comb_temp_init(scratch, comb);
    fmpz_t residue = {0}, likely = {1};
    bool ok = true, found = true;
    for (size_t done = 1, at = w->index; ok && found && done < out->length; done++) {
        const fmpz *last = fmpq_denref(vec_rational(out, at));
        if (!fmpz_divisible(likely, last))
            fmpz_set(likely, last);
        at = (at + STRIDE) % out->length;
        for (size_t i = 0; i < count; i++)
            residues[i] = value_of(&portions[i], at);
        fmpz_multi_CRT_ui(residue, residues, comb, scratch, 0);
        found = fraction_find(vec_rational(out, at), residue, w->modulus, likely);
        *fits_all = *fits_all && is_congruent(vec_rational(out, at), residue, w->modulus);
        ok = work_spend(work, fraction_ns(w->modulus) / 8) &&
             work_reserve(work, (double)vec_range_bytes(out, at, 1));
        if (!found) {
            w->index = at;
            fmpz_swap(w->residue, residue);
        }
    }
    vec_resize(out, ok && found ? out->length : 0);
    fmpz_clear(residue), fmpz_clear(likely);
    fmpz_comb_temp_clear(scratch);
    fmpz_comb_clear(comb);
    free(primes);
    return ok;
}

bool portions_join(vec_t *out, bool *fits_all, const portion_t *portions, size_t count,
                   size_t length, witness_t *w, work_t *work)
{
    if (length == 0 || count == 0)
        return true;
    if (!update_witness(w, portions, count, length, work) ||
        !work_spend(work, fraction_ns(w->modulus)))
        return false;
    fmpq_t first;
    fmpq_init(first);
    const double levels = bit_length(count);
    const bool found = fraction_find(first, w->residue, w->modulus, (fmpz_t){1});
    bool ok = !found || (work_spend(work, 50 * (double)count * levels * levels) &&
                         work_reserve(work, (double)count * (200 + 32 * levels) +
                                                field_vector_bytes(out->field, (double)length)));
    if (ok && found) {
        *fits_all = is_congruent(first, w->residue, w->modulus);
        vec_resize(out, length);
        fmpq_swap(vec_rational(out, w->index), first);
        ok = lift_others(out, fits_all, portions, count, w, work);
    }
    fmpq_clear(first);
    return ok;
}

bool is_image_of(bool *is, const vec_t *image, const vec_t *lifted, work_t *work)
{
    if (!work_spend(work, 30 * (double)lifted->length + (double)vec_bytes(lifted) / 4))
        return false;
    vec_t reduced = vec_empty(image->field);
    *is = image->length >= lifted->length &&
          elements_convert(&reduced, lifted, 0, lifted->length) &&
          vec_agreement(&reduced, 0, image, 0, lifted->length) == lifted->length;
    vec_clear(&reduced);
    return true;
}

double lifted_bits(const vec_t *lifted)
{
    double bits = 0;
    for (size_t i = 0; i < lifted->length; i++)
        bits = fmax(bits, fraction_bits(vec_rational(lifted, i)));
    return bits;
}
