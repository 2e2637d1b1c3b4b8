/* A recurrence is taken from one window, and holds wherever its product with the terms is zero. */
#include <math.h>

#include "base/util.h"
#include "guess/equations/trails.h"
#include "guess/inquiry/evidence.h"
#include "guess/streams/disguises.h"

#define WINDOW_BITS 24  /* to spare in a window */
#define STRETCH_BITS 20 /* that confirm a stretch, beside those that name its place */
#define MOST_WINDOW 16384
#define TERMS_PER_SIZE (1 << 19) /* in all the windows of one size */
#define MOST_CANDIDATES 12
#define FULL_ORDER 5 /* a shorter recurrence is more likely the idle pattern */

typedef struct {
    vec_t tried[MOST_CANDIDATES];
    size_t count;
    double best_score;
    bool is_barren; /* the last window has no recurrence */
} hunt_t;

static double bits_per_term(const inquiry_t *q)
{
    const field_t *field = q->terms->field;
    return field_is_finite(field) ? fmpz_dlog(field->order) / M_LN2
                                  : sample_bits_from(&q->sample, 0) / (double)q->terms->length;
}

static bool is_constant(const vec_t *terms, size_t from, size_t to)
{
    return vec_agreement(terms, from, terms, from + 1, to - from - 1) == to - from - 1;
}

/* Entry i of the syndrome speaks of the terms from i to i + order. Returns the evidence. */
static double find_stretches(buffer_t *stretches, size_t *surplus, const vec_t *syndrome,
                             size_t order, const inquiry_t *q)
{
    const size_t length = q->terms->length;
    const double each = bits_per_term(q), place_bits = log2((double)length);
    double evidence = -(double)order * each;
    for (size_t from = 0, end = 0, last = 0; from + order < length; from = ++end) {
        while (end + order < length && vec_is_zero(syndrome, end))
            end++;
        const size_t start = size_max(from, last), to = end + order;
        if (start >= end || (double)(end - start) * each < STRETCH_BITS + place_bits ||
            end - start < LEAST_SURPLUS || is_constant(q->terms, start, to))
            continue;
        buffer_add(stretches, (size_t[]){start, last = to}, 2 * sizeof(size_t));
        evidence += (double)(end - start) * each - 2 * place_bits;
        *surplus += end - start;
    }
    *surplus = size_minus(*surplus, order);
    return evidence;
}

static bool consider(guess_t *guess, hunt_t *h, vec_t *p, inquiry_t *q)
{
    const size_t order = p->length - 1;
    vec_t syndrome = vec_empty(p->field);
    buffer_t stretches = {0};
    size_t surplus = 0;
    poly_reverse(&syndrome, p, p->length);
    bool ok = poly_multiply_window(&syndrome, &syndrome, q->terms, order, q->terms->length - order,
                                   &q->multiplier) &&
              work_spend(q->work, 5 * (double)q->terms->length);
    const double evidence = ok ? find_stretches(&stretches, &surplus, &syndrome, order, q) : 0;
    const double score = order < FULL_ORDER && field_is_finite(p->field) && bits_per_term(q) < 2
                             ? fmin(evidence, 1)
                             : evidence;
    if (score > h->best_score && surplus + 2 * order < q->terms->length) {
        h->best_score = score;
        poly_set(&guess->polynomial, p);
        buffer_swap(&guess->stretches, &stretches);
        guess->evidence = q->repetitive && !field_is_finite(p->field) ? 0.1 : evidence;
        guess->surplus = surplus;
        guess->found = true;
    }
    vec_swap(&h->tried[h->count++], p);
    buffer_clear(&stretches);
    vec_clear(&syndrome);
    return ok;
}

/* The recurrence of a window, less any power of x, if there are terms to spare. Otherwise empty. */
static bool solve_window(vec_t *p, const vec_t *terms, size_t start, size_t size, size_t spare,
                         work_t *work)
{
    const size_t mark = work->reserved;
    vec_t window = vec_empty(terms->field), whole = window;
    vec_assign(&window, terms, start, size);
    bool ok = solve_once(&whole, &window, work);
    const size_t zeros = vec_leading_zeros(&whole);
    vec_assign(p, &whole, zeros,
               ok && 2 * (whole.length - 1) + spare <= size ? whole.length - zeros : 0);
    vec_clear(&window);
    vec_clear(&whole);
    work_release_to(work, mark);
    return ok;
}

static bool try_window(guess_t *guess, hunt_t *h, size_t start, size_t size, size_t spare,
                       inquiry_t *q)
{
    const bool rational = !field_is_finite(q->terms->field);
    vec_t image = vec_empty(q->reduction.terms.field), p = vec_empty(q->terms->field);
    bool ok =
        (!rational || solve_window(&image, &q->reduction.terms, start, size, spare, q->work)) &&
        ((rational && image.length < 2) || solve_window(&p, q->terms, start, size, spare, q->work));
    h->is_barren = p.length <= 1;
    bool is_new = !h->is_barren && p.length - 1 <= q->options.max_order &&
                  !is_constant(q->terms, start + size / 2, start + size);
    for (size_t i = 0; is_new && i < h->count; i++)
        is_new = !vec_equal(&h->tried[i], &p);
    ok = ok && (!is_new || consider(guess, h, &p, q));
    vec_clear(&image);
    vec_clear(&p);
    return ok;
}

/* The last stretch goes on only if it reaches the end. */
static bool continue_last(guess_t *guess, inquiry_t *q)
{
    const size_t *last = (const size_t *)(guess->stretches.data + guess->stretches.size) - 2;
    vec_t tail = vec_empty(q->terms->field);
    vec_t next = vec_empty(tail.field);
    vec_assign(&tail, q->terms, last[0], last[1] - last[0]);
    bool ok = last[1] < q->terms->length ||
              guess_next(&next, guess, &tail, inquiry_next_count(q), q->work);
    guess->next = next;
    vec_clear(&tail);
    return ok;
}

bool search_segments(guess_t *guess, inquiry_t *q)
{
    const size_t length = q->terms->length;
    const size_t spare =
        size_max(field_elements_for_bits(q->terms->field, WINDOW_BITS), LEAST_SURPLUS);
    hunt_t h = {.count = 0};
    vecs_init(h.tried, MOST_CANDIDATES, q->terms->field);
    guess->reach.terms = length;
    bool ok = true;
    for (size_t size = spare + 4, step = 0;
         ok && h.best_score <= 1 && size <= size_min(length - length / 4, MOST_WINDOW);
         size += size / 2, step++) {
        const size_t stride = size_max(size / 4, length / (TERMS_PER_SIZE / size) + 1);
        guess->reach.order = (size - spare) / 2;
        trails_t *trails = stride == size / 4 ? q->options.trails : NULL;
        size_t *frontier = trails_frontier(trails, SCAN_SEGMENTS, step, &(size_t){0});
        for (size_t start = *frontier; ok && start + size <= length && h.count < MOST_CANDIDATES;
             start += stride) {
            ok = try_window(guess, &h, start, size, spare, q);
            *frontier += ok && h.is_barren && start == *frontier ? stride : 0;
        }
    }
    vecs_clear(h.tried, MOST_CANDIDATES);
    return ok && (!guess->found || continue_last(guess, q));
}
