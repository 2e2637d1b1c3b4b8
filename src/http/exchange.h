/* One request and its reply, as libmicrohttpd's callbacks see it. `owner` is the server. */
#ifndef HTTP_EXCHANGE_H
#define HTTP_EXCHANGE_H

#include "http/server_state.h"

void *exchange_begin(void *owner, const char *uri, struct MHD_Connection *connection);
enum MHD_Result exchange_continue(void *owner, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_size, void **context);
void exchange_end(void *owner, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason);

#endif
