/* The functions of vec_math.h and the fused operations as formulas, so that tests can reach them.
 */
#include "problems/block.h"

static void elementary_block(const fp_block *block) {
    fp_vec x = block->x[0];
    block->values[0] = fp_sin(x);
    block->values[1] = fp_cos(x);
    block->values[2] = fp_exp(x);
    block->values[3] = fp_log(x);
    block->values[4] = fp_sin_pi_squared(x);
}

static void elementary_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, elementary_block);
}

static void fused_block(const fp_block *block) {
    block->values[0] = fp_fma(block->x[0], block->x[1], block->x[2]);
    block->values[1] = fp_fnma(block->x[0], block->x[1], block->x[2]);
}

static void fused_batch(const fp_problem *problem, const fp_batch *batch) {
    fp_each_block(problem, batch, fused_block);
}

const fp_formula FP_THIS_WIDE_BUILD(fp_elementary_portable, fp_elementary_simd,
                                    fp_elementary_avx512)[] = {
    {"elementary", elementary_batch},
    {"fused", fused_batch},
    {NULL, NULL},
};
