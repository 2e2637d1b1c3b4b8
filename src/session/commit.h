/* Group commit: appends to any sessions of one store, in as few transactions as may be. No thread
 * waits for each of them, which would cost more than the commit does. */
#ifndef SESSION_COMMIT_H
#define SESSION_COMMIT_H

#include "session/append.h"

/* Leaves each append done or refused, and overwrites the array. */
void appends_commit(append_t **appends, size_t count);

#endif
