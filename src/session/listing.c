#include "session/listing.h"

#include <stdio.h>

typedef struct {
    registry_t *registry;
    summary_fn *visit;
    void *visitor;
    work_t *work;
} lister_t;

static void add_block(void *extents, block_t block)
{
    for (size_t j = block.column; j < block.column + block.width; j++)
        extent_add((extent_t *)extents + j, block.start, block.length);
}

typedef struct {
    summary_t *summary;
    uint64_t prime;
    extent_t extent;
} image_lister_t;

static void add_residues(void *owner, block_t block)
{
    image_lister_t *l = owner;
    if (block.prime != l->prime) {
        summary_add_image(l->summary, &l->extent);
        *l = (image_lister_t){l->summary, .prime = block.prime};
    }
    extent_add(&l->extent, block.start, block.length);
}

static bool find_images(summary_t *summary, const record_t *record, const lister_t *l)
{
    image_lister_t images = {.summary = summary};
    summary_add_column(summary, 0, &images.extent);
    bool ok = store_read_blocks(l->registry->context.store, record, add_residues, &images, l->work);
    summary_add_image(summary, &images.extent);
    return ok && work_spend(l->work, 1e4 + 500 * (double)record->revision);
}

static bool find_extents(summary_t *summary, const record_t *record, const lister_t *l)
{
    const size_t columns = record->dimensions.columns;
    if (record->length != LENGTH_UNKNOWN) {
        extent_t whole;
        whole.length = (size_t)record->length;
        whole.pending = whole.gap_count = 0;
        for (size_t j = 0; j < columns; j++)
            summary_add_column(summary, j, &whole);
        return true;
    }
    extent_t *extents = mem_zeroed(columns, sizeof *extents);
    bool ok = store_read_blocks(l->registry->context.store, record, add_block, extents, l->work) &&
              work_spend(l->work, 1e4 + 500 * (double)record->revision);
    for (size_t j = 0; j < columns; j++)
        summary_add_column(summary, j, &extents[j]);
    free(extents);
    return ok;
}

static bool visit_record(const record_t *record, const lister_t *l)
{
    if (leases_expiry(&l->registry->leases, record->key, record->expires) < clock_unix_ms())
        return true;
    summary_t summary;
    summary.id = record->id;
    summary.field = record->field;
    summary.modulus = record->modulus;
    summary.dimensions = record->dimensions;
    summary.criteria = (criteria_t){record->degree_bound, record->confirmations};
    summary.ttl = record->ttl;
    summary.has_residues = record->has_residues;
    summary.prime = 0;
    guess_kinds_read(&summary.kinds, record->kinds);
    return (record->has_residues ? find_images : find_extents)(&summary, record, l) &&
           l->visit(l->visitor, &summary);
}

static bool list_stored(char *next, const char *owner, const char *after, size_t limit,
                        const lister_t *l)
{
    size_t count = limit + 1;
    int64_t not_before = l->registry->leases.count > 0 ? 0 : clock_unix_ms();
    record_t *records = mem_zeroed(count, sizeof *records);
    bool ok =
        store_list(l->registry->context.store, records, &count, owner, after, not_before, l->work);
    if (ok && count > limit)
        snprintf(next, SESSION_MAX_ID + 1, "%s", records[limit - 1].id);
    for (size_t i = 0; i < count; i++) {
        ok = ok && (i == limit || visit_record(&records[i], l));
        record_clear(&records[i]);
    }
    free(records);
    return ok;
}

/* A session that goes while the page is being written is left out. */
static bool visit_cached(session_t *session, const lister_t *l)
{
    summary_t summary;
    if (work_spend(l->work, 2e3) && registry_refresh(l->registry, session, l->work) &&
        session_summary(&summary, session, 0, l->work))
        return l->visit(l->visitor, &summary);
    return l->work->problem.code == NOT_FOUND;
}

bool sessions_list(char next[SESSION_MAX_ID + 1], registry_t *registry, const char *owner,
                   const char *after, size_t limit, summary_fn *visit, void *visitor, work_t *work)
{
    const lister_t l = {registry, visit, visitor, work};
    *next = '\0';
    if (registry->context.store)
        return list_stored(next, owner, after, limit, &l);
    session_t *session = cache_next(&registry->cache, owner, after);
    bool ok = true;
    for (; ok && limit > 0 && session && same_string(session->owner, owner); limit--) {
        ok = visit_cached(session, &l);
        snprintf(next, SESSION_MAX_ID + 1, "%s", session->id);
        session = cache_step(&registry->cache, session);
    }
    if (!session || !same_string(session->owner, owner))
        *next = '\0';
    registry_release(registry, session);
    return ok;
}
