#include "kernel/kernel.h"

#include "base/util.h"

static bool always(void)
{
    return true;
}

#if HAVE_X86_KERNELS
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("pclmul");
}

static bool has_vpclmul(void)
{
    return has_avx2() && __builtin_cpu_supports("vpclmulqdq");
}

static bool has_avx512(void)
{
    return has_vpclmul() && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512ifma");
}
#endif

static const kernel_t kernels[] = {
#if HAVE_X86_KERNELS
    {"avx512", has_avx512, &residue_avx512, &ntt_avx512, &carryless_avx512, &wrapping_avx512,
     &bitwise_avx512, &digit_avx512},
    {"avx2", has_vpclmul, &residue_avx2, &ntt_avx2, &carryless_vpclmul, &wrapping_avx2,
     &bitwise_avx2, &digit_avx2},
    {"avx2", has_avx2, &residue_avx2, &ntt_avx2, &carryless_avx2, &wrapping_avx2, &bitwise_avx2,
     &digit_avx2},
#endif
    {"portable", always, &residue_portable, &ntt_portable, &carryless_portable, &wrapping_portable,
     &bitwise_portable, &digit_portable},
};

const kernel_t *kernel_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(kernels); i++) {
        bool wanted = same_string(name, "auto") || same_string(name, kernels[i].name);
        if (wanted && kernels[i].supported())
            return &kernels[i];
    }
    return NULL;
}

const kernel_t *kernel_at(size_t index)
{
    return index < COUNT_OF(kernels) ? &kernels[index] : NULL;
}
