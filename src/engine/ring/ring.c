#include "engine/ring/ring.h"

#include <flint/fmpz_factor.h>
#include <flint/ulong_extras.h>

#include "base/util.h"
#include "engine/ring/reeds_sloane.h"
#include "engine/scalar/massey.h"
#include "field/element.h"
#include "field/open.h"
#include "poly/poly.h"

#define TRIAL_PRIMES 2000

/* Modulo a power of one base. A first power goes to the fast engine, for as long as it is a field
 * to all appearances. */
typedef struct part {
    field_t field;
    vec_t terms;
    bool is_fast;
    union {
        massey_t fast;
        reeds_sloane_t general;
    };
} part_t;

void ring_init(ring_t *state, const field_t *ring)
{
    *state = (ring_t){.ring = ring};
}

static void part_free(part_t *part)
{
    if (part->is_fast)
        massey_clear(&part->fast);
    else
        reeds_sloane_clear(&part->general);
    vec_clear(&part->terms);
    field_clear(&part->field);
    free(part);
}

void ring_clear(ring_t *state)
{
    for (size_t i = 0; i < state->count; i++)
        part_free(state->parts[i]);
    free((void *)state->parts);
}

static size_t part_bytes(const part_t *part)
{
    return sizeof *part + field_bytes(&part->field) + vec_bytes(&part->terms) +
           (part->is_fast ? massey_bytes(&part->fast) : reeds_sloane_bytes(&part->general));
}

size_t ring_bytes(const ring_t *state)
{
    size_t bytes = 0;
    for (size_t i = 0; i < state->count; i++)
        bytes += part_bytes(state->parts[i]);
    return bytes;
}

static void add_part(ring_t *state, const fmpz_t base, size_t exponent)
{
    part_t *part = mem_zeroed(1, sizeof *part);
    fmpz_t power;
    fmpz_init(power);
    fmpz_pow_ui(power, base, exponent);
    field_init_residues(&part->field, power, state->ring->kernel);
    fmpz_clear(power);
    part->terms = vec_empty(&part->field);
    part->is_fast = exponent == 1;
    if (part->is_fast)
        massey_init(&part->fast, &part->field);
    else
        reeds_sloane_init(&part->general, &part->field, base, exponent);
    state->parts = (part_t **)mem_resize((void *)state->parts, state->count + 1, sizeof(part_t *));
    state->parts[state->count++] = part;
}

/* For n^exponent. A word is factored completely. */
static void add_parts(ring_t *state, const fmpz_t n, size_t exponent)
{
    fmpz_t rest, prime;
    fmpz_init_set(rest, n);
    fmpz_init(prime);
    for (ulong i = 0, p = 2; i < TRIAL_PRIMES && !fmpz_abs_fits_ui(rest);
         i++, p = n_nextprime(p, 1)) {
        fmpz_set_ui(prime, p);
        size_t times = (size_t)fmpz_remove(rest, rest, prime);
        if (times > 0)
            add_part(state, prime, times * exponent);
    }
    for (int times; !fmpz_abs_fits_ui(rest) && (times = fmpz_is_perfect_power(prime, rest)) > 1;
         fmpz_swap(rest, prime))
        exponent *= (size_t)times;
    n_factor_t found;
    n_factor_init(&found);
    if (!fmpz_abs_fits_ui(rest))
        add_part(state, rest, exponent);
    else if (!fmpz_is_one(rest))
        n_factor(&found, fmpz_get_ui(rest), 1);
    for (int i = 0; i < found.num; i++) {
        fmpz_set_ui(prime, found.p[i]);
        add_part(state, prime, (size_t)found.exp[i] * exponent);
    }
    fmpz_clear(rest);
    fmpz_clear(prime);
}

/* Replaces part i, whose base has a proper divisor, by coprime ones that begin anew. */
static void split_part(ring_t *state, size_t i)
{
    part_t *part = state->parts[i];
    reeds_sloane_t *old = &part->general;
    state->parts[i] = state->parts[--state->count];
    fmpz_factor_t both, coprime;
    fmpz_factor_init(both);
    fmpz_factor_init(coprime);
    fmpz_divexact(old->base, old->base, old->divisor);
    _fmpz_factor_append(both, old->divisor, 1);
    _fmpz_factor_append(both, old->base, 1);
    fmpz_factor_refine(coprime, both);
    for (slong j = 0; j < coprime->num; j++)
        add_parts(state, coprime->p + j, coprime->exp[j] * old->exponent);
    fmpz_factor_clear(both);
    fmpz_factor_clear(coprime);
    part_free(part);
}

static bool reduce_terms(part_t *part, const vec_t *terms, work_t *work)
{
    const size_t step = 4096;
    const double each_ns = terms->field->limbs == 1 ? 5 : 100 * (double)terms->field->limbs;
    while (part->terms.length < terms->length) {
        size_t count = size_min(step, terms->length - part->terms.length);
        if (!work_spend(work, each_ns * (double)count) ||
            !work_reserve(work, 1.5 * field_vector_bytes(&part->field, (double)count)))
            return false;
        elements_convert(&part->terms, terms, part->terms.length, count);
    }
    return true;
}

/* The fast engine tells only that there is a divisor of zero, and the general one finds it. */
static bool advance_part(part_t *part, const vec_t *terms, work_t *work)
{
    if (!reduce_terms(part, terms, work))
        return false;
    if (part->is_fast && massey_advance(&part->fast, &part->terms, work))
        return true;
    if (part->is_fast && work->problem.code != INVALID_FIELD)
        return false;
    if (part->is_fast) {
        massey_clear(&part->fast);
        part->is_fast = false;
        reeds_sloane_init(&part->general, &part->field, part->field.order, 1);
    }
    return reeds_sloane_advance(&part->general, &part->terms, work);
}

bool ring_advance(ring_t *state, const vec_t *terms, work_t *work)
{
    const double limbs = (double)state->ring->limbs;
    if (state->count == 0 && !work_spend(work, 5e4 + 2e3 * limbs * limbs * limbs))
        return false;
    if (state->count == 0)
        add_parts(state, state->ring->order, 1);
    size_t degree = 0;
    for (size_t i = 0; i < state->count;) {
        part_t *part = state->parts[i];
        size_t mark = work->reserved, before = part_bytes(part);
        bool ok = advance_part(part, terms, work);
        work_release_to(work, mark);
        if (!ok || !work_reserve(work, (double)size_minus(part_bytes(part), before)))
            return false;
        if (!part->is_fast && !fmpz_is_zero(part->general.divisor)) {
            split_part(state, i);
            continue;
        }
        degree = size_max(degree, part->is_fast ? part->fast.degree : part->general.degree);
        i++;
    }
    state->length = terms->length;
    state->degree = degree;
    return true;
}

/* The number that is 1 modulo this part and 0 modulo the others. */
static void idempotent(vec_t *out, const part_t *part)
{
    fmpq_t value;
    fmpz_t others;
    fmpq_init(value);
    fmpz_init(others);
    fmpz_divexact(others, out->field->order, part->field.order);
    fmpz_invmod(fmpq_numref(value), others, part->field.order);
    fmpz_mul(fmpq_numref(value), fmpq_numref(value), others);
    vec_resize(out, 1);
    vec_set(out, 0, value);
    fmpq_clear(value);
    fmpz_clear(others);
}

bool ring_connection(vec_t *connection, ring_t *state, work_t *work)
{
    vec_t widened = vec_empty(state->ring), factor = vec_empty(state->ring);
    const double count = (double)state->degree + 1;
    bool ok = work_reserve(work, field_vector_bytes(state->ring, 3 * count));
    vec_resize(connection, 0);
    for (size_t i = 0; ok && i < state->count; i++) {
        part_t *part = state->parts[i];
        ok = work_spend(work, count * (5 + field_multiply_ns(state->ring))) &&
             (!part->is_fast || massey_settle(&part->fast, work));
        const vec_t *own =
            part->is_fast ? &part->fast.current : reeds_sloane_connection(&part->general);
        vec_resize(&widened, 0);
        elements_convert(&widened, own, 0, ok ? own->length : 0);
        idempotent(&factor, part);
        poly_add_multiple(connection, &widened, 0, &factor, 0);
    }
    vec_clear(&widened);
    vec_clear(&factor);
    return ok;
}

void ring_profile(profile_t *profile, const ring_t *state)
{
    for (size_t i = 0; i < state->count; i++) {
        const part_t *part = state->parts[i];
        profile_t own = {0};
        if (part->is_fast)
            profile_from_jumps(&own, &part->fast.jumps);
        profile_merge(profile, part->is_fast ? &own : &part->general.profile);
        profile_clear(&own);
    }
}
