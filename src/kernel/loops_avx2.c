#define REGISTER_BYTES 32
#include "kernel/loops.h"

const wrapping_kernel_t wrapping_avx2 = {wrapping_addmul, wrapping_dot};
const sliced_kernel_t sliced_avx2 = {sliced_surpluses};
