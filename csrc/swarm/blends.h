/* Arithmetic on whole rows, for the formulas that are not the standard move. */
#ifndef FP_BLENDS_H
#define FP_BLENDS_H

#include "engine/box.h"
#include "simd/dispatch.h"
#include "simd/rng.h"

typedef struct {
    double factor;
    const double *numbers;
} fp_term;

typedef struct {
    /* The sum of three terms, over `count` numbers of whole rows. `to` may be one of them. */
    void (*combine)(double *to, size_t count, const fp_term terms[3]);

    /* to = clamp(factor from) */
    void (*scale)(const fp_box *box, double *to, double factor, const double *from);

    /* Zeroes the coordinates below `tiny` in size, where the box has room for that. */
    void (*snap)(const fp_box *box, double *rows, size_t count, double tiny);

    /* v = w v + the sum of c U (p_k - x) over the listed rows k of p */
    void (*attract)(const fp_box *box, double *v, double w, double c, const double *x,
                    const double *p, const size_t *rows, size_t count, fp_rng *rng);
} fp_blend_kernels;

extern const fp_blend_kernels fp_blends_portable, fp_blends_simd;

FP_INLINE const fp_blend_kernels *fp_blends(void) {
    return FP_CHOOSE(fp_blends_portable, fp_blends_simd);
}

#endif
