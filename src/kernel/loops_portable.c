#define REGISTER_BYTES 16
#include "kernel/loops.h"
#include "kernel/loops_additive.h"

const wrapping_kernel_t wrapping_portable = {wrapping_addmul, wrapping_dot};
const bitwise_kernel_t bitwise_portable = {sliced_surpluses, add_all, change_whole_basis};
const digit_kernel_t digit_portable = {to_digits, from_digits};
