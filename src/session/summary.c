#include "session/summary.h"

#include "base/util.h"

void extent_add(extent_t *extent, size_t start, size_t count)
{
    if (start > extent->end && extent->gap_count < SUMMARY_MAX_GAPS)
        extent->gaps[extent->gap_count++] = (gap_range_t){extent->end, start};
    size_t fresh = size_minus(start + count, size_max(start, extent->end));
    *(extent->gap_count > 0 ? &extent->pending : &extent->length) += fresh;
    extent->end = size_max(extent->end, start + count);
}

static void unite_gaps(summary_t *summary, const extent_t *extent)
{
    gap_range_t all[SUMMARY_MAX_GAPS];
    size_t count = 0;
    for (size_t i = 0, j = 0; i < summary->gap_count || j < extent->gap_count;) {
        bool ours = j == extent->gap_count ||
                    (i < summary->gap_count && summary->gaps[i].from < extent->gaps[j].from);
        gap_range_t next = ours ? summary->gaps[i++] : extent->gaps[j++];
        if (count > 0 && next.from <= all[count - 1].to)
            all[count - 1].to = size_max(all[count - 1].to, next.to);
        else if (count < SUMMARY_MAX_GAPS)
            all[count++] = next;
    }
    memcpy(summary->gaps, all, count * sizeof *all);
    summary->gap_count = count;
}

void summary_add_column(summary_t *summary, size_t column, const extent_t *extent)
{
    if (column == 0) {
        summary->length = extent->length;
        summary->pending = summary->held = summary->gap_count = 0;
    }
    summary->column_lengths[column] = extent->length;
    summary->length = size_min(summary->length, extent->length);
    summary->pending += extent->pending;
    summary->held += extent->length + extent->pending;
    if (extent->gap_count > 0)
        unite_gaps(summary, extent);
}

void summary_add_image(summary_t *summary, const extent_t *extent)
{
    summary->length = summary->column_lengths[0] = size_max(summary->length, extent->length);
    summary->pending += extent->pending;
    summary->held += extent->length + extent->pending;
    if (extent->gap_count > 0)
        unite_gaps(summary, extent);
}
