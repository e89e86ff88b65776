#include "simd/dispatch.h"

#include <stdbool.h>
#include <stdint.h>

fp_build fp_build_in_use = FP_PORTABLE;

#ifdef FP_X86_64
enum { EAX, EBX, ECX, EDX };

#ifdef _MSC_VER
#include <intrin.h>

static void identify(int leaf, uint32_t words[4]) { __cpuidex((int *)words, leaf, 0); }
#else
#include <cpuid.h>

static void identify(int leaf, uint32_t words[4]) {
    __cpuid_count(leaf, 0, words[EAX], words[EBX], words[ECX], words[EDX]);
}
#endif

/* The registers that the operating system saves when it switches threads. */
static uint32_t saved_registers(void) {
#if defined(_MSC_VER) && !defined(__clang__)
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static bool has(uint32_t word, uint32_t flags) { return (word & flags) == flags; }

static fp_build best_build(void) {
    const uint32_t fma = 1 << 12, osxsave = 1 << 27, avx = 1 << 28, avx2 = 1 << 5;
    const uint32_t avx512_f_dq = 3 << 16, avx512_cd_bw_vl = UINT32_C(13) << 28;
    const uint32_t ymm = 0x06, zmm_and_masks = 0xe0;
    uint32_t leaves[4], basic[4], extended[4];
    identify(0, leaves);
    identify(1, basic);
    if (leaves[EAX] < 7 || !has(basic[ECX], fma | osxsave | avx))
        return FP_PORTABLE;
    identify(7, extended);
    uint32_t saved = saved_registers();
    if (!has(extended[EBX], avx2) || !has(saved, ymm))
        return FP_PORTABLE;
    /* MSVC's /arch:AVX512 may use all five extensions. */
    bool avx512 = has(extended[EBX], avx512_f_dq | avx512_cd_bw_vl) && has(saved, zmm_and_masks);
    return avx512 ? FP_AVX512 : FP_SIMD;
}
#elif defined(FP_ARM64)
static fp_build best_build(void) { return FP_SIMD; }
#else
static fp_build best_build(void) { return FP_PORTABLE; }
#endif

fp_build fp_choose_kernels(fp_build limit) {
    fp_build best = best_build();
    return fp_build_in_use = limit < best ? limit : best;
}

const char *fp_build_name(fp_build build) {
#ifdef FP_ARM64
    return build == FP_PORTABLE ? "portable" : "neon";
#else
    return build == FP_PORTABLE ? "portable" : build == FP_SIMD ? "avx2" : "avx512";
#endif
}
