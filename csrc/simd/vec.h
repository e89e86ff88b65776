/* The vector type that every kernel is written against.
 *
 * A file named *_kernels.c is compiled twice, with four lanes: as plain C11, and with
 * FP_BUILD_SIMD for AVX2 or NEON. Those that setup.py lists as wide are compiled once more, with
 * FP_BUILD_AVX512 too and eight lanes. They keep a point in each lane, or four numbers of each of
 * two rows in a vector, so that the width does not change their results.
 *
 * All builds give identical results, because every operation here is exactly rounded, only fp_fma
 * and fp_fnma are fused, and reductions have one fixed order. vec_portable.h defines the meaning
 * of each operation.
 */
#ifndef FP_VEC_H
#define FP_VEC_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "simd/target.h"

#if defined(FP_BUILD_AVX512) && defined(FP_X86_64)
#include "vec_avx512.h"
#elif defined(FP_BUILD_SIMD) && defined(FP_X86_64)
#include "vec_avx2.h"
#elif defined(FP_BUILD_SIMD) && defined(FP_ARM64)
#include "vec_neon.h"
#else
#include "vec_portable.h"
#endif

/* Picks the name under which a kernel file exports its table. */
#ifdef FP_BUILD_SIMD
#define FP_THIS_BUILD(portable, simd) simd
#else
#define FP_THIS_BUILD(portable, simd) portable
#endif

#ifdef FP_BUILD_AVX512
#define FP_THIS_WIDE_BUILD(portable, simd, avx512) avx512
#else
#define FP_THIS_WIDE_BUILD(portable, simd, avx512) FP_THIS_BUILD(portable, simd)
#endif

#define FP_MAX_LANES 8

/* The length of a row of `count` numbers, padded to whole vectors of four. */
FP_INLINE size_t fp_padded(size_t count) { return (count + 3) / 4 * 4; }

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

FP_INLINE bool fp_any(fp_bits mask) { return fp_lane_flags(mask) != 0; }

FP_INLINE bool fp_all(fp_bits mask) { return fp_lane_flags(mask) == (1 << FP_LANES) - 1; }

#if FP_LANES == 4
/* Four numbers of each row that a vector holds. The second is for eight lanes. */
#define fp_splat_each(first, second) ((void)(second), fp_splat(first))
#define fp_load_each(first, second) ((void)(second), fp_load(first))
#define fp_store_each(first, second, a) ((void)(second), fp_store(first, a))
#define fp_load_bits_each(first, second) ((void)(second), fp_load_bits(first))
#define fp_store_bits_each(first, second, a) ((void)(second), fp_store_bits(first, a))
/* The same four for each row. */
#define fp_load_for_each(from) fp_load(from)

/* The distance from the nearest integer. Builds differ at infinity: it is 0 or NaN. */
FP_INLINE fp_vec fp_off_integer(fp_vec a) { return fp_sub(a, fp_round(a)); }

/* A mask of the first `count` lanes. */
FP_INLINE fp_bits fp_first_lanes(size_t count) {
    return fp_less(fp_set(0.0, 1.0, 2.0, 3.0), fp_splat((double)(int64_t)count));
}

/* Numbers i to i + 3 of each row, with a row in each lane. */
FP_INLINE void fp_load_columns(const double *const rows[FP_LANES], size_t i, fp_vec columns[4]) {
    for (size_t k = 0; k < FP_LANES; k++)
        columns[k] = fp_load(rows[k] + i);
    fp_transpose(columns);
}
#endif

#endif
