#define REGISTER_BYTES 32
#include "kernel/loops.h"
#include "kernel/loops_additive.h"

const wrapping_kernel_t wrapping_avx2 = {wrapping_addmul, wrapping_dot};
const bitwise_kernel_t bitwise_avx2 = {sliced_surpluses, add_all, change_whole_basis};
const digit_kernel_t digit_avx2 = {to_digits, from_digits};
