#include "methods/auto/shoal.h"

static void move(const fp_shoal_move *request, const fp_box *box, fp_rng *rng) {
    const fp_shoal_move m = *request;
    fp_stream stream = fp_stream_open(rng);
    fp_vec offset = fp_sub(fp_set(0, 1, 2, 3), fp_splat((double)(int64_t)m.forced));
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec p = fp_load(m.p + j), low = fp_load(box->low + j), high = fp_load(box->high + j);
        fp_vec pull =
            fp_add(fp_sub(fp_load(m.leader + j), p), fp_sub(fp_load(m.a + j), fp_load(m.b + j)));
        fp_vec x = fp_add(p, fp_mul(fp_splat(m.factor), pull));
        fp_vec stopped = fp_clamp(x, low, high);
        fp_vec halfway = fp_add(p, fp_mul(fp_sub(stopped, p), fp_splat(0.5)));
        x = fp_select(fp_differs(x, stopped), halfway, x);
        fp_bits changes = fp_or(fp_less(fp_draw(&stream), fp_splat(m.mix)),
                                fp_less_equal(fp_abs(offset), fp_zero()));
        fp_store(m.x + j, fp_clamp(fp_select(changes, x, p), low, high));
        offset = fp_add(offset, fp_splat(FP_LANES));
    }
    fp_stream_close(&stream, rng);
}

const fp_shoal_kernels FP_THIS_BUILD(fp_shoal_portable, fp_shoal_simd) = {move};
