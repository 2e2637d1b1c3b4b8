/* The ids of sessions. */
#ifndef SESSION_ID_H
#define SESSION_ID_H

#include <stdbool.h>

#define SESSION_MAX_ID 64

/* 128 random bits, in hexadecimal. */
void session_random_id(char id[SESSION_MAX_ID + 1]);
bool session_id_is_valid(const char *id);

#endif
