/* Who may call: tokens for people and programs, origins and hosts for web pages. */
#ifndef HTTP_ACCESS_H
#define HTTP_ACCESS_H

#include "http/tokens.h"

typedef struct {
    tokens_t *tokens;           /* NULL if none are needed */
    const char *const *origins; /* allowed to call across origins; ends with NULL */
    bool loopback, tls;
} access_t;

/* A request's headers; any may be NULL. */
typedef struct {
    const char *host, *origin, *fetch_site, *fetch_mode;
} provenance_t;

bool access_lists_origin(const access_t *access, const char *origin);
/* FORBIDDEN_ORIGIN for a request that a foreign page may have caused. */
bool access_check_origin(const access_t *access, provenance_t from, work_t *work);
/* Sets the owner, token and grant of a call that has been routed; or fails with UNAUTHORIZED or
 * FORBIDDEN. */
bool access_identify(const access_t *access, const char *authorization, call_t *call);

/* Whether it is scheme://host[:port] and nothing more. */
bool origin_is_valid(const char *origin);

#endif
