#include "swarm/blends.h"

static void combine(double *to, size_t count, const fp_term terms[3]) {
    const double *a = terms[0].numbers, *b = terms[1].numbers, *c = terms[2].numbers;
    fp_vec ka = fp_splat(terms[0].factor), kb = fp_splat(terms[1].factor);
    fp_vec kc = fp_splat(terms[2].factor);
    for (size_t j = 0; j < count; j += FP_LANES) {
        fp_vec two = fp_fma(kb, fp_load(b + j), fp_mul(ka, fp_load(a + j)));
        fp_store(to + j, fp_fma(kc, fp_load(c + j), two));
    }
}

static void scale(const fp_box *box, double *to, double factor, const double *from) {
    const double *low = box->low, *high = box->high;
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec scaled = fp_mul(fp_splat(factor), fp_load(from + j));
        fp_store(to + j, fp_clamp(scaled, fp_load(low + j), fp_load(high + j)));
    }
}

static void snap(const fp_box *box, double *rows, size_t count, double tiny) {
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec low = fp_load(box->low + j), high = fp_load(box->high + j);
        fp_bits has_zero = fp_and(fp_less_equal(low, fp_zero()), fp_less_equal(fp_zero(), high));
        fp_bits wide = fp_less(fp_splat(1e50 * tiny), fp_sub(high, low));
        fp_vec least = fp_keep(fp_and(has_zero, wide), fp_splat(tiny));
        for (size_t i = 0; i < count; i++) {
            fp_vec x = fp_load(rows + i * stride + j);
            fp_store(rows + i * stride + j, fp_keep(fp_less_equal(least, fp_abs(x)), x));
        }
    }
}

static void attract(const fp_box *box, double *v, double w, double c, const double *x,
                    const double *p, const size_t *rows, size_t count, fp_rng *rng) {
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec here = fp_load(x + j), pull = fp_zero();
        for (size_t k = 0; k < count; k++) {
            fp_vec way = fp_sub(fp_load(p + rows[k] * stride + j), here);
            pull = fp_fma(fp_draw(&stream), way, pull);
        }
        fp_store(v + j, fp_add(fp_mul(fp_splat(w), fp_load(v + j)), fp_mul(fp_splat(c), pull)));
    }
    fp_stream_close(&stream, rng);
}

const fp_blend_kernels FP_THIS_BUILD(fp_blends_portable, fp_blends_simd) = {
    .combine = combine, .scale = scale, .snap = snap, .attract = attract};
