#include "session/id.h"

#include <stdio.h>

#include "base/util.h"

void session_random_id(char id[SESSION_MAX_ID + 1])
{
    uint64_t bits[2];
    random_bytes(bits, sizeof bits);
    snprintf(id, SESSION_MAX_ID + 1, "%016jx%016jx", (uintmax_t)bits[0], (uintmax_t)bits[1]);
}

bool session_id_is_valid(const char *id)
{
    size_t size = 0;
    while (is_letter(id[size]) || is_digit(id[size]) || is_one_of(id[size], "_-"))
        size++;
    return size > 0 && size <= SESSION_MAX_ID && id[size] == '\0';
}
