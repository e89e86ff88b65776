#include "methods/compat/binary.h"

#include "simd/dispatch.h"
#include "simd/vec_math.h"

/* Past this speed, the less likely bound has no chance with a 52-bit draw. */
#define CERTAIN 40.0

static void draw_corners(const fp_box *box, fp_rng *rng, double *x, const double *v, size_t count) {
    fp_stream stream = fp_stream_open(rng);
    for (size_t i = 0, stride = box->stride; i < count; i++, x += stride, v += stride)
        for (size_t j = 0; j < stride; j += FP_LANES) {
            fp_vec speed = fp_clamp(fp_load(v + j), fp_splat(-CERTAIN), fp_splat(CERTAIN));
            fp_vec odds = fp_plus(fp_exp(fp_neg(speed)), 1);
            fp_bits upper = fp_less(fp_mul(fp_draw(&stream), odds), fp_splat(1));
            fp_store(x + j, fp_select(upper, fp_load(box->high + j), fp_load(box->low + j)));
        }
    fp_stream_close(&stream, rng);
}

typedef struct {
    void (*draw)(const fp_box *, fp_rng *, double *, const double *, size_t);
} binary_kernels;

extern const binary_kernels fp_binary_portable, fp_binary_simd;
const binary_kernels FP_THIS_BUILD(fp_binary_portable, fp_binary_simd) = {draw_corners};

#ifndef FP_BUILD_SIMD
void fp_draw_corners(const fp_box *box, fp_rng *rng, double *x, const double *v, size_t count) {
    FP_CHOOSE(fp_binary_portable, fp_binary_simd)->draw(box, rng, x, v, count);
}
#endif
