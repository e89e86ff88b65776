/* The operations of vec_portable.h in AVX2. Include vec.h, not this file. */
#ifndef FP_VEC_AVX2_H
#define FP_VEC_AVX2_H

#include <immintrin.h>

#define FP_LANES 4

typedef __m256d fp_vec;
typedef __m256i fp_bits;

FP_INLINE fp_vec fp_set(double a, double b, double c, double d) {
    return _mm256_setr_pd(a, b, c, d);
}
FP_INLINE fp_vec fp_splat(double a) { return _mm256_set1_pd(a); }
FP_INLINE fp_vec fp_load(const double *from) { return _mm256_loadu_pd(from); }
FP_INLINE void fp_store(double *to, fp_vec a) { _mm256_storeu_pd(to, a); }

FP_INLINE fp_vec fp_load_pairs(const double *first, const double *second) {
    return _mm256_loadu2_m128d(second, first);
}
FP_INLINE void fp_store_pairs(double *first, double *second, fp_vec a) {
    _mm256_storeu2_m128d(second, first, a);
}

FP_INLINE fp_vec fp_add(fp_vec a, fp_vec b) { return _mm256_add_pd(a, b); }
FP_INLINE fp_vec fp_sub(fp_vec a, fp_vec b) { return _mm256_sub_pd(a, b); }
FP_INLINE fp_vec fp_mul(fp_vec a, fp_vec b) { return _mm256_mul_pd(a, b); }
FP_INLINE fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) { return _mm256_fmadd_pd(a, b, c); }
FP_INLINE fp_vec fp_fnma(fp_vec a, fp_vec b, fp_vec c) { return _mm256_fnmadd_pd(a, b, c); }
FP_INLINE fp_vec fp_div(fp_vec a, fp_vec b) { return _mm256_div_pd(a, b); }
FP_INLINE fp_vec fp_sqrt(fp_vec a) { return _mm256_sqrt_pd(a); }
FP_INLINE fp_vec fp_floor(fp_vec a) { return _mm256_floor_pd(a); }
FP_INLINE fp_vec fp_round(fp_vec a) {
    return _mm256_round_pd(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}
FP_INLINE fp_vec fp_min(fp_vec a, fp_vec b) { return _mm256_min_pd(a, b); }
FP_INLINE fp_vec fp_max(fp_vec a, fp_vec b) { return _mm256_max_pd(a, b); }

FP_INLINE fp_bits fp_to_bits(fp_vec a) { return _mm256_castpd_si256(a); }
FP_INLINE fp_vec fp_from_bits(fp_bits a) { return _mm256_castsi256_pd(a); }

FP_INLINE fp_bits fp_less(fp_vec a, fp_vec b) {
    return fp_to_bits(_mm256_cmp_pd(a, b, _CMP_LT_OQ));
}
FP_INLINE fp_bits fp_less_equal(fp_vec a, fp_vec b) {
    return fp_to_bits(_mm256_cmp_pd(a, b, _CMP_LE_OQ));
}
FP_INLINE fp_bits fp_differs(fp_vec a, fp_vec b) {
    return fp_to_bits(_mm256_cmp_pd(a, b, _CMP_NEQ_UQ));
}

FP_INLINE fp_bits fp_splat_bits(uint64_t a) { return _mm256_set1_epi64x((long long)a); }
FP_INLINE fp_bits fp_load_bits(const uint64_t *from) {
    return _mm256_loadu_si256((const __m256i *)from);
}
FP_INLINE void fp_store_bits(uint64_t *to, fp_bits a) { _mm256_storeu_si256((__m256i *)to, a); }

FP_INLINE fp_bits fp_and(fp_bits a, fp_bits b) { return _mm256_and_si256(a, b); }
FP_INLINE fp_bits fp_or(fp_bits a, fp_bits b) { return _mm256_or_si256(a, b); }
FP_INLINE fp_bits fp_xor(fp_bits a, fp_bits b) { return _mm256_xor_si256(a, b); }
FP_INLINE fp_bits fp_add_bits(fp_bits a, fp_bits b) { return _mm256_add_epi64(a, b); }
FP_INLINE fp_bits fp_sub_bits(fp_bits a, fp_bits b) { return _mm256_sub_epi64(a, b); }
FP_INLINE fp_bits fp_shift_left(fp_bits a, int n) { return _mm256_slli_epi64(a, n); }
FP_INLINE fp_bits fp_shift_right(fp_bits a, int n) { return _mm256_srli_epi64(a, n); }
FP_INLINE fp_bits fp_rotate_left_16(fp_bits a) {
    const long long even = 0x0504030201000706, odd = 0x0d0c0b0a09080f0e;
    return _mm256_shuffle_epi8(a, _mm256_setr_epi64x(even, odd, even, odd));
}
FP_INLINE fp_bits fp_rotate_left_24(fp_bits a) {
    const long long even = 0x0403020100070605, odd = 0x0c0b0a09080f0e0d;
    return _mm256_shuffle_epi8(a, _mm256_setr_epi64x(even, odd, even, odd));
}
FP_INLINE fp_bits fp_even_halves(fp_bits a, uint32_t upper) {
    return _mm256_unpacklo_epi32(a, _mm256_set1_epi32((int)upper));
}
FP_INLINE fp_bits fp_odd_halves(fp_bits a, uint32_t upper) {
    return _mm256_unpackhi_epi32(a, _mm256_set1_epi32((int)upper));
}

FP_INLINE fp_vec fp_select(fp_bits mask, fp_vec where_set, fp_vec elsewhere) {
    return _mm256_blendv_pd(elsewhere, where_set, fp_from_bits(mask));
}
FP_INLINE unsigned fp_lane_flags(fp_bits mask) {
    return (unsigned)_mm256_movemask_pd(fp_from_bits(mask));
}

FP_INLINE double fp_sum(fp_vec a) {
    fp_vec pairs = _mm256_add_pd(a, _mm256_permute_pd(a, 5));
    return _mm_cvtsd_f64(
        _mm_add_sd(_mm256_castpd256_pd128(pairs), _mm256_extractf128_pd(pairs, 1)));
}

FP_INLINE fp_vec fp_sum_each(fp_vec a, fp_vec b, fp_vec c, fp_vec d) {
    fp_vec ab = _mm256_hadd_pd(a, b), cd = _mm256_hadd_pd(c, d);
    return _mm256_add_pd(_mm256_blend_pd(ab, cd, 12), _mm256_permute2f128_pd(ab, cd, 0x21));
}

FP_INLINE void fp_transpose(fp_vec rows[FP_LANES]) {
    fp_vec ab_even = _mm256_unpacklo_pd(rows[0], rows[1]);
    fp_vec ab_odd = _mm256_unpackhi_pd(rows[0], rows[1]);
    fp_vec cd_even = _mm256_unpacklo_pd(rows[2], rows[3]);
    fp_vec cd_odd = _mm256_unpackhi_pd(rows[2], rows[3]);
    rows[0] = _mm256_permute2f128_pd(ab_even, cd_even, 0x20);
    rows[1] = _mm256_permute2f128_pd(ab_odd, cd_odd, 0x20);
    rows[2] = _mm256_permute2f128_pd(ab_even, cd_even, 0x31);
    rows[3] = _mm256_permute2f128_pd(ab_odd, cd_odd, 0x31);
}

#endif
