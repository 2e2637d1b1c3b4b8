/* Numbers as bytes of this machine, for the input and the results of isolate_run. Each unpacking
 * moves *at on. */
#ifndef FIELD_PACKING_H
#define FIELD_PACKING_H

#include "base/buffer.h"
#include "field/vec.h"

void pack_word(buffer_t *out, uint64_t word);
uint64_t unpack_word(const char **at);

void pack_integer(buffer_t *out, const fmpz_t n);
void unpack_integer(fmpz_t n, const char **at);

void pack_vec(buffer_t *out, const vec_t *v);
void unpack_vec(vec_t *v, const char **at);

#endif
