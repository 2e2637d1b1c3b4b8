/* Guesses, printed for people. */
#ifndef CLI_GUESSES_H
#define CLI_GUESSES_H

#include "cli/json_view.h"

void print_guesses(const json_t *reply);

#endif
