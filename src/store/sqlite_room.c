#include "store/sqlite_room.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

#define LOG_BYTES (2 * MIB)
#define INDEX_BYTES (32 * KIB)

static const char log_options[] =
    "PRAGMA journal_size_limit = 2097152; PRAGMA wal_autocheckpoint = 400";

bool room_extend(int file, int64_t size, bool kept, work_t *work)
{
    struct stat before;
    if (fstat(file, &before) != 0 || before.st_size >= size)
        return true;
    int error = posix_fallocate(file, before.st_size, size - before.st_size);
    if ((error || !kept) && ftruncate(file, before.st_size) != 0)
        error = errno;
    return !error ||
           fail(work, STORE_UNAVAILABLE, "SQLite: the disk is full (%s)", strerror(error));
}

bool room_for_pages(sqlite_link_t *c, int file, int64_t spare, work_t *work)
{
    int64_t pages = 0, page_size = 0;
    return sqlite_link_execute(c, &pages, "PRAGMA page_count", work) &&
           sqlite_link_execute(c, &page_size, "PRAGMA page_size", work) &&
           room_extend(file, (pages + (spare ? 1 + pages / spare : 0)) * page_size, true, work);
}

/* SQLite takes no locks on the log, and ignores zeros at its end. A log of the usual size is not
 * cut, since on a full disk another program could take its room. */
bool room_reset_log(sqlite_link_t *c, work_t *work)
{
    if (!sqlite_link_execute(c, NULL, log_options, work))
        return false;
    int log =
        open(sqlite3_filename_wal(sqlite3_db_filename(c->handle, "main")), O_WRONLY | O_CLOEXEC);
    if (log < 0)
        return true;
    const bool is_long = lseek(log, 0, SEEK_END) > (off_t)LOG_BYTES;
    sqlite3_wal_checkpoint_v2(c->handle, NULL,
                              is_long ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_PASSIVE,
                              NULL, NULL);
    posix_fallocate(log, 0, LOG_BYTES);
    close(log);
    return true;
}

static void hold_place(const char *path, const char *suffix, size_t size, const struct stat *like)
{
    buffer_t name = {0};
    buffer_printf(&name, "%s%s", path, suffix);
    int place = open(name.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, like->st_mode & 0777);
    if (place >= 0 && geteuid() == 0 && fchown(place, like->st_uid, like->st_gid) != 0)
        unlink(name.data); /* the file's owner could not have opened it */
    if (place >= 0) {
        posix_fallocate(place, 0, (off_t)size);
        close(place);
    }
    buffer_clear(&name);
}

/* The real log is not kept, since it would be applied to a backup that is put in the file's place.
 */
void room_close(sqlite_link_t *c, int file)
{
    const char *name = sqlite3_db_filename(c->handle, "main");
    char *path = mem_string(name, strlen(name));
    sqlite_link_close(c);
    struct stat like;
    if (fstat(file, &like) == 0) {
        hold_place(path, "-shm", INDEX_BYTES, &like);
        hold_place(path, "-wal", LOG_BYTES, &like);
    }
    free(path);
}
