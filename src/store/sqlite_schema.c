#include "store/sqlite_schema.h"

#include "base/log.h"
#include "store/sqlite_room.h"

#define INCREMENTAL_VACUUM 2
#define PAGES_PER_MAP 64 /* far fewer than one of auto_vacuum's maps covers */

/* FULL is what makes a commit survive a power cut. Debian's default for secure_delete would write
 * every freed page through the log, and so need room in order to make room. */
static const char options[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                              "PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST";

/* clang-format off */
static const char *const migrations[SCHEMA_VERSION] = {
    "CREATE TABLE massey_sessions (key INTEGER PRIMARY KEY, owner TEXT NOT NULL, id TEXT NOT NULL,"
    " field TEXT NOT NULL, modulus TEXT, degree_bound INTEGER NOT NULL,"
    " confirmations INTEGER NOT NULL, ttl INTEGER NOT NULL, expires INTEGER NOT NULL,"
    " revision INTEGER NOT NULL, UNIQUE (owner, id)) STRICT;"
    "CREATE INDEX massey_expiry ON massey_sessions (expires);"
    "CREATE TABLE massey_batches (key, revision, start, length, terms);"
    "PRAGMA user_version = 1",

    /* Batches get a rowid: without one, finding a key reads whole the rows that it passes. */
    "ALTER TABLE massey_sessions ADD length INTEGER NOT NULL DEFAULT -1;"
    "ALTER TABLE massey_sessions ADD counted INTEGER NOT NULL DEFAULT -1;"
    "ALTER TABLE massey_batches RENAME TO massey_batches_1;"
    "CREATE TABLE massey_batches ("
    " key INTEGER NOT NULL REFERENCES massey_sessions ON DELETE CASCADE,"
    " revision INTEGER NOT NULL, start INTEGER NOT NULL, length INTEGER NOT NULL,"
    " first_column INTEGER NOT NULL DEFAULT 0, width INTEGER NOT NULL DEFAULT 1,"
    " terms BLOB NOT NULL, PRIMARY KEY (key, revision)) STRICT;"
    "INSERT INTO massey_batches (key, revision, start, length, terms)"
    " SELECT key, revision, start, length, terms FROM massey_batches_1;"
    "DROP TABLE massey_batches_1;"
    "PRAGMA user_version = 2",

    /* A prime from 2^63 on is stored less 2^64. */
    "ALTER TABLE massey_batches ADD prime INTEGER NOT NULL DEFAULT 0; PRAGMA user_version = 3",
};
/* clang-format on */

/* Closing the connection after a failure rolls it back. */
static bool migrate(sqlite_link_t *c, int file, int64_t version, work_t *work)
{
    bool ok = sqlite_link_execute(c, NULL, "BEGIN IMMEDIATE", work);
    for (int64_t step = version; ok && step < SCHEMA_VERSION; step++)
        ok = sqlite_link_execute(c, NULL, migrations[step], work);
    if (ok && room_for_pages(c, file, 0, work) && sqlite_link_execute(c, NULL, "COMMIT", work))
        return room_reset_log(c, work);
    return version > 0 &&
           problem_prefix(&work->problem, "cannot upgrade the file, which is unchanged; that needs "
                                          "free space of twice its size: ");
}

/* A file that was not made so must be written anew. Until that succeeds it only reuses space. */
static void let_it_shrink(sqlite_link_t *c, int file, work_t *work)
{
    int64_t mode = 0, pages = 0;
    if (!sqlite_link_execute(c, &mode, "PRAGMA auto_vacuum", work) ||
        (mode != INCREMENTAL_VACUUM &&
         !(sqlite_link_execute(c, &pages, "PRAGMA page_count", work) &&
           (pages == 0 || room_for_pages(c, file, PAGES_PER_MAP, work)) &&
           sqlite_link_execute(c, NULL, "PRAGMA auto_vacuum = INCREMENTAL; VACUUM", work))))
        log_line(LEVEL_WARNING, "the store's file will not shrink: %s", work->problem.detail);
}

bool sqlite_prepare_schema(sqlite_link_t *c, int file, work_t *work)
{
    int64_t version = 0, tables = 0;
    if (!sqlite_link_execute(c, &version, "PRAGMA user_version", work) ||
        !sqlite_link_execute(c, &tables, "SELECT count(*) FROM sqlite_schema", work) ||
        !sql_check_version(version, &work->problem))
        return false;
    if (version < 0 || (version == 0 && tables > 0))
        return fail(work, STORE_UNAVAILABLE, "the file is another program's database");
    if (version == 0)
        let_it_shrink(c, file, work);
    if (!sqlite_link_execute(c, NULL, options, work) ||
        (version < SCHEMA_VERSION && !migrate(c, file, version, work)))
        return false;
    let_it_shrink(c, file, work);
    return room_reset_log(c, work);
}
