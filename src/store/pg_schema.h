/* PostgreSQL's tables, and the way to them from an empty database or an earlier release's. */
#ifndef STORE_PG_SCHEMA_H
#define STORE_PG_SCHEMA_H

#include "store/pg_link.h"

/* If the tables are up to date, this needs only the right to read them. */
bool pg_prepare_schema(pg_link_t *link, work_t *work);

#endif
