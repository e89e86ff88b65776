#include "swarm/step.h"

/* Rows meet the walls in groups small enough to be still in the cache. */
#define GROUP_ROWS 64
#define GROUP_COORDINATES 2048

FP_INLINE fp_bits outside_of(fp_vec x, fp_vec low, fp_vec high) {
    return fp_or(fp_less(x, low), fp_less(high, x));
}

/* Returns how many of the rows from `first` to `end` it listed. */
static size_t list_outside(const fp_box *box, const double *x, size_t first, size_t end,
                           size_t *rows) {
    const double *low = box->low, *high = box->high;
    size_t count = 0, stride = box->stride;
    for (size_t i = first; i < end; i++) {
        fp_bits left = fp_splat_bits(0);
        for (size_t j = 0; j < stride; j += FP_LANES)
            left = fp_or(
                left, outside_of(fp_load(x + i * stride + j), fp_load(low + j), fp_load(high + j)));
        rows[count] = i;
        count += fp_any(left);
    }
    return count;
}

/* fp_step for one or two variables, with a shared guide and weights: two rows fit four lanes. */
static bool step_pairs(const fp_move *move, const fp_limits *limits, fp_rng *rng, size_t first,
                       size_t end) {
    const fp_move m = *move;
    const fp_box *box = limits->box;
    fp_lane_weights k = fp_spread_weights(m.weights, m.weights);
    fp_vec guide = fp_load_pairs(m.guide, m.guide);
    fp_vec low = fp_load_pairs(box->low, box->low), high = fp_load_pairs(box->high, box->high);
    fp_vec v_low = fp_load_pairs(limits->v_low, limits->v_low);
    fp_vec v_high = fp_load_pairs(limits->v_high, limits->v_high);
    fp_stream stream = fp_stream_open(rng);
    fp_bits outside = fp_splat_bits(0);
    for (size_t i = first; i < end; i += 2) {
        size_t a = i * FP_LANES, b = a + FP_LANES;
        fp_vec x = fp_load_pairs(m.x + a, m.x + b), v = fp_load_pairs(m.v + a, m.v + b);
        fp_bits bits = fp_draw_bits(&stream);
        v = fp_pulled(k, &bits, v, x, fp_load_pairs(m.p + a, m.p + b), guide);
        v = fp_clamp(v, v_low, v_high);
        x = fp_add(x, v);
        fp_store_pairs(m.new_v + a, m.new_v + b, v);
        fp_store_pairs(m.new_x + a, m.new_x + b, x);
        outside = fp_or(outside, outside_of(x, low, high));
    }
    fp_stream_close(&stream, rng);
    return fp_any(outside);
}

/* A step that takes two rows at once, or NULL. */
static fp_step *paired_step(const fp_move *m, size_t dim, bool wide) {
    if (dim <= 2 && m->weights && !m->no_draws && !m->guide_rows && !m->weights_vary)
        return step_pairs;
#ifdef FP_X86_64
    if (wide && fp_build_in_use == FP_AVX512)
        return fp_step_avx512;
#else
    (void)wide;
#endif
    return NULL;
}

static void move(const fp_move *m, const fp_limits *limits, fp_rng *rng, bool wide) {
    fp_step *paired = paired_step(m, limits->box->dim, wide);
    size_t stride = limits->box->stride, group = GROUP_ROWS, rows[GROUP_ROWS];
    while (group > 2 && group * stride > GROUP_COORDINATES)
        group /= 2;
    for (size_t first = 0; first < m->count; first += group) {
        size_t end = first + group < m->count ? first + group : m->count;
        size_t rest = paired ? end - end % 2 : first;
        bool outside = rest > first && paired(m, limits, rng, first, rest);
        if (rest < end)
            outside |= FP_THIS_BUILD(fp_step_portable, fp_step_simd)(m, limits, rng, rest, end);
        if (outside)
            fp_meet_walls(limits, rng, m->new_x, m->new_v, rows,
                          list_outside(limits->box, m->new_x, first, end, rows));
    }
}

static void scatter(double *rows, size_t count, size_t stride, const double *lows,
                    const double *highs, fp_rng *rng) {
    fp_stream stream = fp_stream_open(rng);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < stride; j += FP_LANES) {
            fp_vec low = fp_load(lows + j), high = fp_load(highs + j);
            fp_vec drawn = fp_add(low, fp_mul(fp_draw(&stream), fp_sub(high, low)));
            fp_store(rows + i * stride + j, fp_min(drawn, high));
        }
    fp_stream_close(&stream, rng);
}

static void flush(double *x, double *v, size_t count, const fp_limits *limits) {
    const double *low = limits->box->low, *high = limits->box->high, *v_high = limits->v_high;
    const size_t stride = limits->box->stride;
    const fp_vec tiny = fp_splat(1e-290);
    for (size_t i = 0; i < count; i++, x += stride, v += stride)
        for (size_t j = 0; j < stride; j += FP_LANES) {
            /* In a box that is itself tiny, such numbers still matter. */
            fp_vec least = fp_keep(fp_less(fp_splat(1e-270), fp_load(v_high + j)), tiny);
            fp_vec place = fp_load(x + j), speed = fp_load(v + j);
            place = fp_keep(fp_less_equal(least, fp_abs(place)), place);
            fp_store(x + j, fp_clamp(place, fp_load(low + j), fp_load(high + j)));
            fp_store(v + j, fp_keep(fp_less_equal(least, fp_abs(speed)), speed));
        }
}

static void copy_rows(double *to, const double *from, size_t stride, const size_t *rows,
                      size_t count) {
    for (size_t k = 0; k < count; k++)
        for (size_t j = rows[k] * stride, end = j + stride; j < end; j += FP_LANES)
            fp_store(to + j, fp_load(from + j));
}

const fp_move_kernels FP_THIS_BUILD(fp_moves_portable, fp_moves_simd) = {
    .move = move, .scatter = scatter, .flush = flush, .copy_rows = copy_rows};
