/* Connecting to PostgreSQL without being held up by it. Only libpq's blocking call moves on to the
 * next host after a timeout, so that call runs on a thread that can be left behind. */
#ifndef STORE_PG_DIAL_H
#define STORE_PG_DIAL_H

#include <libpq-fe.h>
#include <stdbool.h>

typedef struct pg_dial pg_dial_t;

/* Whether an SQLSTATE blames our settings or rights, so that waiting cannot help. */
bool pg_is_refusal(const char *state);

/* Begins to connect to a primary. NULL if no thread can be started. Unless a failure is to be
 * `diagnosed`, which takes a second attempt, the server counts as away. */
pg_dial_t *pg_dial_start(const char *uri, bool diagnosed);
/* Waits a little. Once the attempt is over it sets *handle, which may have failed, and *away: that
 * no server could be asked, as against one that refused us. */
bool pg_dial_finished(PGconn **handle, bool *away, pg_dial_t *dial, int milliseconds);
/* Takes NULL too. */
void pg_dial_release(pg_dial_t *dial);

#endif
