#define REGISTER_BYTES 16
#include "kernel/loops.h"

const wrapping_kernel_t wrapping_portable = {wrapping_addmul, wrapping_dot};
const sliced_kernel_t sliced_portable = {sliced_surpluses};
