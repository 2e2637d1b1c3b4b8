#include "poly/product.h"

#include "poly/backend.h"

static backend_fn *const backends[] = {
    [FIELD_RATIONAL] = product_rational,
    [FIELD_BINARY] = product_binary,
    [FIELD_WORD] = product_prime,
    [FIELD_LARGE] = product_prime,
    [FIELD_BINARY_EXTENSION] = product_binary_extension,
    [FIELD_WIDE_BINARY] = product_binary_extension,
    [FIELD_EXTENSION] = product_extension,
};

bool product_compute(multiplier_t *m, product_t product)
{
    return product_with(backends[m->field->kind], m, product);
}
