/* The base functions of the classic problems, as functions of n columns.
 *
 * Yao, Liu and Lin, "Evolutionary programming made faster", IEEE TEVC 3(2), 1999.
 * Where cos(2 pi z) appears there, we use 1 - 2 sin^2(pi z), which keeps its relative accuracy
 * near the optimum.
 */
#ifndef FP_CLASSIC_H
#define FP_CLASSIC_H

#include "simd/vec_math.h"

static fp_vec sphere(const fp_vec *z, size_t n) {
    fp_vec even = fp_cushion(), odd = fp_cushion(); /* neither waits for the other */
    for (size_t i = 0; i + 1 < n; i += 2) {
        even = fp_add_square(even, z[i]);
        odd = fp_add_square(odd, z[i + 1]);
    }
    if (n % 2)
        even = fp_add_square(even, z[n - 1]);
    return fp_add(fp_uncushioned(even), fp_uncushioned(odd));
}

static fp_vec schwefel_2_22(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero(), product = fp_splat(1), smallest = fp_splat(1);
    for (size_t i = 0; i < n; i++) {
        fp_vec size = fp_abs(z[i]);
        sum = fp_add(sum, size);
        smallest = fp_min(smallest, size);
    }
    /* Near the optimum the product would underflow, and is lost in the sum anyway. */
    fp_bits counts = fp_less(fp_splat(n > 9 ? 0.01 : n > 1 ? 1e-17 : 0), sum);
    for (size_t i = 0; i < n; i++)
        product = fp_mul(product, fp_keep(counts, fp_abs(z[i])));
    /* A zero factor wins over a product that has overflowed. */
    return fp_add(sum, fp_keep(fp_less(fp_zero(), smallest), product));
}

static fp_vec schwefel_1_2(const fp_vec *z, size_t n) {
    fp_vec sum = fp_cushion(), partial = fp_zero();
    for (size_t i = 0; i < n; i++) {
        partial = fp_add(partial, z[i]);
        sum = fp_add_square(sum, partial);
    }
    return fp_uncushioned(sum);
}

static fp_vec schwefel_2_21(const fp_vec *z, size_t n) {
    fp_vec largest = fp_zero();
    fp_bits any_nan = fp_splat_bits(0);
    for (size_t i = 0; i < n; i++) {
        largest = fp_max(largest, fp_abs(z[i]));
        any_nan = fp_or(any_nan, fp_differs(z[i], z[i]));
    }
    return fp_select(any_nan, fp_splat(NAN), largest);
}

FP_INLINE fp_vec valley(fp_vec z, fp_vec next) {
    return fp_add_times(fp_square(fp_plus(z, -1)), fp_square(fp_fnma(z, z, next)), 100);
}

static fp_vec rosenbrock(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i + 1 < n; i++)
        sum = fp_add(sum, valley(z[i], z[i + 1]));
    return sum;
}

static fp_vec step(const fp_vec *z, size_t n) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++)
        sum = fp_add(sum, fp_square(fp_floor(fp_plus(z[i], 0.5))));
    return sum;
}

static fp_vec quartic(const fp_vec *z, size_t n) {
    fp_vec sum = fp_cushion(), weight = fp_zero();
    for (size_t i = 0; i < n; i++) {
        fp_vec square = fp_add_square(fp_cushion(), z[i]);
        weight = fp_plus(weight, 1);
        sum = fp_fma(fp_mul(weight, square), square, sum);
    }
    return fp_uncushioned(sum);
}

/* Beyond +-500 the function has lower values, which a shift would bring into the box. There it
 * is folded back and penalised, as in CEC 2017. */
static fp_vec schwefel_2_26(const fp_vec *z, size_t n) {
    const fp_vec edge = fp_splat(500);
    fp_vec sum = fp_zero(), penalty = fp_zero();
    for (size_t i = 0; i < n; i++) {
        fp_vec size = fp_abs(z[i]);
        fp_bits outside = fp_less(edge, size);
        if (fp_any(outside)) {
            fp_vec remainder = fp_sub(size, fp_mul(edge, fp_floor(fp_div(size, edge))));
            penalty = fp_add(penalty, fp_keep(outside, fp_square(fp_sub(size, edge))));
            size = fp_select(outside, fp_clamp(fp_sub(edge, remainder), fp_zero(), edge), size);
        }
        fp_vec folded = fp_select(fp_less(z[i], fp_zero()), fp_neg(size), size);
        sum = fp_fnma(folded, fp_sin(fp_sqrt(size)), sum);
    }
    return fp_add(sum, fp_times(penalty, 1e-4 / (double)n));
}

/* The sum of sin^2(pi z). */
static fp_vec ripples(const fp_vec *z, size_t n) {
    fp_vec sum = fp_cushion();
    for (size_t i = 0; i < n; i++)
        sum = fp_add_square(sum, fp_ripple(z[i]));
    return fp_uncushioned(sum);
}

static fp_vec rastrigin(const fp_vec *z, size_t n) {
    return fp_add(sphere(z, n), fp_times(ripples(z, n), 20));
}

static fp_vec noncontinuous_rastrigin(const fp_vec *z, size_t n) {
    fp_vec squares = fp_cushion(), odd_halves = fp_zero(), near_zero = fp_cushion();
    for (size_t i = 0; i < n; i++) {
        fp_vec size = fp_abs(z[i]);
        fp_bits inner = fp_less(size, fp_splat(0.5));
        fp_vec rounded = fp_times(fp_floor(fp_plus(fp_add(size, size), 0.5)), 0.5);
        rounded = fp_select(inner, fp_zero(), rounded);
        size = fp_keep(inner, size);
        squares = fp_add_square(squares, fp_add(size, rounded));
        odd_halves = fp_add(odd_halves, fp_sub(rounded, fp_floor(rounded)));
        near_zero = fp_add_square(near_zero, fp_arch(size));
    }
    fp_vec waves = fp_add_times(fp_uncushioned(near_zero), odd_halves, 2);
    return fp_add_times(fp_uncushioned(squares), waves, 20);
}

static fp_vec ackley(const fp_vec *z, size_t n) {
    fp_vec funnel = fp_exp(fp_times(fp_sqrt(fp_times(sphere(z, n), 1 / (double)n)), -0.2));
    fp_vec waves = fp_exp(fp_times(ripples(z, n), -2 / (double)n));
    return fp_add(fp_times(fp_sub(fp_splat(1), funnel), 20),
                  fp_times(fp_sub(fp_splat(1), waves), FP_E));
}

static fp_vec griewank(const fp_vec *z, size_t n) {
    fp_vec product = fp_splat(1);
    for (size_t i = 0; i < n; i++)
        product = fp_mul(product, fp_cos(fp_times(z[i], 1 / sqrt((double)(int64_t)(i + 1)))));
    fp_vec waves = fp_add(fp_sub(fp_splat(1), product), fp_cushion());
    return fp_uncushioned(fp_add_times(waves, sphere(z, n), 1.0 / 4000));
}

/* The sum of u(z, edge, 100, 4). */
static fp_vec wall_penalty(const fp_vec *z, size_t n, double edge) {
    fp_vec sum = fp_zero();
    for (size_t i = 0; i < n; i++)
        sum = fp_add_square(sum, fp_square(fp_max(fp_zero(), fp_plus(fp_abs(z[i]), -edge))));
    return fp_times(sum, 100);
}

/* distance^2 (1 + height sin^2(pi phase)) */
FP_INLINE fp_vec rippled_square(fp_vec distance, double height, fp_vec phase) {
    return fp_mul(fp_square(distance),
                  fp_add_times(fp_splat(1), fp_square(fp_ripple(phase)), height));
}

/* Both penalized functions are written in the distance d from the optimum, which differs from
 * the argument of each sine by whole periods. */
static fp_vec penalized_1(const fp_vec *z, size_t n) {
    fp_vec d = fp_times(fp_plus(z[0], 1), 0.25), sum = fp_times(fp_sin_pi_squared(d), 10);
    for (size_t i = 1; i < n; i++) {
        fp_vec next = fp_times(fp_plus(z[i], 1), 0.25);
        sum = fp_add(sum, rippled_square(d, 10, next));
        d = next;
    }
    sum = fp_add(sum, fp_square(d));
    return fp_add(fp_times(sum, FP_PI / (double)n), wall_penalty(z, n, 10));
}

static fp_vec penalized_2(const fp_vec *z, size_t n) {
    fp_vec d = fp_plus(z[0], -1), sum = fp_sin_pi_squared(fp_times(d, 3));
    for (size_t i = 1; i < n; i++) {
        fp_vec next = fp_plus(z[i], -1);
        sum = fp_add(sum, rippled_square(d, 1, fp_times(next, 3)));
        d = next;
    }
    sum = fp_add(sum, rippled_square(d, 1, fp_times(d, 2)));
    return fp_add(fp_times(sum, 0.1), wall_penalty(z, n, 5));
}

static fp_vec foxholes(const fp_vec *z, size_t n) {
    (void)n;
    fp_vec sixth[2][5], sum = fp_splat(1.0 / 500);
    for (int axis = 0; axis < 2; axis++)
        for (int j = 0; j < 5; j++) {
            fp_vec square = fp_square(fp_plus(z[axis], 32 - 16 * j));
            sixth[axis][j] = fp_mul(square, fp_square(square));
        }
    for (int j = 0; j < 25; j++) {
        fp_vec depth = fp_plus(fp_add(sixth[0][j % 5], sixth[1][j / 5]), j + 1);
        sum = fp_add(sum, fp_div(fp_splat(1), depth));
    }
    return fp_div(fp_splat(1), sum);
}

static fp_vec kowalik(const fp_vec *z, size_t n) {
    static const double rates[] = {0.1957, 0.1947, 0.1735, 0.16,   0.0844, 0.0627,
                                   0.0456, 0.0342, 0.0323, 0.0235, 0.0246};
    static const double inverse_b[] = {0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16};
    (void)n;
    fp_vec sum = fp_zero();
    for (int i = 0; i < 11; i++) {
        double b = 1 / inverse_b[i];
        fp_vec model = fp_div(fp_mul(z[0], fp_plus(fp_times(z[1], b), b * b)),
                              fp_add(fp_plus(fp_times(z[2], b), b * b), z[3]));
        sum = fp_add(sum, fp_square(fp_plus(model, -rates[i])));
    }
    return sum;
}

#endif
