/* What `include` and `next` add to a polynomial, printed as mathematics. */
#ifndef CLI_EXTRAS_H
#define CLI_EXTRAS_H

#include "cli/json_view.h"

/* One line, if the object has that key. */
void print_key(const json_t *object, const char *indent, const char *key);
void print_extras(const json_t *polynomial, const char *indent);

#endif
