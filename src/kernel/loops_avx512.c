#define REGISTER_BYTES 64
#include "kernel/loops.h"
#include "kernel/loops_additive.h"

const wrapping_kernel_t wrapping_avx512 = {wrapping_addmul, wrapping_dot};
const bitwise_kernel_t bitwise_avx512 = {sliced_surpluses, add_all, change_whole_basis};
const digit_kernel_t digit_avx512 = {to_digits, from_digits};
