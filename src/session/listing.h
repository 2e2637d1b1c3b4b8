/* Pages of sessions. With a store they come from its own rows, and no session is loaded. */
#ifndef SESSION_LISTING_H
#define SESSION_LISTING_H

#include "session/registry.h"

typedef bool summary_fn(void *visitor, const summary_t *summary);

/* Visits up to `limit` of an owner's sessions after the id `after`, in order. Sets `next` to the
 * `after` of the following page, or to "" if there is none. */
bool sessions_list(char next[SESSION_MAX_ID + 1], registry_t *registry, const char *owner,
                   const char *after, size_t limit, summary_fn *visit, void *visitor, work_t *work);

#endif
