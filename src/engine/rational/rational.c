#include "engine/rational/rational.h"

#include <math.h>

#include "base/util.h"
#include "poly/poly.h"

/* Terms are checked in blocks, to bound their common denominator. */
#define LEAST_CHECK 1024
/* Images of so few terms take microseconds to make, and more memory than the terms. */
#define FEW_TERMS 64
#define MAX_CAUTION 20
#define PRIMES_BEFORE_FORECAST 8

/* How far a search has come. It is void once there are more terms, or the goal is another. */
typedef struct search {
    size_t length;
    bool for_connection;
    size_t count; /* the images of the present attempt */
    lifting_t lifting;
    size_t checked; /* the guess fits the terms below this */
} search_t;

static void end_search(rational_t *state)
{
    if (state->search)
        lifting_reset(&state->search->lifting, NULL);
    free(state->search);
    state->search = NULL;
}

void rational_init(rational_t *state, const field_t *field)
{
    *state = (rational_t){.connection = vec_empty(field)};
    poly_monomial(&state->connection, 0);
}

void rational_clear(rational_t *state)
{
    vec_clear(&state->connection);
    images_keep(&state->images, 0);
    end_search(state);
}

size_t rational_bytes(const rational_t *state)
{
    return vec_bytes(&state->connection) + images_bytes(&state->images) +
           (state->search ? sizeof(search_t) + vec_bytes(&state->search->lifting.guess) : 0);
}

/* Moves *at to the first term from there on that c misses, or to `end`. Exact. */
static bool find_miss(size_t *at, size_t end, const vec_t *c, const vec_t *terms, unsigned caution,
                      work_t *work)
{
    multiplier_t m;
    multiplier_init(&m, terms->field, work);
    vec_t misses = vec_empty(terms->field);
    bool ok = true;
    while (ok && *at < end && misses.length == 0) {
        size_t count =
            size_min(end - *at, size_max(size_max(2 * c->length, LEAST_CHECK) >> caution, 1));
        ok = poly_multiply_window(&misses, c, terms, *at, count, &m);
        if (ok)
            *at += misses.length ? vec_leading_zeros(&misses) : count;
    }
    vec_clear(&misses);
    multiplier_clear(&m);
    return ok;
}

/* Lifts a polynomial of the given degree, and keeps it only if its first miss is at `miss`. */
static bool lift_proved(vec_t *out, const rational_t *state, const image_t *image, lift_t which,
                        size_t degree, size_t miss, const vec_t *terms, work_t *work)
{
    search_t *s = state->search;
    vec_t *guess = &s->lifting.guess;
    size_t end = size_min(miss + 1, terms->length), mark = work->reserved;
    s->checked = size_max(s->checked, degree);
    bool ok = images_lift(&s->lifting, &state->images, image, which, work) &&
              (guess->length == 0 ||
               find_miss(&s->checked, end, guess, terms, state->images.caution, work));
    if (ok && s->checked == miss)
        vec_swap(out, guess);
    work_release_to(work, mark);
    return ok;
}

/* One try with the present images; sets *done if it succeeded. */
typedef bool attempt_fn(bool *done, rational_t *state, const image_t *image, const vec_t *terms,
                        work_t *work);

static bool try_connection(bool *done, rational_t *state, const image_t *image, const vec_t *terms,
                           work_t *work)
{
    size_t degree = image->state.degree;
    bool possible = state->length < terms->length || degree == state->degree;
    bool ok = !possible || lift_proved(&state->connection, state, image, LIFT_CURRENT, degree,
                                       terms->length, terms, work);
    *done = state->connection.length > 0;
    return ok;
}

static bool try_degree(bool *done, rational_t *state, const image_t *image, const vec_t *terms,
                       work_t *work)
{
    size_t degree = image->state.degree;
    if (terms->length > 2 * degree)
        return try_connection(done, state, image, terms, work);
    *done = terms->length + 1 >= 2 * degree;
    if (*done)
        return true;
    size_t rise = terms->length - image->state.shift;
    vec_t before = vec_empty(terms->field);
    bool ok =
        lift_proved(&before, state, image, LIFT_PREVIOUS, rise + 1 - degree, rise, terms, work);
    *done = before.length > 0;
    vec_clear(&before);
    return ok;
}

/* With no terms to spare, an answer that has outgrown the terms is a ratio of determinants near
 * Hadamard's bound. If that cannot fit in memory, it is better said now than after hours. */
static bool forecast_memory(const images_t *images, size_t degree, const vec_t *terms, work_t *work)
{
    if (images->count < PRIMES_BEFORE_FORECAST || terms->length > 2 * degree + 2)
        return true;
    double most = 0, mean = 0;
    for (size_t i = 0; i < terms->length; i++) {
        double bits = (double)fmpq_height_bits(vec_rational(terms, i));
        most = fmax(most, bits);
        mean += bits / (double)terms->length;
    }
    if ((double)images->count * VECTOR_PRIME_BITS < 4 * most)
        return true;
    double order = (double)size_min(degree, terms->length - degree);
    double primes = 2 * order * (mean + log2(order + 1) / 2) / VECTOR_PRIME_BITS;
    size_t mark = work->reserved;
    bool ok = work_reserve(work, 32 * (double)degree * fmax(primes - (double)images->count, 0));
    work_release_to(work, mark);
    return ok;
}

/* One image is often enough. After it come all that there are, and then a quarter more at a time;
 * or twice as many if the terms are few, since a failed lift then costs more than the images. */
static size_t next_count(size_t count, const images_t *images, const vec_t *terms)
{
    return size_max(images->count, count + (terms->length <= FEW_TERMS ? count : count / 4 + 1));
}

static search_t *resume_search(rational_t *state, const vec_t *terms, bool for_connection)
{
    search_t *s = state->search;
    if (s && s->length == terms->length && s->for_connection == for_connection)
        return s;
    end_search(state);
    s = state->search = mem_zeroed(1, sizeof *s);
    *s = (search_t){.length = terms->length, .for_connection = for_connection, .count = 1};
    lifting_reset(&s->lifting, terms->field);
    return s;
}

/* Bad primes are finitely many, so the typical image is in the end a true one. */
static bool search(attempt_fn *attempt, rational_t *state, const vec_t *terms, work_t *work)
{
    images_t *images = &state->images;
    search_t *s = resume_search(state, terms, attempt == try_connection);
    size_t mark = work->reserved;
    bool ok = true, done = false;
    while (ok && !done && (ok = images_advance(images, s->count, terms, work))) {
        const image_t *image = images_typical(images, s->count);
        ok = attempt(&done, state, image, terms, work) &&
             (done || forecast_memory(images, image->state.degree, terms, work));
        if (ok && done) {
            state->length = terms->length;
            state->degree = image->state.degree;
        } else if (ok) {
            s->count = next_count(s->count, images, terms);
            s->checked = 0;
            lifting_reset(&s->lifting, terms->field);
        }
    }
    if (ok)
        end_search(state);
    if (ok && terms->length <= FEW_TERMS)
        images_keep(images, 1);
    work_release_to(work, mark);
    return ok;
}

static size_t progress_of(const rational_t *state)
{
    const search_t *s = state->search;
    size_t progress = state->length + (s ? s->count + s->lifting.lifted + s->checked : 0);
    for (size_t i = 0; i < state->images.count; i++)
        progress += state->images.all[i]->state.length;
    return progress;
}

/* Passes on `ok`. A call that got nowhere in its time makes the next take smaller bites. */
static bool note_outcome(rational_t *state, bool ok, size_t before, const work_t *work)
{
    unsigned *caution = &state->images.caution;
    if (!ok && work->problem.code == COMPUTE_TIMEOUT && progress_of(state) == before)
        *caution = (unsigned)size_min(*caution + 2, MAX_CAUTION);
    return ok;
}

/* A known polynomial decides each new term with one exact dot product. */
static bool follow_connection(rational_t *state, const vec_t *terms, work_t *work)
{
    if (!find_miss(&state->length, terms->length, &state->connection, terms, state->images.caution,
                   work))
        return false;
    if (state->length < terms->length) {
        state->length++;
        state->degree = size_max(state->degree, state->length - state->degree);
        vec_clear(&state->connection);
    }
    return true;
}

static bool advance(rational_t *state, const vec_t *terms, work_t *work)
{
    if (state->connection.length > 0 && !follow_connection(state, terms, work))
        return false;
    if (terms->length <= 2 * state->degree) /* the degree cannot rise before then */
        state->length = terms->length;
    return state->length == terms->length || search(try_degree, state, terms, work);
}

bool rational_advance(rational_t *state, const vec_t *terms, work_t *work)
{
    size_t before = progress_of(state);
    return note_outcome(state, advance(state, terms, work), before, work);
}

bool rational_connect(rational_t *state, const vec_t *terms, work_t *work)
{
    size_t before = progress_of(state);
    return state->connection.length > 0 ||
           note_outcome(state, search(try_connection, state, terms, work), before, work);
}

bool rational_jumps(vec_t *jumps, const rational_t *state, const vec_t *terms, work_t *work)
{
    bool ok = true, agreed = false;
    while (ok && !agreed) {
        images_t first = {0}, second = {0};
        ok = images_advance(&first, 1, terms, work) && images_advance(&second, 1, terms, work);
        if (ok) {
            const massey_t *seen = &first.all[0]->state;
            agreed = seen->degree == state->degree &&
                     vec_equal(&seen->jumps, &second.all[0]->state.jumps);
            poly_set(jumps, &seen->jumps);
        }
        images_keep(&first, 0);
        images_keep(&second, 0);
    }
    return ok;
}
