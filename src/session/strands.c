#include "session/strands.h"

#include "base/util.h"

strands_t *strands_new(const field_t *rationals, quest_t quest)
{
    strands_t *strands = mem_zeroed(1, sizeof *strands);
    strands->survey = (survey_t){quest, .lifted = vec_empty(rationals)};
    return strands;
}

void strands_free(strands_t *strands)
{
    if (!strands)
        return;
    survey_reset(&strands->survey);
    for (size_t i = 0; i < strands->count; i++) {
        termlog_clear(&strands->all[i]->log);
        shadow_clear(&strands->all[i]->shadow);
        free(strands->all[i]);
    }
    free((void *)strands->survey.shadows);
    free((void *)strands->all);
    free(strands);
}

size_t strands_bytes(const strands_t *strands)
{
    size_t bytes = 0;
    for (size_t i = 0; i < strands->count; i++)
        bytes += STRAND_BYTES + strands->all[i]->log.bytes;
    return bytes;
}

static size_t place_of(const strands_t *strands, uint64_t prime)
{
    size_t low = 0;
    for (size_t high = strands->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (strands->all[middle]->shadow.prime > prime)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

strand_t *strands_find(const strands_t *strands, uint64_t prime)
{
    const size_t at = place_of(strands, prime);
    return at < strands->count && strands->all[at]->shadow.prime == prime ? strands->all[at] : NULL;
}

strand_t *strands_add(strands_t *strands, uint64_t prime, const kernel_t *kernel)
{
    const size_t at = place_of(strands, prime);
    strand_t *strand = mem_zeroed(1, sizeof *strand);
    shadow_init(&strand->shadow, prime, kernel);
    termlog_init(&strand->log, &strand->shadow.field, 1);
    strands->all =
        (strand_t **)mem_resize((void *)strands->all, strands->count + 1, sizeof(strand_t *));
    memmove((void *)&strands->all[at + 1], (void *)&strands->all[at],
            (strands->count++ - at) * sizeof(strand_t *));
    return strands->all[at] = strand;
}

void strands_set_lent(strands_t *strands, bool lent)
{
    survey_t *survey = &strands->survey;
    if (lent) {
        survey->shadows = (shadow_t **)mem_resize((void *)survey->shadows, strands->count + 1,
                                                  sizeof(shadow_t *));
        survey->count = 0;
    }
    for (size_t i = 0; i < strands->count; i++) {
        strand_t *strand = strands->all[i];
        termlog_set_frozen(&strand->log, lent);
        if (!lent || strand->log.settled.length == 0)
            continue;
        survey->is_current &= strand->shadow.terms.length == strand->log.settled.length;
        strand->shadow.terms = strand->log.settled;
        survey->shadows[survey->count++] = &strand->shadow;
    }
}
