/* Room on the disk for an SQLite file and its log.
 *
 * A commit to the log can succeed where its checkpoint cannot, and the store could then neither
 * grow nor shrink. So no commit adds a page for which the main file has not been given room, and
 * the log keeps room of its own, even while the daemon is stopped. */
#ifndef STORE_SQLITE_ROOM_H
#define STORE_SQLITE_ROOM_H

#include "store/sqlite_link.h"

/* Makes the main file at least so long. Unless the room is `kept`, it is only tried. */
bool room_extend(int file, int64_t size, bool kept, work_t *work);
/* The same for all the pages of the open transaction, and a share of 1/`spare` more if not 0. */
bool room_for_pages(sqlite_link_t *c, int file, int64_t spare, work_t *work);
/* Empties the log, and leaves it with its usual room. */
bool room_reset_log(sqlite_link_t *c, work_t *work);
/* Closes the last connection. SQLite deletes its other files then, and zeros take their place. */
void room_close(sqlite_link_t *c, int file);

#endif
