/* What other programs print around their numbers, taken away by a few general rules. */
#ifndef INPUT_PRINTOUT_PRINTOUT_H
#define INPUT_PRINTOUT_PRINTOUT_H

#include "input/printout/rewrite.h"

/* `p` has its first three members. The caller clears p->text whether or not it succeeds. */
bool printout_unwrap(printout_t *p, span_t text);

#endif
