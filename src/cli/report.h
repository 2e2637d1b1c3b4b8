/* Prints a polynomial reply, whether it was made here or came from the daemon. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "cli/options.h"

/* For people, the polynomial goes to standard output and its state to standard error.
 * Returns the exit status. */
int report_answer(const buffer_t *reply, const options_t *options);
void report_warnings(const buffer_t *warnings);
/* Returns EXIT_ERROR. */
int report_problem(const problem_t *problem);

#endif
