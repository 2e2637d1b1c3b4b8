#include "session/commit.h"

#include "base/util.h"

#define MAX_RACES 1000

/* The appends of one session. */
typedef struct {
    session_t *session;
    append_t **appends;
    size_t count;
} group_t;

/* Every node takes sessions in the order of their keys, so transactions cannot deadlock. Appends
 * that wait together have no order among themselves. */
static int compare_sessions(const void *left, const void *right)
{
    const session_t *a = (*(append_t *const *)left)->session;
    const session_t *b = (*(append_t *const *)right)->session;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void refuse(append_t *append, const problem_t *problem)
{
    append->state = APPEND_REFUSED;
    append->work->problem = *problem;
}

static void refuse_due(const group_t *g, const problem_t *problem)
{
    for (size_t i = 0; i < g->count; i++) {
        if (g->appends[i]->state == APPEND_DUE)
            refuse(g->appends[i], problem);
    }
}

/* Whether append i can be checked against the log alone, but for the *ahead terms that go at the
 * end before it. */
static bool is_independent(size_t *ahead, const group_t *g, size_t i)
{
    const append_t *a = g->appends[i];
    for (*ahead = 0; i-- > 0;) {
        const append_t *b = g->appends[i];
        const block_t *x = &a->block, *y = &b->block;
        if (b->state != APPEND_ADMITTED || b->fresh == 0 || x->prime != y->prime ||
            x->column >= y->column + y->width || y->column >= x->column + x->width)
            continue;
        size_t start = (size_t)a->offset;
        bool overlap = start < y->start + y->length && y->start < start + x->length;
        bool follows = b->offset == APPEND_AT_END && x->column == y->column && x->width == y->width;
        if (a->offset == APPEND_AT_END ? !follows : overlap)
            return false;
        *ahead += y->length;
    }
    return true;
}

/* For the store's own row: the length once the admitted appends are done, if no gap is left. */
static int64_t length_afterwards(const group_t *g)
{
    const termlog_t *log = g->session->logs;
    if (g->session->dimensions.columns > 1 || g->session->strands)
        return LENGTH_UNKNOWN;
    size_t end = log->length, held = log->length + log->pending;
    for (size_t i = 0; i < g->count; i++)
        held += g->appends[i]->state == APPEND_ADMITTED ? g->appends[i]->fresh : 0;
    for (size_t before = SIZE_MAX; end != before && end < held;) {
        before = end;
        for (size_t i = 0; i < g->count; i++) {
            const append_t *a = g->appends[i];
            if (a->state == APPEND_ADMITTED && a->block.start <= end)
                end = termlog_next_missing(log, size_max(end, a->block.start + a->block.length));
        }
    }
    return end == held ? (int64_t)end : LENGTH_UNKNOWN;
}

/* Admits the appends that are independent. The others stay due, for the next round. */
static void prepare(extension_t *extension, const group_t *g, work_t *work)
{
    *extension = (extension_t){.key = g->session->key};
    if (!session_lock(g->session, work)) {
        refuse_due(g, &work->problem);
        return;
    }
    extension->revision = g->session->revision;
    for (size_t i = 0, ahead; i < g->count; i++) {
        append_t *a = g->appends[i];
        if (!is_independent(&ahead, g, i))
            continue;
        append_admit(a, ahead);
    }
    extension->length = length_afterwards(g);
    session_unlock(g->session);
    for (size_t i = 0; i < g->count; i++) {
        const append_t *a = g->appends[i];
        extension->is_awaited |= a->state == APPEND_ADMITTED;
        if (a->state == APPEND_ADMITTED && a->fresh > 0)
            entries_add(&extension->entries, a->block, a->terms);
    }
}

/* Returns true if another node got there first; the session has then caught up, to try again. */
static bool conclude(const group_t *g, const extension_t *extension, const problem_t *failure,
                     work_t *work)
{
    session_t *session = g->session;
    const bool committed = !extension->is_written || (!failure && extension->made);
    pthread_mutex_lock(&session->lock);
    for (size_t i = 0; i < g->count; i++) {
        if (g->appends[i]->state == APPEND_ADMITTED)
            append_conclude(g->appends[i], committed);
    }
    if (committed)
        session_count_entries(session, extension->revision, extension->entries.all,
                              extension->entries.count);
    session_unlock(session);
    if (committed)
        return false;
    const bool read = !failure && session_catch_up(session, 0, work);
    if (read && session->revision > extension->revision)
        return true;
    if (!read || !store_check_live(session->context->store, session->key, work))
        refuse_due(g, failure ? failure : &work->problem);
    for (size_t i = 0; i < g->count; i++) {
        if (g->appends[i]->state == APPEND_DUE)
            g->appends[i]->state = APPEND_BLOCKED;
    }
    return false;
}

static size_t find_groups(group_t *groups, append_t **appends, size_t count)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        if (found == 0 || groups[found - 1].session != appends[i]->session)
            groups[found++] = (group_t){appends[i]->session, &appends[i], 0};
        groups[found - 1].count++;
    }
    return found;
}

/* One transaction. Returns whether any session lost a race. */
static bool commit_round(append_t **appends, size_t count)
{
    const session_context_t *context = appends[0]->session->context;
    group_t *groups = mem_zeroed(count, sizeof *groups);
    extension_t *extensions = mem_zeroed(count, sizeof *extensions);
    size_t group_count = find_groups(groups, appends, count);
    work_t work;
    work_init(&work, context->budget);
    work.in_transit = true;
    work.deadline = 0;
    for (size_t i = 0; i < count; i++) {
        if (appends[i]->work->deadline > work.deadline)
            work.deadline = appends[i]->work->deadline;
    }
    for (size_t i = 0; i < group_count; i++)
        prepare(&extensions[i], &groups[i], &work);
    bool stored = store_extend(context->store, extensions, group_count, &work), raced = false;
    const problem_t failure = work.problem;
    for (size_t i = 0; i < group_count; i++) {
        raced |= conclude(&groups[i], &extensions[i], stored ? NULL : &failure, &work);
        entries_clear(&extensions[i].entries);
    }
    work_clear(&work);
    free(extensions);
    free(groups);
    return raced;
}

void appends_commit(append_t **appends, size_t count)
{
    qsort((void *)appends, count, sizeof(append_t *), compare_sessions);
    for (size_t races = 0; count > 0 && races < MAX_RACES;) {
        races += commit_round(appends, count);
        size_t due = 0;
        for (size_t i = 0; i < count; i++) {
            if (appends[i]->state == APPEND_DUE)
                appends[due++] = appends[i];
        }
        count = due;
    }
    problem_t crowded;
    problem_set(&crowded, OVERLOADED, "other nodes keep appending to this session; try again");
    refuse_due(&(group_t){NULL, appends, count}, &crowded);
}
