/* SQLite in WAL mode: one connection that writes, by group commit, and one that reads. */
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/buffer.h"
#include "store/group_commit.h"
#include "store/sqlite_room.h"
#include "store/sqlite_schema.h"

#define KEPT_FREE_BYTES (256 * KIB) /* so that a store in steady use does not shrink and grow */

typedef struct {
    database_t database;
    int lock_fd;
    int64_t page_size;
    int64_t pages; /* as of the last commit */
    sqlite_link_t writer, reader;
    group_commit_t writes;
    pthread_mutex_t reader_lock;
} file_t;

typedef struct {
    waiter_t link;
    const transaction_t *transaction;
    work_t *work;
    bool ok;
} write_t;

static bool read_file(database_t *database, query_t *query, work_t *work)
{
    file_t *file = (file_t *)database;
    pthread_mutex_lock(&file->reader_lock);
    bool ok = file->reader.link.run(&file->reader.link, query, work);
    pthread_mutex_unlock(&file->reader_lock);
    return ok;
}

static void empty_log(file_t *file)
{
    sqlite3_wal_checkpoint_v2(file->writer.handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
}

static bool commit(file_t *file, bool frees, work_t *work)
{
    int64_t pages = 0;
    bool ok = sqlite_link_execute(&file->writer, &pages, "PRAGMA page_count", work) &&
              (frees || pages <= file->pages ||
               room_extend(file->lock_fd, pages * file->page_size, true, work)) &&
              sqlite_link_execute(&file->writer, NULL, "COMMIT", work);
    if (ok && pages < file->pages) /* which is when the file is cut */
        empty_log(file);
    file->pages = ok ? pages : file->pages;
    return ok;
}

/* One transaction and one sync for the whole group. A failure is left in the first one's work. */
static bool try_group(file_t *file, waiter_t *first, waiter_t *last)
{
    work_t *work = ((write_t *)first)->work;
    bool ok = sqlite_link_execute(&file->writer, NULL, "BEGIN IMMEDIATE", work), frees = true;
    for (waiter_t *item = first; ok && item; item = waiter_after(item, last)) {
        const transaction_t *t = ((write_t *)item)->transaction;
        ok = t->body(&file->writer.link, t->owner, work);
        frees &= t->frees;
    }
    ok = ok && commit(file, frees, work);
    if (!ok)
        sqlite3_exec(file->writer.handle, "ROLLBACK", NULL, NULL, NULL);
    return ok;
}

/* If the group fails, each gets a try of its own with an empty log, unless the file is locked. */
static void commit_group(void *owner, waiter_t *first, waiter_t *last)
{
    file_t *file = owner;
    file->writer.busy_since = 0;
    bool together = try_group(file, first, last), locked = file->writer.busy_since != 0;
    for (waiter_t *item = first; item; item = waiter_after(item, last)) {
        write_t *write = (write_t *)item;
        write->ok = together;
        if (!together && locked) {
            write->work->problem = ((write_t *)first)->work->problem;
        } else if (!together) {
            empty_log(file);
            write->ok = try_group(file, item, item);
        }
    }
}

static bool write_file(database_t *database, const transaction_t *transaction, work_t *work)
{
    file_t *file = (file_t *)database;
    write_t write = {.transaction = transaction, .work = work};
    group_commit_submit(&file->writes, &write.link, commit_group, file);
    return write.ok;
}

/* Upkeep runs as a transaction, since only the writer's turn may touch the file. */
typedef struct {
    file_t *file;
    int64_t amount, free_pages;
} upkeep_t;

static bool try_room(link_t *link, void *owner, work_t *work)
{
    upkeep_t *u = owner;
    file_t *file = u->file;
    return sqlite_link_execute((sqlite_link_t *)link, &u->free_pages, "PRAGMA freelist_count",
                               work) &&
           room_extend(file->lock_fd, (file->pages - u->free_pages) * file->page_size + u->amount,
                       false, work);
}

static bool has_room(database_t *database, size_t bytes, work_t *work)
{
    const size_t slack = 16 * KIB; /* for the pages of the tree */
    upkeep_t u = {(file_t *)database, (int64_t)(bytes + bytes / 64 + slack), 0};
    return write_file(database, &(transaction_t){.body = try_room, .owner = &u}, work);
}

static bool vacuum(link_t *link, void *owner, work_t *work)
{
    upkeep_t *u = owner;
    sqlite_link_t *writer = (sqlite_link_t *)link;
    buffer_t sql = {0};
    buffer_printf(&sql, "PRAGMA incremental_vacuum(%jd)", (intmax_t)u->amount);
    int64_t before = 0;
    bool ok = sqlite_link_execute(writer, &before, "PRAGMA freelist_count", work) &&
              sqlite_link_execute(writer, NULL, sql.data, work) &&
              sqlite_link_execute(writer, &u->free_pages, "PRAGMA freelist_count", work);
    if (u->free_pages == before) /* the file cannot shrink */
        u->free_pages = 0;
    buffer_clear(&sql);
    return ok;
}

static bool shrink(database_t *database, bool *more, size_t pages, work_t *work)
{
    file_t *file = (file_t *)database;
    upkeep_t u = {file, (int64_t)pages, 0};
    pthread_mutex_lock(&file->reader_lock);
    bool ok = sqlite_link_execute(&file->reader, &u.free_pages, "PRAGMA freelist_count", work);
    pthread_mutex_unlock(&file->reader_lock);
    *more = false;
    if (!ok || u.free_pages * file->page_size <= (int64_t)KEPT_FREE_BYTES)
        return ok;
    ok = write_file(database, &(transaction_t){vacuum, &u, .frees = true}, work);
    *more = u.free_pages > 0;
    return ok;
}

/* The lock's descriptor goes last: closing any descriptor of a file drops SQLite's own locks. */
static void close_file(database_t *database)
{
    file_t *file = (file_t *)database;
    sqlite_link_close(&file->reader);
    if (file->pages > 0) /* the file is ours */
        room_close(&file->writer, file->lock_fd);
    else
        sqlite_link_close(&file->writer);
    if (file->lock_fd >= 0)
        close(file->lock_fd);
    group_commit_clear(&file->writes);
    free(file);
}

static bool lock_file(file_t *file, const char *path, problem_t *problem)
{
    file->lock_fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file->lock_fd < 0)
        return problem_set(problem, STORE_UNAVAILABLE, "%s", strerror(errno));
    return flock(file->lock_fd, LOCK_EX | LOCK_NB) == 0 ||
           problem_set(problem, STORE_UNAVAILABLE,
                       "the file is in use by another masseyd; nodes can share only PostgreSQL");
}

static bool measure_file(file_t *file, work_t *work)
{
    return sqlite_link_execute(&file->writer, &file->page_size, "PRAGMA page_size", work) &&
           sqlite_link_execute(&file->writer, &file->pages, "PRAGMA page_count", work);
}

database_t *sqlite_open(const char *path, problem_t *problem)
{
    file_t *file = mem_zeroed(1, sizeof *file);
    *file =
        (file_t){.database = {read_file, write_file, has_room, shrink, close_file, .shared = false},
                 .writer.database = &file->database,
                 .reader.database = &file->database,
                 .reader_lock = PTHREAD_MUTEX_INITIALIZER};
    group_commit_init(&file->writes);
    work_t work;
    work_init(&work, NULL);
    if (lock_file(file, path, &work.problem) && sqlite_link_open(&file->writer, path, &work) &&
        sqlite_prepare_schema(&file->writer, file->lock_fd, &work) && measure_file(file, &work) &&
        sqlite_link_open(&file->reader, path, &work))
        return &file->database;
    *problem = work.problem;
    problem_prefix(problem, "%s: ", path);
    close_file(&file->database);
    return NULL;
}
