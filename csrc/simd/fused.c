/* The fused multiply-add for an x86-64 that lacks the instruction, in SSE2.
 *
 * Boldo and Melquiond, "Emulation of a FMA and correctly rounded sums: proved algorithms using
 * rounding to odd", IEEE Transactions on Computers 57(4), 2008. The C library's fma is far slower
 * on such a processor, and MinGW's rounds wrongly.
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

/* a + c, as two parts that will round as it does when they are added. */
FP_INLINE exact add_three(exact a, __m128d c) {
    exact sum = add(a.high, c);
    return (exact){sum.high, round_to_odd(add(sum.low, a.low))};
}

FP_INLINE double rounded(exact a) { return _mm_cvtsd_f64(_mm_add_pd(a.high, a.low)); }

/* One lane whose numbers may be near overflow or underflow, with the product scaled to near 1. */
static double fuse_extremes(double a, double b, double c) {
    if (!isfinite(a) || !isfinite(b) || a == 0 || b == 0)
        return a * b + c;
    if (c == 0 || !isfinite(c))
        return c == 0 ? a * b : c;
    int of_a, of_b, of_c;
    exact product = multiply(_mm_set1_pd(frexp(a, &of_a)), _mm_set1_pd(frexp(b, &of_b)));
    double addend = frexp(c, &of_c);
    int exponent = of_a + of_b, gap = of_c - exponent;
    if (gap > 200)
        return c;
    exact sum = add_three(product, _mm_set1_pd(ldexp(addend, gap < -200 ? -200 : gap)));
    double result = rounded(sum), least_normal = copysign(ldexp(1, -1022 - exponent), result);
    if (fabs(result) < fabs(least_normal)) { /* beside this, it rounds as a subnormal does */
        sum = add_three(add(sum.high, sum.low), _mm_set1_pd(least_normal));
        result = copysign(rounded(sum) - least_normal, result);
    }
    return ldexp(result, exponent);
}

FP_INLINE __m128d magnitude(__m128d a) { return _mm_andnot_pd(_mm_set1_pd(-0.0), a); }

/* Two lanes. Returns a bit for each whose result is right. */
FP_INLINE int fuse(const double *a, const double *b, const double *c, double *result) {
    /* Scaling up keeps the low parts of tiny products from underflowing. */
    const __m128d zero = _mm_setzero_pd(), scale = _mm_set1_pd(0x1p200);
    __m128d x = _mm_loadu_pd(a), y = _mm_loadu_pd(b);
    exact product = multiply(_mm_mul_pd(x, scale), y);
    exact sum = add_three(product, _mm_mul_pd(_mm_loadu_pd(c), scale));
    __m128d scaled = _mm_sub_pd(sum.high, _mm_sub_pd(zero, sum.low)); /* this keeps a -0 */
    _mm_storeu_pd(result, _mm_mul_pd(scaled, _mm_set1_pd(0x1p-200)));

    __m128d normal = _mm_or_pd(_mm_cmplt_pd(_mm_set1_pd(0x1p-800), magnitude(scaled)),
                               _mm_cmplt_pd(_mm_set1_pd(0x1p-700), magnitude(product.high)));
    __m128d no_product = _mm_or_pd(_mm_cmpeq_pd(x, zero), _mm_cmpeq_pd(y, zero));
    __m128d size = _mm_add_pd(magnitude(product.high), magnitude(scaled));
    __m128d finite = _mm_cmplt_pd(size, _mm_set1_pd(0x1p1020));
    return _mm_movemask_pd(_mm_and_pd(finite, _mm_or_pd(normal, no_product)));
}

fp_vec fp_fma(fp_vec a, fp_vec b, fp_vec c) {
    fp_vec result;
    int right = fuse(a.lane, b.lane, c.lane, result.lane) |
                fuse(a.lane + 2, b.lane + 2, c.lane + 2, result.lane + 2) << 2;
    for (int k = 0; right != 15 && k < FP_LANES; k++)
        if (!(right >> k & 1))
            result.lane[k] = fuse_extremes(a.lane[k], b.lane[k], c.lane[k]);
    return result;
}
#endif
