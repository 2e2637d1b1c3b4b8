#include "engine/scalar/bit_slices.h"

#include "base/parallel.h"
#include "base/util.h"
#include "field/block.h"

#define GROUP ((size_t)64 * SLICE_WORDS)
#define MOST_LENGTH 4096
#define LEAST_COUNT 32

typedef struct {
    size_t *degrees;
    const vec_t *bits;
    size_t length, count;
    uint64_t *scratch; /* for each worker */
    size_t scratch_words;
} job_t;

bool bit_slices_pay(const field_t *field, size_t length, size_t count)
{
    return field->kind == FIELD_BINARY && length <= MOST_LENGTH &&
           count >= LEAST_COUNT + length / 16;
}

static void slice(uint64_t *terms, size_t first, const job_t *job)
{
    for (size_t word = 0; word < SLICE_WORDS; word++, first += 64) {
        for (size_t at = 0; at < job->length; at += 64) {
            uint64_t square[64] = {0};
            const size_t width = size_min(64, job->length - at);
            for (size_t i = 0; i < 64 && first + i < job->count; i++)
                square[i] = bits_at(job->bits->words, (first + i) * job->length + at, width);
            bits_transpose(square);
            for (size_t t = 0; t < width; t++)
                terms[(at + t) * SLICE_WORDS + word] = square[t];
        }
    }
}

static void solve_group(const void *context, size_t group, size_t worker)
{
    const job_t *job = context;
    uint64_t *surplus = job->scratch + worker * job->scratch_words,
             *terms = surplus + (size_t)SLICE_COUNTER_BITS * SLICE_WORDS;
    slice(terms, group * GROUP, job);
    job->bits->field->kernel->bitwise->surpluses(surplus, terms, job->length,
                                                 terms + job->length * SLICE_WORDS);
    for (size_t word = 0, first = group * GROUP; word < SLICE_WORDS; word++, first += 64) {
        uint64_t square[64] = {0};
        for (size_t bit = 0; bit < SLICE_COUNTER_BITS; bit++)
            square[bit] = surplus[bit * SLICE_WORDS + word];
        bits_transpose(square);
        for (size_t i = 0; i < 64 && first + i < job->count; i++)
            job->degrees[first + i] = (size_t)((int64_t)job->length - (int16_t)square[i]) / 2;
    }
}

bool bit_slices_degrees(size_t *degrees, const vec_t *bits, size_t length, size_t count,
                        work_t *work)
{
    const size_t words = (3 * length + 4 + SLICE_COUNTER_BITS) * SLICE_WORDS,
                 groups = ceil_div(count, GROUP);
    const size_t workers = size_min(crew_limit(work), groups);
    if (!work_reserve(work, 8 * (double)(workers * words)))
        return false;
    const job_t job = {degrees, bits, length, count, mem_aligned_words(workers * words), words};
    crew_t crew = {0};
    bool ok = crew_run(&crew, groups, solve_group, &job,
                       (double)(groups * length) * (50 + 0.3 * (double)length), work);
    crew_clear(&crew);
    free(job.scratch);
    return ok;
}
