/* Making a point from the parts of others. */
#ifndef FP_RECIPE_H
#define FP_RECIPE_H

#include "engine/box.h"
#include "simd/dispatch.h"
#include "simd/rng.h"

/* Each variable is donor + factor (plus - minus) with probability `rate`, and otherwise the
 * base's. One random variable always changes. All four are rows. */
typedef struct {
    const double *base, *donor, *plus, *minus;
    double factor, rate;
} fp_recipe;

typedef struct {
    /* The new row ends inside the box, even from NaN. */
    void (*follow)(double *row, const fp_recipe *recipe, const fp_box *box, fp_rng *rng);
} fp_recipe_kernels;

extern const fp_recipe_kernels fp_recipe_portable, fp_recipe_simd;

FP_INLINE void fp_follow_recipe(double *row, const fp_recipe *recipe, const fp_box *box,
                                fp_rng *rng) {
    FP_CHOOSE(fp_recipe_portable, fp_recipe_simd)->follow(row, recipe, box, rng);
}

#endif
