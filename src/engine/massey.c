#include "engine/massey.h"

#include "base/util.h"
#include "engine/steps.h"
#include "field/scalar.h"
#include "poly/poly.h"

/* In a word field a step costs a dot and an addmul of length L. That beats the transforms of a
 * chunk for a few terms at any degree, and for any number of terms at a small degree. */
#define SHORT_BATCH 32
#define SHORT_DEGREE 100
/* After this many terms that fit, the next are checked before any are stepped through. */
#define LIKELY_SURPLUS 32
#define LEAST_CHECK 16384
/* Applying steps costs O(L) however few they are, so they are saved up to this share of L. */
#define UNAPPLIED_SHARE 6

/* The steps since the column (C, x^shift B) was last up to date, and its residuals for them. */
typedef struct unapplied {
    vec_t column[2], residuals[2], matrix[4];
    size_t steps;
} unapplied_t;

static void unapplied_free(unapplied_t *u)
{
    if (!u)
        return;
    vecs_clear(u->column, 2);
    vecs_clear(u->residuals, 2);
    vecs_clear(u->matrix, 4);
    free(u);
}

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
    const unapplied_t *u = state->unapplied;
    size_t bytes = vec_bytes(&state->current) + vec_bytes(&state->previous) +
                   vec_bytes(&state->miss) + vec_bytes(&state->jumps);
    for (size_t i = 0; u && i < 2; i++)
        bytes += vec_bytes(&u->column[i]) + vec_bytes(&u->residuals[i]) + vec_bytes(&u->matrix[i]) +
                 vec_bytes(&u->matrix[i + 2]);
    return bytes;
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

static void begin_unapplied(massey_t *state, const field_t *field)
{
    unapplied_t *u = state->unapplied = mem_zeroed(1, sizeof *u);
    vecs_init(u->column, 2, field);
    vecs_init(u->residuals, 2, field);
    vecs_init(u->matrix, 4, field);
    vec_swap(&u->column[0], &state->current);
    poly_shift(&u->column[1], &state->previous, state->shift);
    vec_clear(&state->previous);
    poly_monomial(&u->matrix[0], 0);
    poly_monomial(&u->matrix[3], 0);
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
    bool ok = product_compute(m, (product_t){.out = next,
                                             .a = u->matrix,
                                             .x = u->column,
                                             .rows = 2,
                                             .inner = 2,
                                             .columns = 1,
                                             .count = state->length + 2});
    if (ok) {
        adopt_column(state, &next[0], &next[1]);
        unapplied_free(u);
        state->unapplied = NULL;
    }
    vecs_clear(next, 2);
    return ok;
}

/* Takes `count` steps after those that are unapplied, given the column's residuals for them. */
static bool extend(unapplied_t *u, const vec_t fresh[2], size_t count, walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    vec_t held[10], *carried = held, *latest = held + 2, *joined = held + 6;
    vecs_init(held, COUNT_OF(held), m->field);
    for (size_t i = 0; i < 2; i++) {
        vec_resize(&u->residuals[i], u->steps);
        vec_append(&u->residuals[i], &fresh[i], 0, count);
    }
    size_t total = u->steps + count;
    bool ok = u->steps == 0 ? steps_take(joined, fresh, count, walk)
                            : product_compute(m, (product_t){.out = carried,
                                                             .a = u->matrix,
                                                             .x = u->residuals,
                                                             .rows = 2,
                                                             .inner = 2,
                                                             .columns = 1,
                                                             .from = u->steps,
                                                             .count = count}) &&
                                  steps_take(latest, carried, count, walk) &&
                                  product_compute(m, (product_t){.out = joined,
                                                                 .a = latest,
                                                                 .x = u->matrix,
                                                                 .rows = 2,
                                                                 .inner = 2,
                                                                 .columns = 2,
                                                                 .count = total + 1});
    for (size_t i = 0; ok && i < 4; i++)
        vec_swap(&u->matrix[i], &joined[i]);
    u->steps = ok ? total : u->steps;
    vecs_clear(held, COUNT_OF(held));
    return ok;
}

/* Chunks grow with the degree. So their cost is a geometric series, and a recurrence that is found
 * early is noticed early. */
static bool take_chunk(massey_t *state, const vec_t *terms, multiplier_t *m)
{
    size_t count =
        size_min(terms->length - state->length, steps_round_count(m->field, 3 * state->degree));
    double elements =
        10 * (double)count + (state->unapplied ? 0 : 2 * (double)mended_length(state));
    if (!work_reserve(m->work, field_vector_bytes(m->field, elements)))
        return false;
    if (!state->unapplied)
        begin_unapplied(state, m->field);
    vec_t fresh[2];
    vecs_init(fresh, 2, m->field);
    vec_resize(&state->jumps, state->length + count);
    walk_t walk = {state->length, state->degree, {0}, state->jumps.words, m};
    words_copy(walk.miss, state->miss.words, m->field->limbs);

    bool ok = product_compute(m, (product_t){.out = fresh,
                                             .a = state->unapplied->column,
                                             .x = terms,
                                             .rows = 2,
                                             .inner = 1,
                                             .columns = 1,
                                             .from = state->length,
                                             .count = count}) &&
              extend(state->unapplied, fresh, count, &walk);
    vecs_clear(fresh, 2);
    if (!ok)
        return false;
    words_copy(state->miss.words, walk.miss, m->field->limbs);
    state->length = walk.length;
    state->degree = walk.degree;
    if (m->field->is_ring && !check_units(state, m->work))
        return false;
    return state->unapplied->steps * UNAPPLIED_SHARE <= state->degree || settle(state, m);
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
    vec_t held[6], *residuals = held, *matrix = held + 2;
    vecs_init(held, COUNT_OF(held), m->field);
    vec_assign(&residuals[0], terms, 0, count);
    poly_shift(&residuals[1], &residuals[0], 1);
    vec_resize(&state->jumps, count);
    walk_t walk = {0, 0, {1}, state->jumps.words, m};
    const bool ok = steps_take(matrix, residuals, count, &walk);
    if (ok) {
        for (size_t row = 0; row < 4; row += 2) {
            poly_shift(&matrix[row + 1], &matrix[row + 1], 1);
            poly_add(&matrix[row], &matrix[row + 1]);
        }
        *state->miss.words = *walk.miss;
        state->length = walk.length;
        state->degree = walk.degree;
        adopt_column(state, &matrix[0], &matrix[2]);
    }
    vecs_clear(held, COUNT_OF(held));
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
    return (left * UNAPPLIED_SHARE <= state->degree || settle(state, m)) &&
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
