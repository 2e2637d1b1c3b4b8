/* Prints a reply, whether it was made here or came from the daemon. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "base/buffer.h"
#include "cli/options.h"
#include "engine/outcome/verdict.h"

/* For people, the answer goes to standard output and its state to
 * standard error. Returns the exit status. */
int report_answer(const buffer_t *reply, const options_t *options);
/* If no term confirms the polynomial, says so. Returns whether it is then to be withheld, as it is
 * from a terminal unless it was asked for. */
bool report_lack(const verdict_t *verdict, const options_t *options);
void report_warnings(const buffer_t *warnings);
/* Returns EXIT_ERROR. */
int report_problem(const problem_t *problem);

#endif
