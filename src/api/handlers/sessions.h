/* Stages that find, list, read and delete sessions. */
#ifndef API_HANDLERS_SESSIONS_H
#define API_HANDLERS_SESSIONS_H

#include "api/call/call.h"

stage_fn find_session, list_sessions, delete_session, reply_terms;
/* They open the field of the prime that is named. The second insists on one for residues. */
stage_fn find_image, require_image;

#endif
