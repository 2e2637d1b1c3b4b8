/* Files built into the program, by build-aux/embed. */
#ifndef BASE_ASSETS_H
#define BASE_ASSETS_H

#include <stddef.h>

typedef struct {
    const char *name; /* without its folder; NULL ends the table */
    const unsigned char *bytes;
    size_t size;
} asset_t;

extern const asset_t page_assets[], openapi_assets[];

#endif
