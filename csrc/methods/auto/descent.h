/* The subswarm that walks downhill from one point, on slopes that it measures. */
#ifndef FP_AUTO_DESCENT_H
#define FP_AUTO_DESCENT_H

#include "methods/auto/basis.h"
#include "methods/auto/line.h"

typedef struct {
    fp_basis basis;
    fp_line line;
    int64_t phase, age;
    int64_t cursor;     /* the next probe of the stencil */
    int64_t wide_until; /* the age up to which stencils are wide */
    int64_t is_rough, failures, has_stepped;
    int64_t is_terraced; /* the function is rough because it is flat close by */
    double *x, value;
    double spacing;          /* of a wide stencil */
    double stride;           /* the length of the last step */
    double gain, pace;       /* in all, and per step of late */
    double *bends;           /* the curvature along each direction, when that was last measured */
    double *offsets, *rises; /* of the probes: two per direction, then one for roughness */
    double *slopes, *before, *step, *move; /* as in basis.h */
    double *spare;                         /* scratch row */
} fp_descent;

void fp_descent_setup(fp_run *run, fp_descent *descent);

/* `value` is NaN if x has yet to be evaluated. `spacing` is a share of the frame. */
void fp_descent_begin(fp_run *run, fp_descent *descent, const fp_arena *arena, const double *x,
                      double value, double spacing);
size_t fp_descent_propose(fp_run *run, fp_descent *descent, const fp_arena *arena);
bool fp_descent_accept(fp_run *run, fp_descent *descent, const fp_arena *arena,
                       const fp_score *scores);

/* After its turn: whether that ended at the bottom of a smooth basin. */
bool fp_descent_has_converged(const fp_descent *descent);

#endif
