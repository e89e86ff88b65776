/* The standard move up to the walls, which is where most of a run's own time goes. */
#ifndef FP_STEP_H
#define FP_STEP_H

#include "swarm/moves.h"

/* Moves the rows from `first`, which is even, to `end`, and says whether any has left the box.
 *
 * Even rows draw from the first set of streams and odd rows from the second, so that eight lanes
 * can move two rows at once. That build needs an even number of them.
 *
 * Drawing is a third of the work, so a draw serves eight coordinates: the second four get it with
 * its 16-bit quarters turned. The leading 16 bits of every r1 and r2 are independent. */
typedef bool fp_step(const fp_move *move, const fp_limits *limits, fp_rng *rng, size_t first,
                     size_t end);

fp_step fp_step_portable, fp_step_simd, fp_step_avx512;

typedef struct {
    fp_vec w, c1, c2, c1_offset, c2_offset;
} fp_lane_weights;

/* The weights of two rows, as fp_load_each places them. */
FP_INLINE fp_lane_weights fp_spread_weights(const fp_weights *a, const fp_weights *b) {
    fp_vec c1 = fp_splat_each(a->c1, b->c1), c2 = fp_splat_each(a->c2, b->c2);
    fp_vec offset = fp_splat(-FP_DRAW_OFFSET);
    return (fp_lane_weights){fp_splat_each(a->w, b->w), c1, c2, fp_mul(c1, offset),
                             fp_mul(c2, offset)};
}

/* The standard velocity, with r1 and r2 from `bits` unless that is NULL. */
FP_INLINE fp_vec fp_pulled(fp_lane_weights k, const fp_bits *bits, fp_vec v, fp_vec x, fp_vec p,
                           fp_vec guide) {
    if (!bits)
        return fp_velocity(k.w, v, k.c1, k.c2, x, p, guide);
    fp_vec r1, r2;
    fp_split_offset(*bits, &r1, &r2);
    /* One operation takes off the offset and rounds c r. */
    return fp_velocity(k.w, v, fp_fma(k.c1, r1, k.c1_offset), fp_fma(k.c2, r2, k.c2_offset), x, p,
                       guide);
}

#endif
