/* Requests to the daemon over one connection, repeated while it is away or busy.
 * Only requests that are safe to repeat go through here. */
#ifndef CLI_REMOTE_H
#define CLI_REMOTE_H

#include <curl/curl.h>

#include "base/buffer.h"
#include "cli/options.h"

typedef struct {
    const options_t *options;
    CURL *curl;
    struct curl_slist *headers;
    int64_t patience_ms;
} remote_t;

void remote_open(remote_t *remote, const options_t *options);
void remote_close(remote_t *remote);

/* `body` is JSON or NULL. A refusal becomes work->problem, with the daemon's code. */
bool remote_call(buffer_t *reply, remote_t *remote, const char *method, const char *path,
                 const buffer_t *body, work_t *work);

#endif
