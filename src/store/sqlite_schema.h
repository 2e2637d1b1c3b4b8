/* SQLite's tables, and the way to them from an empty file or an earlier release's. */
#ifndef STORE_SQLITE_SCHEMA_H
#define STORE_SQLITE_SCHEMA_H

#include "store/sqlite_link.h"

/* Also sets the options of the connection that writes. Writes nothing to a file that is not ours.
 */
bool sqlite_prepare_schema(sqlite_link_t *c, int file, work_t *work);

#endif
