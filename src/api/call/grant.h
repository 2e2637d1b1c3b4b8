/* A token for one session, made from the token of its owner. Nothing is stored: it carries its
 * terms, and their HMAC under the owner's token, so it ends when that token does. */
#ifndef API_CALL_GRANT_H
#define API_CALL_GRANT_H

#include "base/buffer.h"

/* Each allows those after it. So a route is for its session's owner alone, unless it says more. */
typedef enum { RIGHT_OWN, RIGHT_APPEND, RIGHT_READ } right_t;

/* From RIGHT_APPEND on, then NULL. */
extern const char *const right_names[];

/* Zeroed is no grant, but the owner's own token. */
typedef struct {
    right_t right;
    int64_t expires;   /* seconds since 1970 */
    uint64_t identity; /* of the session, as against others of its id */
} grant_t;

typedef struct {
    const char *owner, *token, *session_id;
} grantor_t;

void grant_write(buffer_t *out, grant_t grant, grantor_t from);
/* Whether the text has the form of a grant; and whether that grantor made it. */
bool is_grant(const char *text);
bool grant_read(grant_t *grant, const char *text, grantor_t from);

#endif
