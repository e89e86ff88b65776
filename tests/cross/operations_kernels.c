/* The vector operations on awkward numbers, which runs seldom meet. */
#include "cross.h"
#include "problems/block.h"

static void note(uint64_t *digest, const fp_vec *results, size_t count, size_t first) {
    for (size_t m = 0; m < count; m++) {
        double lanes[FP_LANES];
        fp_store(lanes, results[m]);
        for (size_t k = 0; k < FP_LANES; k++) /* a sum, so that the width does not matter */
            *digest += mixed((first + k) * count + m, lanes[k]);
    }
}

/* `numbers` has three rows of `count`. */
uint64_t FP_THIS_WIDE_BUILD(operate_portable, operate_simd, operate_avx512)(const double *numbers,
                                                                            size_t count) {
    uint64_t digest = 0;
    for (size_t at = 0; at < count; at += FP_LANES) {
        fp_vec a = fp_load(numbers + at), b = fp_load(numbers + count + at);
        fp_vec c = fp_load(numbers + 2 * count + at);
        fp_bits i = fp_to_bits(a), j = fp_to_bits(b);
        const fp_vec results[] = {
            fp_add(a, b),
            fp_sub(a, b),
            fp_mul(a, b),
            fp_div(a, b),
            fp_sqrt(a),
            fp_fma(a, b, c),
            fp_fnma(a, b, c),
            fp_fnma(a, b, fp_mul(a, b)),
            fp_floor(a),
            fp_round(a),
            fp_keep(fp_less(fp_abs(a), fp_splat(INFINITY)), fp_off_integer(a)),
            fp_min(a, b),
            fp_max(a, b),
            fp_select(fp_less(a, b), a, c),
            fp_keep(fp_less_equal(a, b), c),
            fp_keep(fp_differs(a, b), c),
            fp_sin_pi_squared(a),
            fp_from_bits(fp_xor(fp_add_bits(i, j), fp_shift_left(i, 3))),
            fp_from_bits(fp_or(fp_sub_bits(i, j), fp_shift_right(j, 11)))};
        note(&digest, results, sizeof results / sizeof *results, at);
        unsigned flags = fp_lane_flags(fp_less(a, b));
        for (size_t k = 0; k < FP_LANES; k++)
            digest += mixed(at + k, flags >> k & 1);
    }
    return digest;
}
