#include "engine/ring/reeds_sloane.h"

#include "base/util.h"
#include "field/scalar.h"
#include "poly/poly.h"

/* After this many terms that fit, the next are checked by a product. */
#define LIKELY_RUN 64
#define LEAST_CHECK 16384

typedef struct pair {
    vec_t a;
    size_t length;
    size_t valuation; /* of a current's a(0) */
    /* A miss is `unit` times q^missed, or `missed` is e. A mender holds -1 over its unit. */
    fmpz_t unit;
    size_t missed;
    size_t born; /* a mender stands for x^(n - born) times this pair */
    bool kept;   /* a current that is about to become a mender */
} pair_t;

static pair_t *add_pair(pairs_t *pairs, pair_t pair)
{
    if (pairs->count % 8 == 0)
        pairs->all = mem_resize(pairs->all, pairs->count + 8, sizeof pair);
    pairs->all[pairs->count] = pair;
    return &pairs->all[pairs->count++];
}

/* Leaves it owning nothing. */
static pair_t move_out(pair_t *pair)
{
    pair_t moved = *pair;
    pair->a = vec_empty(moved.a.field);
    *pair->unit = 0;
    return moved;
}

static void replace_pairs(pairs_t *pairs, pairs_t fresh)
{
    for (size_t i = 0; i < pairs->count; i++) {
        vec_clear(&pairs->all[i].a);
        fmpz_clear(pairs->all[i].unit);
    }
    free(pairs->all);
    *pairs = fresh;
}

/* The first mender is (0, 1): it mends any miss by making b longer. */
void reeds_sloane_init(reeds_sloane_t *state, const field_t *ring, const fmpz_t base,
                       size_t exponent)
{
    *state = (reeds_sloane_t){.ring = ring, .exponent = exponent};
    fmpz_set(state->base, base);
    poly_monomial(&add_pair(&state->currents, (pair_t){.a = vec_empty(ring)})->a, 0);
    add_pair(&state->menders, (pair_t){.a = vec_empty(ring), .length = 1});
}

void reeds_sloane_clear(reeds_sloane_t *state)
{
    replace_pairs(&state->currents, (pairs_t){0});
    replace_pairs(&state->menders, (pairs_t){0});
    profile_clear(&state->profile);
    fmpz_clear(state->base);
    fmpz_clear(state->divisor);
}

static size_t pairs_bytes(const pairs_t *pairs)
{
    size_t bytes = 0;
    for (size_t i = 0; i < pairs->count; i++)
        bytes += 2 * sizeof(pair_t) + vec_bytes(&pairs->all[i].a);
    return bytes;
}

size_t reeds_sloane_bytes(const reeds_sloane_t *state)
{
    return pairs_bytes(&state->currents) + pairs_bytes(&state->menders) +
           2 * sizeof(rise_t) * state->profile.count;
}

const vec_t *reeds_sloane_connection(const reeds_sloane_t *state)
{
    return &state->currents.all[0].a;
}

/* Returns whether it misses. */
static bool find_miss(pair_t *current, reeds_sloane_t *state, const vec_t *terms)
{
    const vec_t *a = &current->a;
    uint64_t miss[FIELD_MAX_LIMBS];
    scalars_dot_reversed(miss, a->words, vec_at(terms, state->length + 1 - a->length), a->length,
                         state->ring);
    current->missed = state->exponent;
    current->kept = false;
    if (scalar_is_zero(miss, state->ring))
        return false;
    fmpz_set_ui_array(current->unit, miss, (slong)state->ring->limbs);
    current->missed = (size_t)fmpz_remove(current->unit, current->unit, state->base);
    if (fmpz_is_zero(state->divisor)) {
        fmpz_gcd(state->divisor, current->unit, state->base);
        if (fmpz_is_one(state->divisor))
            fmpz_zero(state->divisor);
    }
    return true;
}

static size_t mender_length(const pair_t *mender, const reeds_sloane_t *state)
{
    return mender->length + state->length - mender->born;
}

/* Of the pairs shorter than `longest`, the shortest of those that miss by the least valuation.
 * An old mender is preferred, since it need not be copied. */
static pair_t *next_mender(const reeds_sloane_t *state, size_t longest)
{
    pair_t *best = NULL;
    size_t best_length = longest, best_missed = state->exponent;
    for (size_t i = 0; i < state->menders.count + state->currents.count; i++) {
        bool old = i < state->menders.count;
        pair_t *pair =
            old ? &state->menders.all[i] : &state->currents.all[i - state->menders.count];
        size_t length = old ? mender_length(pair, state) : pair->length;
        if (length < longest && (pair->missed < best_missed ||
                                 (best && pair->missed == best_missed && length < best_length))) {
            best = pair;
            best_length = length;
            best_missed = pair->missed;
        }
    }
    return best;
}

static void mark_kept(reeds_sloane_t *state)
{
    for (size_t i = 0; i < state->menders.count; i++)
        state->menders.all[i].kept = false;
    size_t longest = SIZE_MAX;
    for (pair_t *pair; (pair = next_mender(state, longest));) {
        pair->kept = true;
        bool old = pair >= state->menders.all && pair < state->menders.all + state->menders.count;
        longest = old ? mender_length(pair, state) : pair->length;
    }
}

/* a += factor q^power x^shift b. `factor` is overwritten. */
static void add_scaled(vec_t *a, const vec_t *b, size_t shift, fmpz_t factor, size_t power,
                       const reeds_sloane_t *state)
{
    uint64_t c[FIELD_MAX_LIMBS];
    fmpz_t scale;
    fmpz_init(scale);
    fmpz_pow_ui(scale, state->base, power);
    fmpz_mul(factor, factor, scale);
    fmpz_mod(factor, factor, state->ring->order);
    fmpz_get_ui_array(c, (slong)state->ring->limbs, factor);
    fmpz_clear(scale);
    vec_resize(a, size_max(a->length, shift + b->length));
    state->ring->arithmetic->addmul(vec_at(a, shift), b->words, b->length, c, state->ring);
}

/* Adds q^t times a current, mended, unless that is no shorter than the last one added. `mender` is
 * NULL if the multiple does not miss. */
static void add_mended(pairs_t *next, pair_t *current, size_t t, const pair_t *mender,
                       const reeds_sloane_t *state)
{
    size_t length = size_max(current->length, mender ? mender_length(mender, state) : 0);
    if (next->count > 0 && length >= next->all[next->count - 1].length)
        return;
    vec_t *a = &add_pair(next, (pair_t){vec_empty(state->ring), length,
                                        .valuation = current->valuation + t})
                    ->a;
    fmpz_t factor;
    fmpz_init_set_ui(factor, 1);
    if (t > 0)
        add_scaled(a, &current->a, 0, factor, t, state);
    else if (!current->kept && length == current->length) /* no shorter multiple will need it */
        vec_swap(a, &current->a);
    else
        poly_set(a, &current->a);
    if (mender && mender->a.length > 0) {
        fmpz_mul(factor, current->unit, mender->unit);
        add_scaled(a, &mender->a, state->length - mender->born, factor,
                   current->missed + t - mender->missed, state);
    }
    vec_trim(a);
    fmpz_clear(factor);
}

/* The multiples by q^t that this current stands for get shorter only where a mender begins. */
static void mend_multiples(pairs_t *next, pair_t *current, size_t span, const reeds_sloane_t *state)
{
    const pairs_t *menders = &state->menders;
    const size_t missed = current->missed;
    for (size_t j = 0; j < menders->count && missed < state->exponent; j++) {
        size_t end = j + 1 < menders->count ? menders->all[j + 1].missed : state->exponent;
        size_t t = size_minus(menders->all[j].missed, missed);
        if (end > missed && t < span)
            add_mended(next, current, t, &menders->all[j], state);
    }
    if (state->exponent - missed < span)
        add_mended(next, current, state->exponent - missed, NULL, state);
}

static pairs_t gather_menders(reeds_sloane_t *state)
{
    pairs_t next = {0};
    for (size_t i = 0; i < state->menders.count + state->currents.count; i++) {
        bool old = i < state->menders.count;
        pair_t *pair =
            old ? &state->menders.all[i] : &state->currents.all[i - state->menders.count];
        if (!pair->kept)
            continue;
        if (!old) {
            pair->born = state->length;
            fmpz_invmod(pair->unit, pair->unit, state->ring->order);
            fmpz_neg(pair->unit, pair->unit);
        }
        pair_t *added = add_pair(&next, move_out(pair));
        for (const pair_t moved = *added; added > next.all && added[-1].missed > moved.missed;
             added--) {
            added[0] = added[-1];
            added[-1] = moved;
        }
    }
    return next;
}

static void take_step(reeds_sloane_t *state, const vec_t *terms)
{
    pairs_t *currents = &state->currents, next = {0};
    bool misses = false;
    for (size_t i = 0; i < currents->count; i++)
        misses |= find_miss(&currents->all[i], state, terms);
    if (!fmpz_is_zero(state->divisor))
        return;
    if (misses) {
        mark_kept(state);
        for (size_t i = 0; i < currents->count; i++) {
            size_t end = i + 1 < currents->count ? currents->all[i + 1].valuation : state->exponent;
            mend_multiples(&next, &currents->all[i], end - currents->all[i].valuation, state);
        }
        replace_pairs(&state->menders, gather_menders(state));
        replace_pairs(currents, next);
        state->degree = currents->all[0].length;
    }
    state->fitted = misses ? 0 : state->fitted + 1;
    state->length++;
    if (state->degree > 0)
        profile_add(&state->profile, state->length, state->degree);
}

/* Passes over terms that every current fits. */
static bool check_terms(reeds_sloane_t *state, const vec_t *terms, multiplier_t *m)
{
    size_t count = size_min(terms->length - state->length,
                            size_max(size_min(8 * state->degree, 8 * state->fitted), LEAST_CHECK));
    size_t fitting = count;
    vec_t misses = vec_empty(state->ring);
    bool ok = true;
    for (size_t i = 0; ok && i < state->currents.count; i++) {
        ok = poly_multiply_window(&misses, &state->currents.all[i].a, terms, state->length, fitting,
                                  m);
        fitting = misses.length ? vec_leading_zeros(&misses) : fitting;
    }
    vec_clear(&misses);
    state->length += ok ? fitting : 0;
    state->fitted = fitting == count ? state->fitted + count : 0;
    return ok;
}

bool reeds_sloane_advance(reeds_sloane_t *state, const vec_t *terms, work_t *work)
{
    multiplier_t m;
    multiplier_init(&m, state->ring, work);
    const size_t mark = work->reserved;
    bool ok = true;
    while (ok && state->length < terms->length && fmpz_is_zero(state->divisor)) {
        work_release_to(work, mark);
        if (state->fitted >= LIKELY_RUN && terms->length - state->length >= LIKELY_RUN) {
            ok = check_terms(state, terms, &m);
            continue;
        }
        double elements = 3 * (double)(state->currents.count * (state->degree + 1));
        ok = work_spend(work, 400 + 0.3 * elements * field_multiply_ns(state->ring)) &&
             work_reserve(work, 2 * (double)reeds_sloane_bytes(state));
        if (ok)
            take_step(state, terms);
    }
    work_release_to(work, mark);
    multiplier_clear(&m);
    return ok;
}
