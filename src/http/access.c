#include "http/access.h"

#include <arpa/inet.h>
#include <strings.h>

#include "base/util.h"

bool origin_is_valid(const char *origin)
{
    const char *host = after_prefix(origin, "https://") ? after_prefix(origin, "https://")
                                                        : after_prefix(origin, "http://");
    for (const char *at = host; at && *at; at++) {
        if (!is_letter(*at) && !is_digit(*at) && !is_one_of(*at, "-_.:[]"))
            return false;
    }
    return host && *host;
}

bool access_lists_origin(const access_t *access, const char *origin)
{
    for (const char *const *listed = access->origins; origin && *listed; listed++) {
        if (strcasecmp(*listed, origin) == 0)
            return true;
    }
    return false;
}

/* A page served by us, perhaps through a proxy that adds TLS. */
static bool is_own_origin(const access_t *access, provenance_t from)
{
    const char *host = after_prefix(from.origin, "https://");
    if (!host && !access->tls)
        host = after_prefix(from.origin, "http://");
    return host && from.host && strcasecmp(host, from.host) == 0;
}

static bool is_loopback_host(const char *host)
{
    size_t size = *host == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    char name[INET6_ADDRSTRLEN] = "";
    if (size >= sizeof name || size > strlen(host) ||
        (host[size] && host[size + 1 + strspn(host + size + 1, "0123456789")]))
        return false;
    memcpy(name, host, size);
    struct in_addr address;
    if (inet_pton(AF_INET, name, &address) == 1)
        return ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET;
    return strcasecmp(name, "localhost") == 0 || same_string(name, "[::1]");
}

bool access_check_origin(const access_t *access, provenance_t from, work_t *work)
{
    /* A name that its owner has pointed at 127.0.0.1 would make his page one of ours. */
    if (access->loopback && !access->tokens && from.host && !is_loopback_host(from.host))
        return fail(work, FORBIDDEN_ORIGIN,
                    "the Host \"%s\" is not this machine; use localhost, or set token-file",
                    excerpt_string(from.host).text);
    if (from.origin && !is_own_origin(access, from) && !access_lists_origin(access, from.origin))
        return fail(work, FORBIDDEN_ORIGIN, "the Origin \"%s\" is not listed in cors-origin",
                    excerpt_string(from.origin).text);
    /* An image or a script tag sends no Origin. */
    bool embedded = !from.origin && from.fetch_site && from.fetch_mode &&
                    !same_string(from.fetch_site, "same-origin") &&
                    same_string(from.fetch_mode, "no-cors") &&
                    !same_string(from.fetch_site, "none");
    return !embedded ||
           fail(work, FORBIDDEN_ORIGIN, "another site cannot embed this; see cors-origin");
}

static bool admit_grant(tokens_t *tokens, call_t *call)
{
    if (!tokens_read_grant(call->owner, &call->grant, tokens, call->token, call->id))
        return fail(&call->work, UNAUTHORIZED,
                    "the grant is not for this session, or the token that made it was withdrawn");
    if (clock_unix_ms() >= 1000 * call->grant.expires)
        return fail(&call->work, UNAUTHORIZED, "the grant has expired");
    return (call->route && call->route->right >= call->grant.right) ||
           fail(&call->work, FORBIDDEN, "this grant is only to %s this one session",
                call->grant.right == RIGHT_READ ? "read" : "read and append to");
}

bool access_identify(const access_t *access, const char *authorization, call_t *call)
{
    if (!access->tokens)
        return true;
    const char *token = authorization ? after_prefix(authorization, "Bearer ") : NULL;
    if (!token)
        return fail(&call->work, UNAUTHORIZED, "send a token, as Authorization: Bearer TOKEN");
    call->token = token + strspn(token, " ");
    if (tokens_identify(call->owner, access->tokens, call->token))
        return true;
    return is_grant(call->token)
               ? admit_grant(access->tokens, call)
               : fail(&call->work, UNAUTHORIZED, "the token is not one of those in token-file");
}
