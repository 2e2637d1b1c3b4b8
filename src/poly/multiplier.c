#include "poly/multiplier.h"

#include "base/util.h"
#include "poly/crt.h"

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
    crew_clear(&m->crew);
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
    return m->scratch;
}
