/* The base functions of CEC 2017 that the classic problems lack, as functions of n columns.
 *
 * Awad, Ali, Liang, Qu and Suganthan, technical report, Nanyang Technological University, 2016.
 * Where their program and their report differ, we follow the program. Scales and offsets belong
 * to the component's map.
 */
#ifndef FP_CEC2017_H
#define FP_CEC2017_H

#include "problems/classic.h"

static fp_vec different_powers(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++) {
        fp_vec base = fp_abs(z[i]), power = base;
        for (size_t exponent = i; exponent; exponent /= 2, base = fp_square(base))
            if (exponent % 2)
                power = fp_mul(power, base);
        sum = fp_add(sum, power);
    }
    return sum;
}

static fp_vec zakharov(const fp_vec *z, size_t n) {
    fp_vec a = fp_zero(), weight = fp_zero();
    for (size_t i = 0; i < n; i++) {
        weight = fp_plus(weight, 0.5);
        a = fp_add(a, fp_mul(weight, z[i]));
    }
    return fp_add(fp_add(sphere(z, n), fp_square(a)), fp_square(fp_square(a)));
}

/* Written in d = w - 1. */
static fp_vec levy(const fp_vec *z, size_t n) {
    fp_vec d = fp_times(fp_plus(z[0], -1), 0.25), sum = fp_sin_pi_squared(d);
    for (size_t i = 1; i < n; i++) {
        sum = fp_add(sum, rippled_square(d, 10, fp_plus(d, 1 / FP_PI)));
        d = fp_times(fp_plus(z[i], -1), 0.25);
    }
    return fp_add(sum, rippled_square(d, 1, fp_times(d, 2)));
}

static fp_vec schaffer_f6(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++) {
        fp_vec q = fp_add(fp_square(z[i]), fp_square(z[i + 1 < n ? i + 1 : 0]));
        fp_vec wave = fp_plus(fp_sin_pi_squared(fp_times(fp_sqrt(q), 1 / FP_PI)), -0.5);
        sum = fp_add(sum, fp_plus(fp_div(wave, fp_square(fp_plus(fp_times(q, 0.001), 1))), 0.5));
    }
    return sum;
}

static fp_vec schaffer_f7(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i + 1 < n; i++) {
        fp_vec q = fp_add(fp_square(z[i]), fp_square(z[i + 1]));
        fp_vec wave = fp_sin_pi_squared(fp_times(fp_pow(q, 0.1), 50 / FP_PI));
        sum = fp_add(sum, fp_mul(fp_sqrt(fp_sqrt(q)), fp_plus(wave, 1)));
    }
    return fp_square(fp_times(sum, 1 / (double)(n - 1)));
}

/* W(z + 1/2) - W(1/2) is the sum over j of 2^(1 - j) sin^2(pi 3^j z). */
static fp_vec weierstrass(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++) {
        double height = 2, frequency = 1;
        for (int j = 0; j <= 20; j++, height /= 2, frequency *= 3)
            sum = fp_add_times(sum, fp_square(fp_ripple(fp_times(z[i], frequency))), height);
    }
    return sum;
}

static fp_vec katsuura(const fp_vec *z, size_t n) {
    fp_vec product = fp_splat(1);
    for (size_t i = 0; i < n; i++) {
        fp_vec teeth = fp_zero();
        double frequency = 2, height = 0.5;
        for (int j = 1; j <= 32; j++, frequency *= 2, height /= 2) {
            fp_vec t = fp_times(z[i], frequency);
            teeth = fp_add(teeth, fp_times(fp_abs(fp_sub(t, fp_round(t))), height));
        }
        product = fp_mul(product, fp_plus(fp_times(teeth, (double)(i + 1)), 1));
    }
    double size = (double)n;
    return fp_times(fp_plus(fp_pow(product, 10 / pow(size, 1.2)), -1), 10 / (size * size));
}

static fp_vec total(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++)
        sum = fp_add(sum, z[i]);
    return sum;
}

/* What HappyCat and HGBat add to their ridges. */
FP_INLINE fp_vec ridge_slope(fp_vec squares, fp_vec sum, size_t n) {
    return fp_plus(fp_div(fp_add(fp_times(squares, 0.5), sum), fp_splat((double)n)), 0.5);
}

static fp_vec happycat(const fp_vec *z, size_t n) {
    fp_vec squares = sphere(z, n);
    fp_vec ridge = fp_sqrt(fp_sqrt(fp_abs(fp_plus(squares, -(double)n))));
    return fp_add(ridge, ridge_slope(squares, total(z, n), n));
}

static fp_vec hgbat(const fp_vec *z, size_t n) {
    fp_vec squares = sphere(z, n), sum = total(z, n);
    fp_vec ridge = fp_sqrt(fp_abs(fp_sub(fp_square(squares), fp_square(sum))));
    return fp_add(ridge, ridge_slope(squares, sum, n));
}

static fp_vec griewank_rosenbrock(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++) {
        fp_vec t = valley(z[i], z[i + 1 < n ? i + 1 : 0]);
        fp_vec wave = fp_times(fp_square(fp_ripple(fp_times(t, 0.5 / FP_PI))), 2);
        sum = fp_add(sum, fp_add_times(wave, fp_square(t), 1.0 / 4000));
    }
    return sum;
}

/* The first half of z places the two funnels, and the second half the ripples. */
static fp_vec lunacek(const fp_vec *z, size_t both_halves) {
    size_t n = both_halves / 2;
    double s = 1 - 1 / (2 * sqrt((double)n + 20) - 8.2), mu0 = 2.5;
    double mu1 = -sqrt((mu0 * mu0 - 1) / s);
    fp_vec other = fp_zero();
    for (size_t i = 0; i < n; i++)
        other = fp_add_square(other, fp_plus(z[i], mu0 - mu1));
    fp_vec funnel = fp_min(sphere(z, n), fp_plus(fp_times(other, s), (double)n));
    return fp_add(funnel, fp_times(ripples(z + n, n), 20));
}

#endif
