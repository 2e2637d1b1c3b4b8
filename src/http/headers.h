/* The headers of a reply. The only text of a client's among them is an Origin that is listed. */
#ifndef HTTP_HEADERS_H
#define HTTP_HEADERS_H

#include <microhttpd.h>

#include "api/call/call.h"

typedef struct {
    const char *allowed_origin; /* or NULL */
    bool preflight;
    bool closing;
} header_options_t;

void headers_add(struct MHD_Response *response, const call_t *call, header_options_t options);

#endif
