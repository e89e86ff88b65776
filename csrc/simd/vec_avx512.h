/* The operations of vec_portable.h that wide kernels use, in eight lanes of AVX-512.
 * Include vec.h, not this file. */
#ifndef FP_VEC_AVX512_H
#define FP_VEC_AVX512_H

#include <immintrin.h>

#define FP_LANES 8

typedef __m512d fp_vec;
typedef __m512i fp_bits;

FP_INLINE fp_vec fp_splat(double a) { return _mm512_set1_pd(a); }
FP_INLINE fp_vec fp_load(const double *from) { return _mm512_loadu_pd(from); }
FP_INLINE void fp_store(double *to, fp_vec a) { _mm512_storeu_pd(to, a); }

FP_INLINE fp_vec fp_add(fp_vec a, fp_vec b) { return _mm512_add_pd(a, b); }
FP_INLINE fp_vec fp_sub(fp_vec a, fp_vec b) { return _mm512_sub_pd(a, b); }
FP_INLINE fp_vec fp_mul(fp_vec a, fp_vec b) { return _mm512_mul_pd(a, b); }
FP_INLINE fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) { return _mm512_fmadd_pd(a, b, c); }
FP_INLINE fp_vec fp_fnma(fp_vec a, fp_vec b, fp_vec c) { return _mm512_fnmadd_pd(a, b, c); }
FP_INLINE fp_vec fp_div(fp_vec a, fp_vec b) { return _mm512_div_pd(a, b); }
FP_INLINE fp_vec fp_sqrt(fp_vec a) { return _mm512_sqrt_pd(a); }
FP_INLINE fp_vec fp_floor(fp_vec a) { return _mm512_roundscale_pd(a, _MM_FROUND_FLOOR); }
FP_INLINE fp_vec fp_round(fp_vec a) { return _mm512_roundscale_pd(a, _MM_FROUND_NINT); }
FP_INLINE fp_vec fp_off_integer(fp_vec a) { return _mm512_reduce_pd(a, _MM_FROUND_NINT); }
FP_INLINE fp_vec fp_min(fp_vec a, fp_vec b) { return _mm512_min_pd(a, b); }
FP_INLINE fp_vec fp_max(fp_vec a, fp_vec b) { return _mm512_max_pd(a, b); }

FP_INLINE fp_bits fp_to_bits(fp_vec a) { return _mm512_castpd_si512(a); }
FP_INLINE fp_vec fp_from_bits(fp_bits a) { return _mm512_castsi512_pd(a); }

FP_INLINE fp_bits fp_less(fp_vec a, fp_vec b) {
    return _mm512_movm_epi64(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ));
}
FP_INLINE fp_bits fp_less_equal(fp_vec a, fp_vec b) {
    return _mm512_movm_epi64(_mm512_cmp_pd_mask(a, b, _CMP_LE_OQ));
}
FP_INLINE fp_bits fp_differs(fp_vec a, fp_vec b) {
    return _mm512_movm_epi64(_mm512_cmp_pd_mask(a, b, _CMP_NEQ_UQ));
}

FP_INLINE fp_bits fp_splat_bits(uint64_t a) { return _mm512_set1_epi64((long long)a); }
FP_INLINE fp_bits fp_and(fp_bits a, fp_bits b) { return _mm512_and_si512(a, b); }
FP_INLINE fp_bits fp_or(fp_bits a, fp_bits b) { return _mm512_or_si512(a, b); }
FP_INLINE fp_bits fp_xor(fp_bits a, fp_bits b) { return _mm512_xor_si512(a, b); }
FP_INLINE fp_bits fp_add_bits(fp_bits a, fp_bits b) { return _mm512_add_epi64(a, b); }
FP_INLINE fp_bits fp_sub_bits(fp_bits a, fp_bits b) { return _mm512_sub_epi64(a, b); }
FP_INLINE fp_bits fp_shift_left(fp_bits a, unsigned n) { return _mm512_slli_epi64(a, n); }
FP_INLINE fp_bits fp_shift_right(fp_bits a, unsigned n) { return _mm512_srli_epi64(a, n); }
FP_INLINE fp_bits fp_rotate_left_16(fp_bits a) { return _mm512_rol_epi64(a, 16); }
FP_INLINE fp_bits fp_rotate_left_24(fp_bits a) { return _mm512_rol_epi64(a, 24); }
FP_INLINE fp_bits fp_even_halves(fp_bits a, uint32_t upper) {
    return _mm512_unpacklo_epi32(a, _mm512_set1_epi32((int)upper));
}
FP_INLINE fp_bits fp_odd_halves(fp_bits a, uint32_t upper) {
    return _mm512_unpackhi_epi32(a, _mm512_set1_epi32((int)upper));
}

FP_INLINE fp_vec fp_select(fp_bits mask, fp_vec where_set, fp_vec elsewhere) {
    return _mm512_mask_blend_pd(_mm512_movepi64_mask(mask), elsewhere, where_set);
}
FP_INLINE unsigned fp_lane_flags(fp_bits mask) { return _mm512_movepi64_mask(mask); }

FP_INLINE fp_vec fp_splat_each(double first, double second) {
    return _mm512_mask_blend_pd(0xf0, fp_splat(first), fp_splat(second));
}
FP_INLINE fp_vec fp_load_each(const double *first, const double *second) {
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(first)),
                              _mm256_loadu_pd(second), 1);
}
FP_INLINE void fp_store_each(double *first, double *second, fp_vec a) {
    _mm256_storeu_pd(first, _mm512_castpd512_pd256(a));
    _mm256_storeu_pd(second, _mm512_extractf64x4_pd(a, 1));
}
FP_INLINE fp_bits fp_load_bits_each(const uint64_t *first, const uint64_t *second) {
    return fp_to_bits(fp_load_each((const double *)first, (const double *)second));
}
FP_INLINE void fp_store_bits_each(uint64_t *first, uint64_t *second, fp_bits a) {
    fp_store_each((double *)first, (double *)second, fp_from_bits(a));
}
/* The first four lanes of both, or with `second` the last four. */
FP_INLINE fp_bits fp_join_each(fp_bits a, fp_bits b, bool second) {
    fp_bits lanes = second ? _mm512_set_epi64(15, 14, 13, 12, 7, 6, 5, 4)
                           : _mm512_set_epi64(11, 10, 9, 8, 3, 2, 1, 0);
    return _mm512_permutex2var_epi64(a, lanes, b);
}
FP_INLINE fp_vec fp_load_for_each(const double *from) {
    return _mm512_broadcast_f64x4(_mm256_loadu_pd(from));
}

FP_INLINE void fp_load_columns(const double *const rows[FP_LANES], size_t i, fp_vec columns[4]) {
    fp_vec ac = fp_load_each(rows[0] + i, rows[2] + i);
    fp_vec bd = fp_load_each(rows[1] + i, rows[3] + i);
    fp_vec eg = fp_load_each(rows[4] + i, rows[6] + i);
    fp_vec fh = fp_load_each(rows[5] + i, rows[7] + i);
    fp_vec abcd_even = _mm512_unpacklo_pd(ac, bd), abcd_odd = _mm512_unpackhi_pd(ac, bd);
    fp_vec efgh_even = _mm512_unpacklo_pd(eg, fh), efgh_odd = _mm512_unpackhi_pd(eg, fh);
    fp_bits lower = _mm512_set_epi64(13, 12, 9, 8, 5, 4, 1, 0);
    fp_bits upper = _mm512_set_epi64(15, 14, 11, 10, 7, 6, 3, 2);
    columns[0] = _mm512_permutex2var_pd(abcd_even, lower, efgh_even);
    columns[1] = _mm512_permutex2var_pd(abcd_odd, lower, efgh_odd);
    columns[2] = _mm512_permutex2var_pd(abcd_even, upper, efgh_even);
    columns[3] = _mm512_permutex2var_pd(abcd_odd, upper, efgh_odd);
}

#endif
