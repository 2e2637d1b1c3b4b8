/* A Groebner basis as Singular, msolve or Sage prints it, cut into its polynomials. */
#ifndef INPUT_BASIS_H
#define INPUT_BASIS_H

#include <jansson.h>

#include "input/terms/batch.h"

/* Appends the polynomials of `text` to the JSON array `basis`. Text with no comma, line end or
 * label is one polynomial. If msolve's header names the variables, they go to an empty `variables`.
 */
bool basis_split(json_t *basis, json_t *variables, const char *text, const field_t *field,
                 work_t *work);

#endif
