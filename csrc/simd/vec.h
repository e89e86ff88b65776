/* The four-lane vector type that every kernel is written against.
 *
 * A file named *_kernels.c is compiled twice: as plain C11, and with FP_BUILD_AVX2.
 * Both builds give the same bits, because every operation here is exactly rounded,
 * only fp_fma and fp_fnma are fused, and reductions have one fixed order. vec_portable.h defines
 * the meaning of each operation.
 */
#ifndef FP_VEC_H
#define FP_VEC_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define FP_LANES 4

/* Kernels keep their state in registers only if their pieces are inlined.
 * Under AddressSanitizer, the portable ones would then take minutes to compile. */
#if defined(__GNUC__) && (defined(FP_BUILD_AVX2) || !defined(__SANITIZE_ADDRESS__))
#define FP_INLINE static inline __attribute__((always_inline))
#else
#define FP_INLINE static inline
#endif

/* FP_THIS_BUILD picks the name under which a kernel file exports its table. */
#ifdef FP_BUILD_AVX2
#include "vec_avx2.h"
#define FP_THIS_BUILD(portable, avx2) avx2
#else
#include "vec_portable.h"
#define FP_THIS_BUILD(portable, avx2) portable
#endif

/* The length of a row of `count` numbers, padded to whole vectors. */
FP_INLINE size_t fp_padded(size_t count) { return (count + FP_LANES - 1) / FP_LANES * FP_LANES; }

FP_INLINE fp_vec fp_zero(void) { return fp_splat(0.0); }

FP_INLINE fp_vec fp_square(fp_vec a) { return fp_mul(a, a); }

FP_INLINE fp_vec fp_abs(fp_vec a) {
    return fp_from_bits(fp_and(fp_to_bits(a), fp_splat_bits(UINT64_MAX >> 1)));
}

FP_INLINE fp_vec fp_neg(fp_vec a) {
    return fp_from_bits(fp_xor(fp_to_bits(a), fp_splat_bits(UINT64_C(1) << 63)));
}

/* `a` where the mask is set, zero elsewhere. */
FP_INLINE fp_vec fp_keep(fp_bits mask, fp_vec a) {
    return fp_from_bits(fp_and(mask, fp_to_bits(a)));
}

/* NaN becomes `low`, so the result is always in range. */
FP_INLINE fp_vec fp_clamp(fp_vec a, fp_vec low, fp_vec high) {
    return fp_min(fp_max(a, low), high);
}

/* A mask of the first `count` lanes. */
FP_INLINE fp_bits fp_first_lanes(size_t count) {
    return fp_less(fp_set(0.0, 1.0, 2.0, 3.0), fp_splat((double)(int64_t)count));
}

FP_INLINE bool fp_any(fp_bits mask) { return fp_lane_flags(mask) != 0; }

FP_INLINE bool fp_all(fp_bits mask) { return fp_lane_flags(mask) == 15; }

#endif
