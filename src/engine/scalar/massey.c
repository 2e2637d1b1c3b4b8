#include "engine/scalar/massey.h"

#include "base/util.h"
#include "engine/scalar/unapplied.h"
#include "field/scalar.h"
#include "poly/poly.h"

/* In a word field a step costs a dot and an addmul of length L. That beats the transforms of a
 * chunk for a few terms at any degree, and for any number of terms at a small degree. */
#define SHORT_BATCH 32
#define SHORT_DEGREE 100
/* After this many terms that fit, the next are checked before any are stepped through. */
#define LIKELY_SURPLUS 32
#define LEAST_CHECK 16384

void massey_init(massey_t *state, const field_t *field)
{
    *state = (massey_t){.current = vec_empty(field),
                        .previous = vec_empty(field),
                        .shift = 1,
                        .miss = vec_empty(field),
                        .jumps = vec_empty(&field_of_bits)};
    poly_monomial(&state->current, 0);
    poly_monomial(&state->previous, 0);
    poly_monomial(&state->miss, 0);
}

void massey_clear(massey_t *state)
{
    vec_clear(&state->current);
    vec_clear(&state->previous);
    vec_clear(&state->miss);
    vec_clear(&state->jumps);
    unapplied_free(state->unapplied);
}

size_t massey_bytes(const massey_t *state)
{
    return vec_bytes(&state->current) + vec_bytes(&state->previous) + vec_bytes(&state->miss) +
           vec_bytes(&state->jumps) + unapplied_bytes(state->unapplied);
}

static size_t mended_length(const massey_t *state)
{
    return size_max(state->current.length, state->shift + state->previous.length);
}

/* `pivot` is -1 / state->miss, or 0 while that has not been needed. */
static bool mend_word(massey_t *state, uint64_t miss, uint64_t *pivot, vec_t *spare, work_t *work)
{
    const field_t *field = state->current.field;
    vec_t *c = &state->current, *b = &state->previous;
    bool jump = 2 * state->degree <= state->length;
    if (!work_reserve(work, 24 * (double)(mended_length(state) - c->length)))
        return false;
    if (jump)
        poly_set(spare, c);
    if (*pivot == 0)
        field->arithmetic->negated_inverse(pivot, state->miss.words, field);
    vec_resize(c, mended_length(state));
    field->kernel->residue->addmul(c->words + state->shift, b->words, b->length,
                                   mod_mul(miss, *pivot, &field->word), &field->word);
    vec_trim(c);
    if (jump) {
        vec_swap(b, spare);
        *state->miss.words = miss;
        *pivot = 0;
        state->shift = 0;
        state->degree = state->length + 1 - state->degree;
        state->jumps.words[state->length / 64] |= (uint64_t)1 << state->length % 64;
    }
    return true;
}

static bool take_short_steps(massey_t *state, const vec_t *terms, size_t count, work_t *work)
{
    const field_t *field = terms->field;
    const vec_t *c = &state->current;
    if (!work_spend(work, (double)count * (100 + (double)c->length)) ||
        !work_reserve(work, (double)vec_bytes(c)))
        return false;
    vec_t spare = vec_empty(field);
    uint64_t pivot = 0;
    vec_resize(&state->jumps, state->length + count);
    for (; count > 0; count--, state->length++, state->shift++) {
        const uint64_t *recent = terms->words + state->length + 1 - c->length;
        uint64_t miss =
            field->kernel->residue->dot_reversed(c->words, recent, c->length, &field->word);
        if (miss != 0 && !mend_word(state, miss, &pivot, &spare, work))
            break;
    }
    vec_clear(&spare);
    return count == 0;
}

/* Takes out the factors that the steps put on C and on B. */
static void normalise(massey_t *state)
{
    const field_t *field = state->miss.field;
    if (field->kind == FIELD_BINARY)
        return;
    uint64_t inverse[FIELD_MAX_LIMBS];
    scalar_invert(inverse, state->current.words, field);
    scalars_scale(state->current.words, state->current.length, inverse, field);
    scalar_invert(inverse, state->previous.words, field);
    scalars_scale(state->previous.words, state->previous.length, inverse, field);
    scalar_multiply(state->miss.words, state->miss.words, inverse, field);
}

static void adopt_column(massey_t *state, vec_t *c, const vec_t *shifted_b)
{
    state->shift = vec_leading_zeros(shifted_b);
    vec_swap(&state->current, c);
    vec_assign(&state->previous, shifted_b, state->shift, shifted_b->length - state->shift);
    normalise(state);
}

/* A non-unit that was ever divided by is a factor of the last miss, or of what C is scaled by. */
static bool check_units(const massey_t *state, work_t *work)
{
    const field_t *field = state->miss.field;
    const vec_t *scale = &state->unapplied->matrix[0];
    uint64_t both[FIELD_MAX_LIMBS] = {0};
    if (scale->length > 0) {
        scalar_multiply(both, scale->words, state->miss.words, field);
        scalar_invert(both, both, field);
    }
    return !scalar_is_zero(both, field) || fail(work, INVALID_FIELD, "a divisor of zero was met");
}

static bool settle(massey_t *state, multiplier_t *m)
{
    unapplied_t *u = state->unapplied;
    if (!u)
        return true;
    vec_t next[2];
    vecs_init(next, 2, m->field);
    bool ok = unapplied_apply(next, u, m);
    if (ok) {
        adopt_column(state, &next[0], &next[1]);
        unapplied_free(u);
        state->unapplied = NULL;
    }
    vecs_clear(next, 2);
    return ok;
}

/* Whether the unapplied steps are too many to take more. Their residuals are then dropped. */
static bool is_due(const massey_t *state)
{
    return state->unapplied && state->unapplied->steps * UNAPPLIED_SHARE > state->degree;
}

/* Chunks grow with the degree. So their cost is a geometric series, and a recurrence that is found
 * early is noticed early. */
static bool take_chunk(massey_t *state, const vec_t *terms, multiplier_t *m)
{
    size_t count =
        size_min(terms->length - state->length, steps_round_count(m->field, 3 * state->degree));
    double elements = 10 * (double)count + (double)state->degree / 2 +
                      (state->unapplied ? 0 : 2 * (double)mended_length(state));
    if (!work_reserve(m->work, field_vector_bytes(m->field, elements)))
        return false;
    if (!state->unapplied)
        state->unapplied = unapplied_new(&state->current, &state->previous, state->shift);
    vec_resize(&state->jumps, state->length + count);
    walk_t walk = {state->length, state->degree, {0}, state->jumps.words, m};
    words_copy(walk.miss, state->miss.words, m->field->limbs);

    if (!unapplied_extend(state->unapplied, terms, count, &walk))
        return false;
    words_copy(state->miss.words, walk.miss, m->field->limbs);
    state->length = walk.length;
    state->degree = walk.degree;
    if (m->field->is_ring && !check_units(state, m->work))
        return false;
    if (!is_due(state))
        return true;
    vecs_clear(state->unapplied->residuals, 2);
    return settle(state, m);
}

/* Passes over terms that fit, with one product; at the first that does not, takes a chunk. */
static bool check_terms(massey_t *state, const vec_t *terms, multiplier_t *m)
{
    size_t count =
        size_min(terms->length - state->length, size_max(8 * state->degree, LEAST_CHECK));
    vec_t misses = vec_empty(m->field);
    bool ok = poly_multiply_window(&misses, &state->current, terms, state->length, count, m);
    size_t fitting = misses.length ? vec_leading_zeros(&misses) : count;
    vec_clear(&misses);
    if (!ok)
        return false;
    state->length += fitting;
    state->shift += fitting;
    return fitting == count || take_chunk(state, terms, m);
}

/* The first steps start from the column (1, x), so they need no product, and nothing is divided by
 * until their end. */
static bool take_first_leaf(massey_t *state, const vec_t *terms, multiplier_t *m)
{
    const size_t count = size_min(terms->length, steps_round_count(m->field, 0));
    uint64_t shifted[WORD_LEAF_STEPS + 1], one = 1;
    shifted[0] = 0;
    words_copy(shifted + 1, terms->words, count);
    const vec_t residuals[2] = {{m->field, shifted + 1, count, 0}, {m->field, shifted, count, 0}};
    vec_t matrix[4];
    vecs_init(matrix, COUNT_OF(matrix), m->field);
    vec_resize(&state->jumps, count);
    walk_t walk = {0, 0, {1}, state->jumps.words, m};
    const bool ok = steps_take(matrix, residuals, count, &walk);
    if (ok) {
        for (size_t row = 0; row < 4; row += 2) {
            poly_add_multiple(&matrix[row], &matrix[row + 1], 1, &(vec_t){m->field, &one, 1, 0}, 0);
            vec_trim(&matrix[row]);
        }
        *state->miss.words = *walk.miss;
        state->length = walk.length;
        state->degree = walk.degree;
        adopt_column(state, &matrix[0], &matrix[2]);
    }
    vecs_clear(matrix, COUNT_OF(matrix));
    return ok;
}

static bool advance_once(massey_t *state, const vec_t *terms, multiplier_t *m)
{
    size_t left = terms->length - state->length;
    bool likely = state->length >= 2 * state->degree + LIKELY_SURPLUS;
    bool few = left <= SHORT_BATCH || (!likely && state->degree < SHORT_DEGREE);
    if (m->field->kind == FIELD_WORD && !m->field->is_ring && state->length == 0 &&
        left > SHORT_BATCH / 2)
        return take_first_leaf(state, terms, m);
    if (m->field->kind == FIELD_WORD && few)
        return settle(state, m) &&
               take_short_steps(state, terms, size_min(left, SHORT_BATCH), m->work);
    if (likely)
        return settle(state, m) && check_terms(state, terms, m);
    return ((left * UNAPPLIED_SHARE <= state->degree && !is_due(state)) || settle(state, m)) &&
           take_chunk(state, terms, m);
}

bool massey_advance(massey_t *state, const vec_t *terms, work_t *work)
{
    multiplier_t m;
    multiplier_init(&m, terms->field, work);
    size_t mark = work->reserved;
    bool ok = true;
    while (ok && state->length < terms->length) {
        ok = advance_once(state, terms, &m);
        vec_resize(&state->jumps, state->length);
        work_release_to(work, mark);
    }
    multiplier_clear(&m);
    return ok;
}

bool massey_settle(massey_t *state, work_t *work)
{
    multiplier_t m;
    multiplier_init(&m, state->miss.field, work);
    bool ok = settle(state, &m);
    multiplier_clear(&m);
    return ok;
}
