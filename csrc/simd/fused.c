/* The fused multiply-add for an x86-64 that lacks the instruction, in SSE2.
 *
 * Boldo and Melquiond, "Emulation of a FMA and correctly rounded sums: proved algorithms using
 * rounding to odd", IEEE Transactions on Computers 57(4), 2008. The C library's fma is far slower
 * on such a processor, and is left the results near overflow and underflow.
 */
#include "simd/vec.h"

#ifdef FP_X86_64
#include <emmintrin.h>

/* A number and what its rounding left out, in each of two lanes. */
typedef struct {
    __m128d high, low;
} exact;

FP_INLINE exact split(__m128d a) {
    __m128d large = _mm_mul_pd(a, _mm_set1_pd(0x1p27 + 1));
    __m128d high = _mm_sub_pd(large, _mm_sub_pd(large, a));
    return (exact){high, _mm_sub_pd(a, high)};
}

FP_INLINE exact multiply(__m128d a, __m128d b) {
    exact x = split(a), y = split(b);
    __m128d high = _mm_mul_pd(a, b), low = _mm_sub_pd(_mm_mul_pd(x.high, y.high), high);
    low = _mm_add_pd(_mm_add_pd(low, _mm_mul_pd(x.high, y.low)), _mm_mul_pd(x.low, y.high));
    return (exact){high, _mm_add_pd(low, _mm_mul_pd(x.low, y.low))};
}

FP_INLINE exact add(__m128d a, __m128d b) {
    __m128d high = _mm_add_pd(a, b), of_b = _mm_sub_pd(high, a), of_a = _mm_sub_pd(high, of_b);
    return (exact){high, _mm_add_pd(_mm_sub_pd(a, of_a), _mm_sub_pd(b, of_b))};
}

/* Rounds toward zero, and sets the last bit if anything was lost. */
FP_INLINE __m128d round_to_odd(exact a) {
    __m128i lost = _mm_srli_epi64(_mm_castpd_si128(_mm_cmpneq_pd(a.low, _mm_setzero_pd())), 63);
    __m128i too_large = _mm_srli_epi64(_mm_castpd_si128(_mm_xor_pd(a.high, a.low)), 63);
    __m128i bits = _mm_sub_epi64(_mm_castpd_si128(a.high), _mm_and_si128(lost, too_large));
    return _mm_castsi128_pd(_mm_or_si128(bits, lost));
}

FP_INLINE __m128d exceeds(__m128d a, double size) {
    return _mm_cmplt_pd(_mm_set1_pd(size), _mm_andnot_pd(_mm_set1_pd(-0.0), a));
}

/* Two lanes. Returns a bit for each whose result is right. */
FP_INLINE int fuse(const double *a, const double *b, const double *c, double *result) {
    /* Scaling up keeps the low parts of tiny products from underflowing. */
    const __m128d zero = _mm_setzero_pd(), scale = _mm_set1_pd(0x1p200);
    __m128d x = _mm_loadu_pd(a), y = _mm_loadu_pd(b);
    exact product = multiply(_mm_mul_pd(x, scale), y);
    exact sum = add(product.high, _mm_mul_pd(_mm_loadu_pd(c), scale));
    __m128d rest = round_to_odd(add(sum.low, product.low));
    __m128d scaled = _mm_sub_pd(sum.high, _mm_sub_pd(zero, rest)); /* this keeps a -0 */
    _mm_storeu_pd(result, _mm_mul_pd(scaled, _mm_set1_pd(0x1p-200)));

    __m128d normal = _mm_or_pd(exceeds(scaled, 0x1p-800), exceeds(product.high, 0x1p-700));
    __m128d no_product = _mm_or_pd(_mm_cmpeq_pd(x, zero), _mm_cmpeq_pd(y, zero));
    __m128d finite = _mm_cmpeq_pd(_mm_sub_pd(scaled, scaled), zero);
    return _mm_movemask_pd(_mm_and_pd(finite, _mm_or_pd(normal, no_product)));
}

fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) {
    fp_vec result;
    int right = fuse(a.lane, b.lane, c.lane, result.lane) |
                fuse(a.lane + 2, b.lane + 2, c.lane + 2, result.lane + 2) << 2;
    for (int k = 0; right != 15 && k < FP_LANES; k++)
        if (!(right >> k & 1))
            result.lane[k] = fma(a.lane[k], b.lane[k], c.lane[k]);
    return result;
}
#endif
