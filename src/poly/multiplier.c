#include "poly/multiplier.h"

#include <malloc.h>

#include "base/util.h"
#include "poly/crt.h"

#define HUGE_SCRATCH_WORDS (4 * MIB)

void multiplier_init(multiplier_t *m, const field_t *field, work_t *work)
{
    *m = (multiplier_t){.field = field, .work = work};
    additive_init(&m->additive, field->kernel);
}

void multiplier_clear(multiplier_t *m)
{
    crt_close(m->crt);
    additive_clear(&m->additive);
    free(m->scratch);
    multiplier_forget_workers(m);
    crew_clear(&m->crew);
}

void multiplier_expect_workers(multiplier_t *m)
{
    if (!m->of_workers)
        m->of_workers = mem_zeroed(CREW_MOST, sizeof *m->of_workers);
}

multiplier_t *multiplier_of_worker(multiplier_t *m, size_t worker, work_t *work)
{
    if (worker > 0 && !m->of_workers[worker].field)
        multiplier_init(&m->of_workers[worker], m->field, work);
    return worker > 0 ? &m->of_workers[worker] : m;
}

void multiplier_forget_workers(multiplier_t *m)
{
    for (size_t i = 1; m->of_workers && i <= m->crew.count; i++) {
        if (m->of_workers[i].field)
            multiplier_clear(&m->of_workers[i]);
    }
    free(m->of_workers);
    m->of_workers = NULL;
}

uint64_t *multiplier_scratch(multiplier_t *m, size_t words)
{
    if (!work_reserve(m->work, 8 * (double)size_max(words, m->scratch_words)))
        return NULL;
    if (words > m->scratch_words) {
        free(m->scratch);
        m->scratch = mem_aligned_words(words);
        m->scratch_words = words;
    }
    /* Holes in the heap would be a quarter of the peak. Others would have to wait for this. */
    if (words >= HUGE_SCRATCH_WORDS && work_is_alone(m->work))
        malloc_trim(0);
    return m->scratch;
}
