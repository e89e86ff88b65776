/* The binary move (Kennedy and Eberhart 1997). */
#ifndef FP_BINARY_H
#define FP_BINARY_H

#include "engine/box.h"
#include "simd/rng.h"

/* Puts each coordinate of `count` rows on its upper bound with probability 1 / (1 + exp(-v)),
 * and otherwise on its lower bound. */
void fp_draw_corners(const fp_box *box, fp_rng *rng, double *x, const double *v, size_t count);

#endif
