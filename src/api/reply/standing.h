/* The members of replies about a session. */
#ifndef API_REPLY_STANDING_H
#define API_REPLY_STANDING_H

#include "base/buffer.h"
#include "session/standing.h"

/* Its settings, and which terms it holds. */
void write_summary(buffer_t *out, const summary_t *summary);
/* What those terms say. */
void write_standing(buffer_t *out, const standing_t *standing, const summary_t *summary);

#endif
