#include "store/pg_schema.h"

/* clang-format off */
static const char *const migrations[SCHEMA_VERSION] = {
    "CREATE TABLE IF NOT EXISTS massey_schema (version BIGINT NOT NULL);"
    "CREATE TABLE massey_sessions (key BIGINT PRIMARY KEY, owner TEXT COLLATE \"C\" NOT NULL,"
    " id TEXT COLLATE \"C\" NOT NULL, field TEXT NOT NULL, modulus TEXT,"
    " degree_bound BIGINT NOT NULL, confirmations BIGINT NOT NULL, ttl BIGINT NOT NULL,"
    " expires BIGINT NOT NULL, revision BIGINT NOT NULL, UNIQUE (owner, id));"
    "CREATE INDEX massey_expiry ON massey_sessions (expires);"
    "CREATE TABLE massey_batches (key BIGINT NOT NULL REFERENCES massey_sessions ON DELETE CASCADE,"
    " revision BIGINT NOT NULL, start BIGINT NOT NULL, length BIGINT NOT NULL,"
    " terms BYTEA NOT NULL, PRIMARY KEY (key, revision));"
    "CREATE FUNCTION massey_notify() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
    " PERFORM pg_notify('massey', OLD.id || ' ' || OLD.owner); RETURN NULL; END $$;"
    "CREATE TRIGGER massey_changed AFTER UPDATE OF revision OR DELETE ON massey_sessions"
    " FOR EACH ROW EXECUTE FUNCTION massey_notify();"
    "INSERT INTO massey_schema VALUES (1)",

    /* This rewrites no row, and the statements of version 1 still work afterwards. */
    "ALTER TABLE massey_sessions ADD length BIGINT NOT NULL DEFAULT -1,"
    " ADD counted BIGINT NOT NULL DEFAULT -1;"
    "ALTER TABLE massey_batches ADD first_column BIGINT NOT NULL DEFAULT 0,"
    " ADD width BIGINT NOT NULL DEFAULT 1;"
    "UPDATE massey_schema SET version = 2",

    /* Nor does this. A prime from 2^63 on is stored less 2^64. */
    ("ALTER TABLE massey_batches ADD prime BIGINT NOT NULL DEFAULT 0;"
     "UPDATE massey_schema SET version = 3"),
};
/* clang-format on */

static bool read_version(int64_t *version, pg_link_t *link, work_t *work)
{
    return pg_link_execute(link, version, "SELECT count(to_regclass('massey_schema'))", work) &&
           (*version == 0 ||
            pg_link_execute(link, version, "SELECT coalesce(max(version), 0) FROM massey_schema",
                            work)) &&
           sql_check_version(*version, &work->problem);
}

/* The advisory lock lets nodes start together. */
static bool migrate(pg_link_t *link, work_t *work)
{
    int64_t version = 0;
    bool ok =
        pg_link_execute(link, NULL, "SELECT pg_advisory_lock(hashtext('massey_schema'))", work) &&
        pg_link_execute(link, NULL, "BEGIN", work) && read_version(&version, link, work);
    for (; ok && version < SCHEMA_VERSION; version++) {
        ok = pg_link_execute(link, NULL, migrations[version], work) ||
             problem_prefix(&work->problem,
                            "cannot make or upgrade the tables; start once as their owner: ");
    }
    return ok && pg_link_execute(link, NULL, "COMMIT; SELECT pg_advisory_unlock_all()", work);
}

bool pg_prepare_schema(pg_link_t *link, work_t *work)
{
    int64_t version = 0;
    bool ok =
        read_version(&version, link, work) && (version == SCHEMA_VERSION || migrate(link, work));
    if (!ok && link->handle && !link->abandoned)
        pg_link_close(link);
    return ok;
}
