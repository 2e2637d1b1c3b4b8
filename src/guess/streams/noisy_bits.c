#include "guess/streams/noisy_bits.h"

#include <math.h>

#include "base/util.h"

#define MOST_STARTS 200000
#define WRONG_COST 3 /* against 1 for a bit that agrees: chance gains 40 once in 2^35 times */
#define GIVE_UP (-12)
#define CONVINCED 40
#define TRINOMIAL_BITS 16384
#define LEAST_DEVIATIONS 6.5
#define VOTING_BITS 131072
#define ROUNDS 8

/* Berlekamp and Massey's state. Bit i of `recent` is the term i before the next. */
typedef struct {
    wide_t connection, previous, recent;
    size_t order, length;
} small_t;

typedef struct {
    const vec_t *bits, *unknown;
    size_t most_order;
    size_t settled, least_open; /* the ends of windows: as in noisy_place_t, and for next time */
    bool may_change;            /* more bits could give some start so far another outcome */
} sweep_t;

static unsigned parity(wide_t x)
{
    return (unsigned)__builtin_parityll((uint64_t)x ^ (uint64_t)(x >> 64));
}

static bool is_unknown(const sweep_t *sweep, size_t i)
{
    return sweep->unknown && vec_word(sweep->unknown, i);
}

static int score_of(unsigned bit, const sweep_t *sweep, size_t at)
{
    return is_unknown(sweep, at) ? 0 : bit == vec_word(sweep->bits, at) ? 1 : -WRONG_COST;
}

static bool is_open(int score)
{
    return score > GIVE_UP && score < CONVINCED;
}

/* Runs on from the bits before `at`. Returns the score at which it stopped. */
static int run_on(const small_t *s, const sweep_t *sweep, size_t at)
{
    int score = 0;
    for (wide_t recent = s->recent; at < sweep->bits->length && is_open(score); at++) {
        recent <<= 1;
        const unsigned bit = parity(recent & s->connection);
        recent |= bit;
        score += score_of(bit, sweep, at);
    }
    return score;
}

/* The same, back from the bits from `start` on. */
static int run_back(const small_t *s, const sweep_t *sweep, size_t start, int score)
{
    wide_t earliest = 0;
    for (size_t i = 0; i < s->order; i++)
        earliest = earliest << 1 | vec_word(sweep->bits, start + i);
    while (start-- > 0 && is_open(score)) {
        const unsigned bit = parity(earliest & s->connection);
        earliest = (earliest | (wide_t)bit << s->order) >> 1;
        score += score_of(bit, sweep, start);
    }
    return score;
}

/* Near the end of the bits less must do, if those before the window do not speak against it. */
static bool convinces(const small_t *s, sweep_t *sweep, size_t start)
{
    const size_t end = start + s->length, left = sweep->bits->length - end;
    const int score = end < sweep->settled ? GIVE_UP : run_on(s, sweep, end);
    sweep->least_open = size_min(sweep->least_open, score > GIVE_UP ? end : SIZE_MAX);
    sweep->may_change |= is_open(score);
    return score >= (int)size_min(CONVINCED, left - left / 3) &&
           run_back(s, sweep, start, score) > GIVE_UP;
}

/* Returns whether the register changed. */
static bool take_bit(small_t *s, uint64_t bit)
{
    s->recent = s->recent << 1 | bit;
    s->previous <<= 1;
    s->length++;
    if (!parity(s->recent & s->connection))
        return false;
    const wide_t before = s->connection;
    s->connection ^= s->previous;
    if (2 * s->order < s->length) {
        s->order = s->length - s->order;
        s->previous = before;
    }
    return true;
}

/* The order of a register that starts here and convinces, or 0. */
static size_t try_start(sweep_t *sweep, size_t start)
{
    small_t s = {1, 1, 0, 0, 0};
    bool is_new = false;
    while (s.length < 2 * sweep->most_order && s.order <= sweep->most_order) {
        const size_t at = start + s.length;
        sweep->may_change |= at == sweep->bits->length;
        if (at == sweep->bits->length || is_unknown(sweep, at))
            break;
        is_new |= take_bit(&s, vec_word(sweep->bits, at));
        if (!is_new || s.length != 2 * s.order || s.order < 2 || !(s.connection >> s.order & 1))
            continue;
        is_new = false;
        if (convinces(&s, sweep, start))
            return s.order;
    }
    return 0;
}

bool noisy_find_window(vec_t *window, size_t *start, noisy_place_t place, const vec_t *bits,
                       const vec_t *unknown, work_t *work)
{
    const size_t usual =
        bits->length > MOST_STARTS / 8 ? NOISY_MOST_ORDER / 2 + 4 : NOISY_MOST_ORDER;
    const bool is_short = bits->length / 4 < usual, is_whole = !is_short && *start == *place.start;
    sweep_t sweep = {bits,       unknown,      size_min(bits->length / 4, usual),
                     *place.end, bits->length, is_short};
    vec_resize(window, 0);
    for (; *start < size_min(bits->length, MOST_STARTS); ++*start) {
        if (!work_spend(work, 60 * (double)sweep.most_order))
            return false;
        const size_t order = try_start(&sweep, *start);
        if (order > 0) {
            vec_assign(window, bits, *start, 2 * order);
            return true;
        }
        *place.start += *start == *place.start && !sweep.may_change;
    }
    if (is_whole)
        *place.end = sweep.least_open;
    return true;
}

/* a(n + order) + a(n + middle) + a(n) = inverted */
typedef struct {
    size_t order, middle;
    uint8_t inverted;
} trinomial_t;

/* The one that holds or fails most often, if that is beyond chance. Its square does as well, and so
 * a later one must do clearly better. */
static trinomial_t find_trinomial(const vec_t *bits, size_t words)
{
    uint64_t *shifted = mem_zeroed((NOISY_MOST_ORDER + 1) * words + 1, sizeof *shifted);
    for (size_t i = 0; i < (NOISY_MOST_ORDER + 1) * words; i++)
        shifted[i] = bits_at(bits->words, i / words + 64 * (i % words), 64);
    trinomial_t best = {0};
    const double deviation = sqrt(64 * (double)words);
    double most = LEAST_DEVIATIONS * deviation;
    for (size_t order = 2; order <= NOISY_MOST_ORDER; order++) {
        for (size_t middle = 1; middle < order; middle++) {
            double excess = 64 * (double)words;
            for (size_t i = 0; i < words; i++)
                excess -= 2 * __builtin_popcountll(shifted[i] ^ shifted[middle * words + i] ^
                                                   shifted[order * words + i]);
            if (fabs(excess) > most) {
                best = (trinomial_t){order, middle, excess < 0};
                most = fabs(excess) + LEAST_DEVIATIONS * deviation;
            }
        }
    }
    free(shifted);
    return best;
}

/* Each check that fails is a vote against its three bits. Returns whether any bit changed. */
static bool vote(uint8_t *bits, int8_t *votes, size_t length, trinomial_t t)
{
    memset(votes, 1, length);
    for (size_t far = t.order, near = t.middle; far < length; far *= 2, near *= 2) {
        for (size_t n = 0; n + far < length; n++) {
            const int8_t vote =
                (int8_t)(bits[n] ^ bits[n + near] ^ bits[n + far] ^ t.inverted ? -1 : 1);
            votes[n] = (int8_t)(votes[n] + vote);
            votes[n + near] = (int8_t)(votes[n + near] + vote);
            votes[n + far] = (int8_t)(votes[n + far] + vote);
        }
    }
    bool changed = false;
    for (size_t n = 0; n < length; n++) {
        bits[n] ^= votes[n] < 0;
        changed |= votes[n] < 0;
    }
    return changed;
}

bool noisy_vote(vec_t *cleaned, size_t *barren_words, const vec_t *bits, work_t *work)
{
    const size_t length = size_min(bits->length, VOTING_BITS);
    const size_t words = size_min(size_minus(length, NOISY_MOST_ORDER), TRINOMIAL_BITS) / 64;
    if (words == *barren_words)
        return true;
    if (!work_spend(work, 500 * (double)size_min(length, TRINOMIAL_BITS)) ||
        !work_reserve(work, 20 * (double)length))
        return false;
    const trinomial_t t = find_trinomial(bits, words);
    if (t.order == 0) {
        *barren_words = words;
        return true;
    }
    uint8_t *plain = mem_zeroed(2, length);
    for (size_t n = 0; n < length; n++)
        plain[n] = (uint8_t)vec_word(bits, n);
    bool ok = true;
    for (size_t round = 0; ok && round < ROUNDS && vote(plain, (int8_t *)plain + length, length, t);
         round++)
        ok = work_spend(work, 40 * (double)length);
    for (size_t n = 0; n < length; n++)
        vec_push_word(cleaned, plain[n]);
    free(plain);
    return ok;
}
