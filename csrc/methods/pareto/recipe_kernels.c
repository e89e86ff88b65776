#include "methods/pareto/recipe.h"

static void follow(double *row, const fp_recipe *recipe, const fp_box *box, fp_rng *rng) {
    fp_recipe r = *recipe;
    const double *low = box->low, *high = box->high;
    fp_vec factor = fp_splat(r.factor), rate = fp_splat(r.rate);
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec step = fp_mul(factor, fp_sub(fp_load(r.plus + j), fp_load(r.minus + j)));
        fp_vec x = fp_select(fp_less(fp_draw(&stream), rate), fp_add(fp_load(r.donor + j), step),
                             fp_load(r.base + j));
        fp_store(row + j, fp_clamp(x, fp_load(low + j), fp_load(high + j)));
    }
    fp_stream_close(&stream, rng);
    size_t j = fp_below(rng, box->dim);
    row[j] = fp_box_clamp(box, j, r.donor[j] + r.factor * (r.plus[j] - r.minus[j]));
}

const fp_recipe_kernels FP_THIS_BUILD(fp_recipe_portable, fp_recipe_simd) = {follow};
