/* The names that people and other programs give to fields and rings. */
#ifndef FIELD_NAME_H
#define FIELD_NAME_H

#include "field/field.h"

typedef enum {
    NAMED_RATIONALS,
    NAMED_FIELD,     /* of `size` elements */
    NAMED_RESIDUES,  /* the integers modulo `size` */
    NAMED_BARE_SIZE, /* either of those */
} named_t;

/* Sets `size`, of at most FIELD_MAX_BITS, unless it is Q. *as_number says that the size was written
 * out, and not as a power. */
bool name_read(named_t *named, fmpz_t size, bool *as_number, const char *name, work_t *work);

/* Lower case, without spaces. The caller frees it. */
char *name_squeezed(const char *name);

#endif
