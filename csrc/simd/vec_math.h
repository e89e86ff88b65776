/* Elementary functions of vectors, with identical results on every kernel.
 *
 * The polynomials are Chebyshev fits, highest power first. sin, cos, exp and log are
 * within 2 ulp of the true value for every argument.
 */
#ifndef FP_VEC_MATH_H
#define FP_VEC_MATH_H

#include "vec.h"

#define FP_PI 3.141592653589793
#define FP_E 2.718281828459045

/* Adding this to a number below 2^51 in size leaves its nearest integer in the low bits. */
#define FP_INTEGER_SHIFTER 0x1.8p52

/* log 2 in two parts. The first has 32 bits, so its product with an exponent is exact. */
#define FP_LOG2_HIGH 0x1.62e42feep-1
#define FP_LOG2_LOW 0x1.a39ef35793c76p-33

FP_INLINE fp_vec fp_plus(fp_vec a, double b) { return fp_add(a, fp_splat(b)); }

FP_INLINE fp_vec fp_times(fp_vec a, double b) { return fp_mul(a, fp_splat(b)); }

FP_INLINE fp_vec fp_add_times(fp_vec sum, fp_vec a, double b) {
    return fp_fma(a, fp_splat(b), sum);
}

FP_INLINE fp_vec fp_add_square(fp_vec sum, fp_vec a) { return fp_fma(a, a, sum); }

/* Squares of numbers below 1e-154 are subnormal, which can make an operation 100 times slower.
 * Those fused into a sum that starts from this cushion never are. Taking it off again leaves the
 * sum rounded to a multiple of 2e-305, and unchanged from 1e-273 up. */
#define FP_CUSHION 0x1p-960

FP_INLINE fp_vec fp_cushion(void) { return fp_splat(FP_CUSHION); }

FP_INLINE fp_vec fp_uncushioned(fp_vec sum) { return fp_sub(sum, fp_cushion()); }

FP_INLINE fp_vec fp_polynomial(fp_vec x, const double *coefficients, int count) {
    fp_vec value = fp_splat(coefficients[0]);
    for (int i = 1; i < count; i++)
        value = fp_fma(value, x, fp_splat(coefficients[i]));
    return value;
}

/* `result`, with function(x) in the lanes where `done` is not set. */
static inline fp_vec fp_finish_with_libm(double (*function)(double), fp_vec x, fp_bits done,
                                         fp_vec result) {
    double in[FP_LANES], out[FP_LANES];
    unsigned flags = fp_lane_flags(done);
    fp_store(in, x);
    fp_store(out, result);
    for (int k = 0; k < FP_LANES; k++)
        if (!(flags >> k & 1))
            out[k] = function(in[k]);
    return fp_load(out);
}

/* sin(x + quarters pi/2). */
FP_INLINE fp_vec fp_sin_turned(fp_vec x, uint64_t quarters, double (*libm)(double)) {
    /* pi/2 in three parts. The first step is exact, and the others lose half an ulp of r each. */
    static const double half_pi[] = {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54,
                                     -0x1.f1976b7ed8fbcp-110};
    static const double sine_fit[] = {1.5917848524808262e-10, -2.5051127944014188e-08,
                                      2.755731608381636e-06,  -0.00019841269836722418,
                                      0.008333333333330925,   -0.16666666666666666};
    static const double cosine_fit[] = {-1.1382456778061306e-11,
                                        2.0876143827993133e-09,
                                        -2.7557317260008837e-07,
                                        2.480158729874307e-05,
                                        -0.0013888888888887382,
                                        0.041666666666666664,
                                        -0.5,
                                        1.0};
    fp_vec shifted = fp_add_times(fp_splat(FP_INTEGER_SHIFTER), x, 2 / FP_PI);
    fp_vec k = fp_plus(shifted, -FP_INTEGER_SHIFTER), r = x;
    for (int i = 0; i < 3; i++)
        r = fp_add_times(r, k, -half_pi[i]);
    fp_vec u = fp_add_square(fp_cushion(), r);
    fp_vec sine = fp_fma(r, fp_mul(u, fp_polynomial(u, sine_fit, 6)), r);
    fp_vec cosine = fp_polynomial(u, cosine_fit, 8);

    fp_bits quadrant = fp_add_bits(fp_to_bits(shifted), fp_splat_bits(quarters));
    fp_bits odd = fp_sub_bits(fp_splat_bits(0), fp_and(quadrant, fp_splat_bits(1)));
    fp_bits sign = fp_shift_left(fp_shift_right(quadrant, 1), 63);
    fp_vec result = fp_from_bits(fp_xor(sign, fp_to_bits(fp_select(odd, cosine, sine))));
    fp_bits done = fp_less(fp_abs(x), fp_splat(1e7));
    return fp_all(done) ? result : fp_finish_with_libm(libm, x, done, result);
}

FP_INLINE fp_vec fp_sin(fp_vec x) { return fp_sin_turned(x, 0, sin); }

FP_INLINE fp_vec fp_cos(fp_vec x) { return fp_sin_turned(x, 1, cos); }

/* sin(pi r) for |r| <= 1/2, with a relative error below 1e-15. sin(pi r) / r is the minimax
 * polynomial of degree 7 in r^2, as two factors that need not wait for each other. */
FP_INLINE fp_vec fp_arch(fp_vec r) {
    static const double fit[] = {-2.1122953126986152e-05, 0.0002453822812078735,
                                 -0.004145131047812641, 0.03069610724659638, -0.1432841747494509};
    fp_vec u = fp_add_square(fp_cushion(), r);
    fp_vec cubic = fp_fma(fp_plus(u, -10.44339466347404), u, fp_splat(31.369004791569974));
    cubic = fp_fma(cubic, u, fp_splat(-21.92560803789556));
    return fp_mul(fp_mul(r, cubic), fp_polynomial(u, fit, 5));
}

/* sin(pi x) but for its sign. The reduction is exact. */
FP_INLINE fp_vec fp_ripple(fp_vec x) { return fp_arch(fp_sub(x, fp_round(x))); }

FP_INLINE fp_vec fp_sin_pi_squared(fp_vec x) {
    return fp_uncushioned(fp_add_square(fp_cushion(), fp_ripple(x)));
}

FP_INLINE fp_vec fp_exp(fp_vec x) {
    static const double fit[] = {2.51004110820149e-08,   2.7620121717381933e-07,
                                 2.7557268406190795e-06, 2.4801521225986432e-05,
                                 0.00019841269863088255, 0.0013888888917258759,
                                 0.008333333333330055,   0.04166666666662404,
                                 0.16666666666666669,    0.5000000000000001};
    fp_vec shifted = fp_add_times(fp_splat(FP_INTEGER_SHIFTER), x, 1.4426950408889634);
    fp_vec k = fp_plus(shifted, -FP_INTEGER_SHIFTER), one = fp_splat(1);
    fp_vec r = fp_add_times(fp_add_times(x, k, -FP_LOG2_HIGH), k, -FP_LOG2_LOW);
    fp_vec reduced = fp_fma(fp_fma(fp_polynomial(r, fit, 10), r, one), r, one);
    fp_vec result =
        fp_from_bits(fp_add_bits(fp_to_bits(reduced), fp_shift_left(fp_to_bits(shifted), 52)));
    fp_bits done = fp_less(fp_abs(x), fp_splat(708));
    return fp_all(done) ? result : fp_finish_with_libm(exp, x, done, result);
}

FP_INLINE fp_vec fp_log(fp_vec x) {
    static const double fit[] = {0.14616878919029822, 0.15331686868638428, 0.1818289017031397,
                                 0.22222211120449298, 0.2857142862606338,  0.3999999999989931,
                                 0.666666666666667};
    /* x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). */
    fp_bits one = fp_to_bits(fp_splat(1)), lowest = fp_to_bits(fp_splat(0.7071067811865476));
    fp_bits biased = fp_shift_right(fp_add_bits(fp_to_bits(x), fp_sub_bits(one, lowest)), 52);
    fp_vec k = fp_plus(fp_from_bits(fp_or(biased, fp_to_bits(fp_splat(0x1p52)))), -0x1p52 - 1023);
    fp_bits mantissa = fp_sub_bits(fp_add_bits(fp_to_bits(x), one), fp_shift_left(biased, 52));
    fp_vec f = fp_plus(fp_from_bits(mantissa), -1);
    /* log(1 + f) = 2 atanh(s) = 2s + s tail, and 2s = f - s f. */
    fp_vec s = fp_div(f, fp_plus(f, 2)), u = fp_square(s);
    fp_vec correction = fp_mul(s, fp_fnma(u, fp_polynomial(u, fit, 7), f));
    fp_vec result =
        fp_add_times(fp_sub(f, fp_add_times(correction, k, -FP_LOG2_LOW)), k, FP_LOG2_HIGH);
    fp_bits done = fp_and(fp_less_equal(fp_splat(0x1p-1022), x), fp_less(x, fp_splat(INFINITY)));
    return fp_all(done) ? result : fp_finish_with_libm(log, x, done, result);
}

/* x^y for x >= 0 and y != 0. The error grows to about |y log x| ulp. */
FP_INLINE fp_vec fp_pow(fp_vec x, double y) { return fp_exp(fp_times(fp_log(x), y)); }

#endif
