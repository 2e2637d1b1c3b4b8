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

static unsigned parity(wide_t x)
{
    return (unsigned)__builtin_parityll((uint64_t)x ^ (uint64_t)(x >> 64));
}

static bool is_unknown(const vec_t *unknown, size_t i)
{
    return unknown && vec_word(unknown, i);
}

/* Runs on from the bits before `at`. Returns the score at which it stopped. */
static int run_on(const small_t *s, const vec_t *bits, const vec_t *unknown, size_t at)
{
    int score = 0;
    for (wide_t recent = s->recent; at < bits->length && score > GIVE_UP && score < CONVINCED;
         at++) {
        recent <<= 1;
        const unsigned bit = parity(recent & s->connection);
        recent |= bit;
        score += is_unknown(unknown, at) ? 0 : bit == vec_word(bits, at) ? 1 : -WRONG_COST;
    }
    return score;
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

/* The order of a register that starts here and convinces, or 0. Near the end of the bits, less must
 * do, and the caller's run backwards decides. */
static size_t try_start(const vec_t *bits, const vec_t *unknown, size_t start, size_t most_order)
{
    small_t s = {1, 1, 0, 0, 0};
    bool is_new = false;
    for (size_t at = start; at < bits->length && s.length < 2 * most_order &&
                            s.order <= most_order && !is_unknown(unknown, at);
         at++) {
        is_new |= take_bit(&s, vec_word(bits, at));
        if (!is_new || s.length != 2 * s.order || s.order < 2 || !(s.connection >> s.order & 1))
            continue;
        is_new = false;
        const size_t left = bits->length - at - 1;
        if (run_on(&s, bits, unknown, at + 1) >= (int)size_min(CONVINCED, left - left / 3))
            return s.order;
    }
    return 0;
}

bool noisy_find_window(vec_t *window, size_t *start, const vec_t *bits, const vec_t *unknown,
                       work_t *work)
{
    const size_t most_order =
        size_min(bits->length / 4,
                 bits->length > MOST_STARTS / 8 ? NOISY_MOST_ORDER / 2 + 4 : NOISY_MOST_ORDER);
    vec_resize(window, 0);
    for (; *start < size_min(bits->length, MOST_STARTS); ++*start) {
        if (!work_spend(work, 60 * (double)most_order))
            return false;
        const size_t order = try_start(bits, unknown, *start, most_order);
        if (order > 0) {
            vec_assign(window, bits, *start, 2 * order);
            break;
        }
    }
    return true;
}

/* a(n + order) + a(n + middle) + a(n) = inverted */
typedef struct {
    size_t order, middle;
    uint8_t inverted;
} trinomial_t;

/* The one that holds or fails most often, if that is beyond chance. Its square does as well, and so
 * a later one must do clearly better. */
static trinomial_t find_trinomial(const vec_t *bits)
{
    const size_t words = size_min(size_minus(bits->length, NOISY_MOST_ORDER), TRINOMIAL_BITS) / 64;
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

bool noisy_vote(vec_t *cleaned, const vec_t *bits, work_t *work)
{
    const size_t length = size_min(bits->length, VOTING_BITS);
    if (!work_spend(work, 500 * (double)size_min(length, TRINOMIAL_BITS)) ||
        !work_reserve(work, 20 * (double)length))
        return false;
    const trinomial_t t = find_trinomial(bits);
    if (t.order == 0)
        return true;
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
