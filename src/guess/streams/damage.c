#include "guess/streams/damage.h"

#include <math.h>

#include "base/util.h"
#include "guess/equations/trails.h"
#include "guess/inquiry/evidence.h"
#include "guess/streams/noisy_bits.h"
#include "guess/streams/window.h"

#define LEAST_EVIDENCE 48
#define MOST_TRIALS 4000    /* of windows of bits that seemed to hold */
#define MOST_OVERLAPPED 160 /* the size of windows that are tried at many starts */
#define MOST_STARTS 2000
#define MOST_GAPS 64
#define MOST_WINDOW 16384

static size_t count_unknown(const inquiry_t *q)
{
    size_t count = 0;
    for (size_t i = 0; q->options.unknown && i < ceil_div(q->terms->length, 64); i++)
        count += (size_t)__builtin_popcountll(q->options.unknown->words[i]);
    return count;
}

static bool is_wrong(const trial_t *t, size_t i, const inquiry_t *q)
{
    return !vec_agreement(q->terms, i, &t->implied, i, 1) &&
           !(q->options.unknown && vec_word(q->options.unknown, i));
}

/* After a slip, or in idle bits, half of all bits are wrong or more, up to an end of the stream.
 * That is no noise, and the terms that follow would be wrong too. */
static bool has_bad_end(const trial_t *t, const inquiry_t *q)
{
    const size_t length = q->terms->length;
    const double rate = fmax((double)t->errors / (double)length / 2, 1e-3);
    const double wrong = log2(0.5 / rate), right = log2(0.5 / (1 - rate));
    bool bad = false;
    for (size_t side = 0; side < 2; side++) {
        double odds = 0;
        for (size_t i = 0, errors = 0; !bad && i < length * 3 / 4 && odds > -LEAST_EVIDENCE; i++) {
            const bool differs = is_wrong(t, side ? length - 1 - i : i, q);
            errors += differs;
            odds += differs ? wrong : right;
            bad = odds > LEAST_EVIDENCE && i > length / 16 && 5 * errors > 2 * i;
        }
    }
    return bad;
}

static double weigh(const trial_t *t, const inquiry_t *q)
{
    const double known = (double)(q->terms->length - count_unknown(q)), errors = (double)t->errors;
    const double order = (double)t->p.length - 1;
    const double each = field_is_finite(q->terms->field)
                            ? evidence_per_term(q)
                            : sample_bits_from(&q->sample, 0) / (double)q->terms->length;
    const double places =
        errors > 0 && errors < known
            ? errors * log2(known / errors) + (known - errors) * log2(known / (known - errors))
            : 0;
    const bool values_are_free =
        q->terms->field->kind == FIELD_BINARY; /* a wrong bit has one value */
    return (known - 2 * order - (values_are_free ? 0 : errors)) * each - places;
}

/* With unknown terms and no wrong ones, a guess needs only what a linear one does. */
static bool consider(guess_t *guess, const vec_t *window, size_t start, inquiry_t *q)
{
    const size_t mark = q->work->reserved;
    trial_t t = {vec_empty(q->terms->field), vec_empty(q->terms->field), .errors = SIZE_MAX};
    bool ok = work_reserve(q->work, 4 * (double)vec_bytes(q->terms)) &&
              window_try(&t, window, start, q->terms, q->options.unknown, &q->multiplier);
    const size_t order = t.p.length - 1, changed = t.errors + count_unknown(q);
    const size_t surplus = size_minus(q->terms->length, 2 * order + changed);
    const bool sound = ok && t.errors != SIZE_MAX && changed > 0 && order <= q->options.max_order &&
                       order > vec_leading_zeros(&t.p);
    const double evidence = sound ? weigh(&t, q) : 0;
    if (sound &&
        (t.errors == 0 ? surplus >= surplus_needed(q, 0, 16)
                       : evidence >= LEAST_EVIDENCE && !has_bad_end(&t, q)) &&
        (!guess->found || surplus > guess->surplus + t.errors)) {
        vec_swap(&guess->polynomial, &t.p);
        vec_swap(&guess->terms, &t.implied);
        guess->surplus = surplus - size_min(t.errors, surplus);
        guess->evidence = evidence;
        guess->found = true;
    } else {
        work_release_to(q->work, mark);
    }
    trial_clear(&t);
    return ok;
}

static bool scan_bits(guess_t *guess, const vec_t *bits, const vec_t *unknown, inquiry_t *q)
{
    vec_t window = vec_empty(bits->field);
    bool ok = true, is_voted = bits != q->terms;
    const size_t most =
        is_voted ? MOST_GAPS : size_max(size_min(MOST_TRIALS, (1 << 26) / bits->length), MOST_GAPS);
    trails_t *trails = is_voted ? NULL : q->options.trails;
    const noisy_place_t place = {trails_frontier(trails, SCAN_NOISY_BITS, 0, &(size_t){0}),
                                 trails_frontier(trails, SCAN_NOISY_BITS, 1, &(size_t){0})};
    for (size_t start = *place.start, trials = 0; ok && guess->evidence == 0 && trials < most;
         trials++) {
        ok = noisy_find_window(&window, &start, place, bits, unknown, q->work);
        if (window.length == 0)
            break;
        ok = ok && consider(guess, &window, start, q);
        start += 1 + (bits->length > MOST_TRIALS ? window.length : 0);
    }
    vec_clear(&window);
    return ok;
}

static bool search_bits(guess_t *guess, inquiry_t *q)
{
    vec_t cleaned = vec_empty(q->terms->field);
    size_t *barren_words = trails_frontier(q->options.trails, SCAN_TRINOMIALS, 0, &(size_t){0});
    bool ok = noisy_vote(&cleaned, barren_words, q->terms, q->work) &&
              (cleaned.length == 0 || scan_bits(guess, &cleaned, NULL, q)) &&
              scan_bits(guess, q->terms, q->options.unknown, q);
    vec_clear(&cleaned);
    return ok;
}

/* Only a window that some term to spare confirms is run over the stream, unless it is `forced`. */
static bool try_window(guess_t *guess, bool *is_run, window_t w, bool forced, inquiry_t *q)
{
    vec_t window = vec_empty(q->reduction.terms.field), p = window,
          exact = vec_empty(q->terms->field);
    const size_t mark = q->work->reserved;
    vec_assign(&window, &q->reduction.terms, w.start, w.size);
    bool ok = forced || solve_once(&p, &window, q->work);
    work_release_to(q->work, mark);
    *is_run = forced || 2 * (p.length - 1) + field_elements_for_bits(exact.field, 8) <= w.size;
    if (ok && *is_run) {
        vec_assign(&exact, q->terms, w.start, w.size);
        ok = consider(guess, &exact, w.start, q);
    }
    vec_clear(&window);
    vec_clear(&p);
    vec_clear(&exact);
    return ok;
}

static size_t known_from(size_t start, const inquiry_t *q)
{
    size_t end = start;
    while (end < q->terms->length && end - start < MOST_WINDOW &&
           !(q->options.unknown && vec_word(q->options.unknown, end)))
        end++;
    return end - start;
}

/* Each stretch between unknown terms that is longer than all before it, or one of the first few. */
static bool search_gaps(guess_t *guess, inquiry_t *q)
{
    bool ok = true, is_run;
    const bool is_finite = field_is_finite(q->terms->field);
    for (size_t start = 0, longest = 0, count = 0; ok && !guess->found && start < q->terms->length;
         start++) {
        const size_t size = known_from(start, q);
        if (size > 1 && (size > longest || count++ < MOST_GAPS))
            ok = try_window(guess, &is_run, (window_t){start, size}, is_finite || size <= MOST_GAPS,
                            q);
        longest = size_max(longest, size);
        start += size;
        ok = ok && work_spend(q->work, 2 * (double)size + 2);
    }
    return ok;
}

static bool search_overlapping(guess_t *guess, inquiry_t *q)
{
    const size_t length = q->terms->length;
    bool ok = true;
    for (size_t size = 4, step = 0;
         ok && guess->evidence == 0 && size <= size_min(length / 3, MOST_OVERLAPPED);
         size += size / 3, step++) {
        const size_t stride = 1 + size / 8, end = size_min(length - size + 1, MOST_STARTS * stride);
        size_t *frontier = trails_frontier(q->options.trails, SCAN_OVERLAPS, step, &(size_t){0});
        for (size_t start = *frontier; ok && guess->evidence == 0 && start < end; start += stride) {
            bool is_run = false;
            ok = (q->options.unknown && known_from(start, q) < size) ||
                 try_window(guess, &is_run, (window_t){start, size}, false, q);
            *frontier += ok && !is_run && start == *frontier ? stride : 0;
        }
    }
    return ok;
}

bool search_damaged(guess_t *guess, inquiry_t *q)
{
    guess->reach.terms = q->terms->length;
    if (q->terms->length == 0)
        return true;
    if (q->options.unknown && !search_gaps(guess, q))
        return false;
    if (q->options.unknown ? guess->found
                           : q->answered && !vec_is_zero(&q->earlier[GUESS_LINEAR].polynomial, 0))
        return true;
    return q->terms->field->kind == FIELD_BINARY ? search_bits(guess, q)
                                                 : search_overlapping(guess, q);
}
