/* Polynomials over GF(2) with VPCLMULQDQ, eight words to the register. */
#include "kernel/lanes_avx512.h"

#define CARRYLESS_PRODUCT _mm512_clmulepi64_epi128
#include "kernel/carryless_lanes.h"
#include "kernel/carryless_wide.h"

const carryless_kernel_t carryless_avx512 = CARRYLESS_KERNEL(200);
