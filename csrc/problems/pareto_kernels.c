/* Problems with several objectives: Schaffer's (1985), those of Zitzler, Deb and Thiele (2000),
 * and the second of Deb, Thiele, Laumanns and Zitzler (2002). */
#include "problems/block.h"

static void sch1(const fp_block *b) {
    b->values[0] = fp_square(b->x[0]);
    b->values[1] = fp_square(fp_plus(b->x[0], -2));
}

static void sch2(const fp_block *b) {
    fp_vec x = b->x[0];
    fp_vec left = fp_select(fp_less_equal(x, fp_splat(1)), fp_neg(x), fp_plus(x, -2));
    b->values[0] = fp_select(fp_less_equal(x, fp_splat(3)), left, fp_abs(fp_plus(x, -4)));
    b->values[1] = fp_square(fp_plus(x, -5));
}

FP_INLINE fp_vec one_minus(fp_vec a) { return fp_sub(fp_splat(1), a); }

FP_INLINE fp_vec one_plus_nine(fp_vec a) { return fp_plus(fp_times(a, 9), 1); }

/* The mean of the variables after the first, or of their distances from the problem's data. */
FP_INLINE fp_vec tail_mean(const fp_block *b) {
    const double *optimum = b->problem->data;
    fp_vec sum = fp_zero();
    for (size_t j = 1; j < b->dim; j++)
        sum = fp_add(sum, optimum ? fp_abs(fp_plus(b->x[j], -optimum[j - 1])) : b->x[j]);
    return fp_div(sum, fp_splat((double)(b->dim - 1)));
}

FP_INLINE void convex(const fp_block *b, fp_vec f1, fp_vec g) {
    b->values[0] = f1;
    b->values[1] = fp_mul(g, one_minus(fp_sqrt(fp_div(f1, g))));
}

FP_INLINE void concave(const fp_block *b, fp_vec f1, fp_vec g) {
    b->values[0] = f1;
    b->values[1] = fp_mul(g, one_minus(fp_square(fp_div(f1, g))));
}

static void zdt1(const fp_block *b) { convex(b, b->x[0], one_plus_nine(tail_mean(b))); }

static void zdt2(const fp_block *b) { concave(b, b->x[0], one_plus_nine(tail_mean(b))); }

static void zdt3(const fp_block *b) {
    zdt1(b);
    b->values[1] = fp_sub(b->values[1], fp_mul(b->x[0], fp_sin(fp_times(b->x[0], 10 * FP_PI))));
}

static void zdt4(const fp_block *b) {
    fp_vec g = fp_splat(1);
    for (size_t j = 1; j < b->dim; j++) { /* 10 - 10 cos(4 pi x) = 20 sin^2(2 pi x) */
        fp_vec ripple = fp_times(fp_sin_pi_squared(fp_times(b->x[j], 2)), 20);
        g = fp_add(g, fp_add_square(ripple, b->x[j]));
    }
    convex(b, b->x[0], g);
}

static void zdt6(const fp_block *b) {
    fp_vec wave = fp_sin_pi_squared(fp_times(b->x[0], 6));
    fp_vec peak = fp_mul(fp_exp(fp_times(b->x[0], -4)), fp_mul(wave, fp_square(wave)));
    concave(b, one_minus(peak), one_plus_nine(fp_sqrt(fp_sqrt(tail_mean(b)))));
}

static void dtlz2(const fp_block *b) {
    fp_vec radius = fp_splat(1);
    for (size_t j = 2; j < b->dim; j++)
        radius = fp_add_square(radius, fp_plus(b->x[j], -0.5));
    fp_vec latitude = fp_times(b->x[0], FP_PI / 2), longitude = fp_times(b->x[1], FP_PI / 2);
    fp_vec level = fp_mul(radius, fp_cos(latitude));
    b->values[0] = fp_mul(level, fp_cos(longitude));
    b->values[1] = fp_mul(level, fp_sin(longitude));
    b->values[2] = fp_mul(radius, fp_sin(latitude));
}

#define IN_BLOCKS(formula)                                                                         \
    static void formula##_batch(const fp_problem *problem, const fp_batch *batch) {                \
        fp_each_block(problem, batch, formula);                                                    \
    }
IN_BLOCKS(sch1)
IN_BLOCKS(sch2)
IN_BLOCKS(zdt1)
IN_BLOCKS(zdt2)
IN_BLOCKS(zdt3)
IN_BLOCKS(zdt4)
IN_BLOCKS(zdt6)
IN_BLOCKS(dtlz2)

const fp_formula FP_THIS_WIDE_BUILD(fp_pareto_problems_portable, fp_pareto_problems_simd,
                                    fp_pareto_problems_avx512)[] = {
    {"sch1", sch1_batch}, {"sch2", sch2_batch},   {"zdt1", zdt1_batch},
    {"zdt2", zdt2_batch}, {"zdt3", zdt3_batch},   {"zdt4", zdt4_batch},
    {"zdt6", zdt6_batch}, {"dtlz2", dtlz2_batch}, {NULL, NULL},
};
