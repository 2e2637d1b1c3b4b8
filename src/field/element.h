/* Elements as text, read exactly and written canonically. */
#ifndef FIELD_ELEMENT_H
#define FIELD_ELEMENT_H

#include "expression/numeral.h"
#include "field/vec.h"

/* Appends the number in `text`: an integer, 0x and hex digits, a decimal or a fraction, with an
 * optional sign. A prime field reduces it; an extension field takes only 0 .. q-1.
 * The caller has reserved element_read_bytes. */
bool element_read(vec_t *v, const char *text, size_t size, work_t *work);
/* The most memory that reading `count` elements from `size` characters takes. */
double element_read_bytes(const field_t *field, size_t count, size_t size);

/* Appends a number under the same rules. `value` is overwritten. */
bool element_push(vec_t *v, fmpq_t value, work_t *work);
bool element_push_word(vec_t *v, uint64_t value, work_t *work);

/* Appends the numbers source[from .. from+count), each reduced into the field of v, which is Q or
 * the integers modulo something. False, with no problem set, at a denominator that has no inverse.
 */
bool elements_convert(vec_t *v, const vec_t *source, size_t from, size_t count);

void element_write(buffer_t *out, const vec_t *v, size_t i);
/* Announces the time and memory that writing v[from .. from+count) takes. */
bool elements_announce(const vec_t *v, size_t from, size_t count, work_t *work);

#endif
