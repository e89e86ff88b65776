#include "simd/dispatch.h"

bool fp_avx2_in_use = false;

static bool avx2_supported(void) {
#ifdef FP_HAVE_AVX2
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

bool fp_choose_kernels(bool want_avx2) {
    fp_avx2_in_use = want_avx2 && avx2_supported();
    return fp_avx2_in_use;
}
