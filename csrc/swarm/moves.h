/* The moves that methods share. */
#ifndef FP_MOVES_H
#define FP_MOVES_H

#include "simd/dispatch.h"
#include "swarm/walls.h"

typedef struct {
    double w, c1, c2;
} fp_weights;

/* The standard move of `count` adjacent particles:
 *
 *     new_v = clamp(w v + c1 r1 (p - x) + c2 r2 (guide - x));  new_x = x + new_v
 *
 * and then the wall rule. The new rows may be the old ones. */
typedef struct {
    size_t count;
    const double *x, *v, *p;
    double *new_x, *new_v;
    const double *guide;
    const int64_t *guide_rows; /* particle i follows this row of `guide`; NULL for row 0 */
    const fp_weights *weights; /* NULL for velocities from another formula: v is only clamped */
    bool weights_vary;         /* then there is a set per particle */
    bool no_draws;             /* r1 = r2 = 1: for weights that have scalar draws in them */
} fp_move;

typedef struct {
    /* `wide` allows AVX-512, which changes only the speed. */
    void (*move)(const fp_move *move, const fp_limits *limits, fp_rng *rng, bool wide);

    /* Fills `count` rows uniformly between the rows `low` and `high`. */
    void (*scatter)(double *rows, size_t count, size_t stride, const double *low,
                    const double *high, fp_rng *rng);

    /* Zeroes coordinates and velocities that are about to become subnormal, which would be slow. */
    void (*flush)(double *x, double *v, size_t count, const fp_limits *limits);

    void (*copy_rows)(double *to, const double *from, size_t stride, const size_t *rows,
                      size_t count);
} fp_move_kernels;

extern const fp_move_kernels fp_moves_portable, fp_moves_simd;

FP_INLINE const fp_move_kernels *fp_moves(void) {
    return FP_CHOOSE(fp_moves_portable, fp_moves_simd);
}

/* The standard velocity before clamping; `own` is c1 r1, and `social` is c2 r2. */
FP_INLINE fp_vec fp_velocity(fp_vec w, fp_vec v, fp_vec own, fp_vec social, fp_vec x, fp_vec p,
                             fp_vec guide) {
    return fp_fma(social, fp_sub(guide, x), fp_fma(own, fp_sub(p, x), fp_mul(w, v)));
}

#endif
