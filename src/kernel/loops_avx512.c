#define REGISTER_BYTES 64
#include "kernel/loops.h"

const wrapping_kernel_t wrapping_avx512 = {wrapping_addmul, wrapping_dot};
const sliced_kernel_t sliced_avx512 = {sliced_surpluses};
