#include "swarm/step.h"

/* What is known of a move. Each call of move_all is compiled for its own kind. */
enum {
    PULLS = 1,
    DRAWS = 2,
    SHARED = 4, /* all rows have the same guide and weights */
    ALIKE = 8,  /* as in fp_limits */
    USUAL = PULLS | DRAWS | SHARED | ALIKE
};

/* Moves every other row from `first + set` on, and in eight lanes the next row with each. */
FP_INLINE bool move_rows(fp_move m, const fp_limits *limits, fp_rng *rng, int kind, size_t first,
                         size_t end, size_t set) {
    const bool pulls = kind & PULLS, draws = kind & DRAWS, shared = kind & SHARED,
               alike = kind & ALIKE;
    /* Stores through a vector could change anything but local variables. */
    const double *lows = limits->box->low, *highs = limits->box->high;
    const double *v_lows = limits->v_low, *v_highs = limits->v_high;
    const size_t stride = limits->box->stride, beside = FP_LANES / 8;
    /* Unless the limits are alike, x is measured from each of its own. */
    fp_vec low = fp_splat(alike ? *lows : 0), high = fp_splat(alike ? *highs : 0);
    fp_vec v_low = fp_splat(*v_lows), v_high = fp_splat(*v_highs);
    fp_lane_weights k = {0};
    if (pulls)
        k = fp_spread_weights(m.weights, m.weights);
    fp_stream stream = fp_stream_open_set(rng, set);
    fp_vec least = low, most = high; /* a clamped step never makes NaN */
    for (size_t i = first + set; i < end; i += 2) {
        const double *guide = m.guide, *next_guide = m.guide;
        if (!shared && m.guide_rows) {
            guide += (size_t)m.guide_rows[i] * stride;
            next_guide += (size_t)m.guide_rows[i + beside] * stride;
        }
        if (!shared && m.weights_vary)
            k = fp_spread_weights(m.weights + i, m.weights + i + beside);
        size_t start = 0;
#if FP_LANES == 8 /* the same, but a row at a time, which saves splitting every load and store */
        for (; kind == USUAL && start + 8 <= stride; start += 8) {
            fp_bits bits = fp_draw_bits(&stream), turned = fp_rotate_left_16(bits);
            for (size_t row = 0, at = i * stride + start; row < 2; row++, at += stride) {
                fp_bits own = fp_join_each(bits, turned, row);
                fp_vec x = fp_load(m.x + at), v = fp_load(m.v + at);
                v = fp_pulled(k, &own, v, x, fp_load(m.p + at), fp_load(guide + start));
                fp_store(m.new_v + at, v = fp_clamp(v, v_low, v_high));
                fp_store(m.new_x + at, x = fp_add(x, v));
                least = fp_min(least, x);
                most = fp_max(most, x);
            }
        }
#endif
        for (; start < stride; start += 8) {
            fp_bits bits = draws ? fp_draw_bits(&stream) : fp_splat_bits(0);
            for (size_t half = 0; half < 2; half++, bits = fp_rotate_left_16(bits)) {
                size_t j = start + 4 * half, at = i * stride + j, next = at + beside * stride;
                if (half && j == stride)
                    break;
                fp_vec x = fp_load_each(m.x + at, m.x + next),
                       v = fp_load_each(m.v + at, m.v + next);
                if (pulls)
                    v = fp_pulled(k, draws ? &bits : NULL, v, x, fp_load_each(m.p + at, m.p + next),
                                  shared ? fp_load_for_each(guide + j)
                                         : fp_load_each(guide + j, next_guide + j));
                v = alike
                        ? fp_clamp(v, v_low, v_high)
                        : fp_clamp(v, fp_load_for_each(v_lows + j), fp_load_for_each(v_highs + j));
                x = fp_add(x, v);
                fp_store_each(m.new_v + at, m.new_v + next, v);
                fp_store_each(m.new_x + at, m.new_x + next, x);
                least = fp_min(least, alike ? x : fp_sub(x, fp_load_for_each(lows + j)));
                most = fp_max(most, alike ? x : fp_sub(x, fp_load_for_each(highs + j)));
            }
        }
    }
    if (draws)
        fp_stream_close_set(&stream, rng, set);
    return fp_any(fp_or(fp_less(least, low), fp_less(high, most)));
}

FP_INLINE bool move_all(const fp_move *move, const fp_limits *limits, fp_rng *rng, int kind,
                        size_t first, size_t end) {
    bool outside = false;
    for (size_t set = 0; set < 2 && first + set < end; set += FP_LANES / 4)
        outside |= move_rows(*move, limits, rng, kind, first, end, set);
    return outside;
}

bool FP_THIS_WIDE_BUILD(fp_step_portable, fp_step_simd,
                        fp_step_avx512)(const fp_move *move, const fp_limits *limits, fp_rng *rng,
                                        size_t first, size_t end) {
    bool shared = !move->guide_rows && !move->weights_vary;
    if (!move->weights && limits->alike)
        return move_all(move, limits, rng, SHARED | ALIKE, first, end);
    if (!move->weights)
        return move_all(move, limits, rng, SHARED, first, end);
    if (move->no_draws)
        return move_all(move, limits, rng, PULLS, first, end);
    if (shared && limits->alike)
        return move_all(move, limits, rng, USUAL, first, end);
    return move_all(move, limits, rng, PULLS | DRAWS, first, end);
}
