#include "swarm/moves.h"

/* Rows that left the box are listed, without a branch, and meet the walls in groups
 * small enough to be still in the cache. */
#define GROUP_ROWS 64
#define GROUP_COORDINATES 2048

static size_t group_end(size_t first, size_t count, size_t stride) {
    size_t rows =
        stride * GROUP_ROWS <= GROUP_COORDINATES ? GROUP_ROWS : GROUP_COORDINATES / stride + 1;
    return first + rows < count ? first + rows : count;
}

/* The limits as local variables, which stores through a vector cannot change. */
typedef struct {
    const double *low, *high, *v_low, *v_high;
    size_t stride;
} local_limits;

FP_INLINE local_limits localise(const fp_limits *limits) {
    const fp_box *box = limits->box;
    return (local_limits){box->low, box->high, limits->v_low, limits->v_high, box->stride};
}

/* Marks the lanes that are outside the box. A clamped step never makes NaN. */
FP_INLINE fp_bits outside_of(fp_vec x, fp_vec low, fp_vec high) {
    return fp_or(fp_less(x, low), fp_less(high, x));
}

/* step_rows for limits that are alike. Keeping only the extremes halves the instructions, and
 * rows are looked at singly just when one has left. */
static size_t step_alike(const double *x, double *new_x, double *v, local_limits limits,
                         size_t first, size_t end, size_t *outside) {
    fp_vec v_low = fp_splat(*limits.v_low), v_high = fp_splat(*limits.v_high);
    fp_vec low = fp_splat(*limits.low), high = fp_splat(*limits.high);
    fp_vec least = low, most = high;
    for (size_t at = first * limits.stride; at < end * limits.stride; at += FP_LANES) {
        fp_vec step = fp_clamp(fp_load(v + at), v_low, v_high);
        fp_vec moved = fp_add(fp_load(x + at), step);
        fp_store(v + at, step);
        fp_store(new_x + at, moved);
        least = fp_min(least, moved);
        most = fp_max(most, moved);
    }
    if (!fp_any(fp_or(fp_less(least, low), fp_less(high, most))))
        return 0;
    size_t n_outside = 0;
    for (size_t i = first; i < end; i++) {
        fp_bits left = fp_splat_bits(0);
        for (size_t j = 0; j < limits.stride; j += FP_LANES)
            left = fp_or(left, outside_of(fp_load(new_x + i * limits.stride + j), low, high));
        outside[n_outside] = i;
        n_outside += fp_any(left);
    }
    return n_outside;
}

/* Clamps v and writes new_x = x + v, in the rows from `first` to `end`. Returns how many of
 * them it listed in `outside`. */
static size_t step_rows(const double *x, double *new_x, double *v, const fp_limits *shared,
                        size_t first, size_t end, size_t *outside) {
    local_limits limits = localise(shared);
    if (shared->alike)
        return step_alike(x, new_x, v, limits, first, end, outside);
    size_t n_outside = 0;
    for (size_t i = first, at = first * limits.stride; i < end; i++, at += limits.stride) {
        fp_bits left = fp_splat_bits(0);
        for (size_t j = 0; j < limits.stride; j += FP_LANES) {
            fp_vec step = fp_load(v + at + j);
            step = fp_clamp(step, fp_load(limits.v_low + j), fp_load(limits.v_high + j));
            fp_vec moved = fp_add(fp_load(x + at + j), step);
            fp_store(v + at + j, step);
            fp_store(new_x + at + j, moved);
            left =
                fp_or(left, outside_of(moved, fp_load(limits.low + j), fp_load(limits.high + j)));
        }
        outside[n_outside] = i;
        n_outside += fp_any(left);
    }
    return n_outside;
}

typedef struct {
    fp_vec w, c1, c2;
} spread_weights;

FP_INLINE spread_weights spread(const fp_weights *weights) {
    return (spread_weights){fp_splat(weights->w), fp_splat(weights->c1), fp_splat(weights->c2)};
}

/* The standard velocity, with draws from `stream` unless that is NULL. */
FP_INLINE fp_vec pulled(spread_weights k, fp_stream *stream, fp_vec v, fp_vec x, fp_vec p,
                        fp_vec guide) {
    if (!stream)
        return fp_velocity(k.w, v, k.c1, k.c2, x, p, guide);
    fp_vec r1, r2;
    fp_draw_two(stream, &r1, &r2);
    return fp_velocity(k.w, v, fp_mul(k.c1, r1), fp_mul(k.c2, r2), x, p, guide);
}

/* Writes the unclamped velocities of the rows from `first` to `end`. Stepping in a second pass
 * shortens the chains of dependent instructions, which makes the move a tenth faster. */
FP_INLINE void pull_rows(fp_move m, size_t stride, fp_stream *stream, size_t first, size_t end) {
    spread_weights k = spread(m.weights);
    for (size_t i = first, at = first * stride; i < end; i++, at += stride) {
        const double *guide = m.guide + (m.guide_rows ? (size_t)m.guide_rows[i] * stride : 0);
        if (m.weights_vary)
            k = spread(m.weights + i);
        for (size_t j = 0; j < stride; j += FP_LANES)
            fp_store(m.new_v + at + j,
                     pulled(k, stream, fp_load(m.v + at + j), fp_load(m.x + at + j),
                            fp_load(m.p + at + j), fp_load(guide + j)));
    }
}

/* Both passes for one or two variables and an even number of rows, two to a vector. */
FP_INLINE size_t move_pairs(fp_move m, local_limits limits, fp_stream *stream, size_t first,
                            size_t end, size_t *outside) {
    spread_weights k = spread(m.weights);
    fp_vec guide = fp_load_pairs(m.guide, m.guide);
    fp_vec low = fp_load_pairs(limits.low, limits.low);
    fp_vec high = fp_load_pairs(limits.high, limits.high);
    fp_vec v_low = fp_load_pairs(limits.v_low, limits.v_low);
    fp_vec v_high = fp_load_pairs(limits.v_high, limits.v_high);
    size_t n_outside = 0;
    for (size_t i = first; i < end; i += 2) {
        size_t a = i * FP_LANES, b = a + FP_LANES;
        fp_vec x = fp_load_pairs(m.x + a, m.x + b), v = fp_load_pairs(m.v + a, m.v + b);
        v = fp_clamp(pulled(k, stream, v, x, fp_load_pairs(m.p + a, m.p + b), guide), v_low,
                     v_high);
        x = fp_add(x, v);
        fp_store_pairs(m.new_v + a, m.new_v + b, v);
        fp_store_pairs(m.new_x + a, m.new_x + b, x);
        unsigned left = fp_lane_flags(outside_of(x, low, high));
        if (left & 3)
            outside[n_outside++] = i;
        if (left & 12)
            outside[n_outside++] = i + 1;
    }
    return n_outside;
}

/* Each call below is compiled for what its branch knows. */
static size_t move_group(const fp_move *move, const fp_limits *limits, fp_rng *rng, size_t first,
                         size_t end, size_t *outside) {
    fp_move m = *move;
    size_t stride = limits->box->stride, n_outside = 0;
    fp_stream stream = fp_stream_open(rng);
    if (m.no_draws) {
        pull_rows(m, stride, NULL, first, end);
    } else if (m.guide_rows || m.weights_vary) {
        pull_rows(m, stride, &stream, first, end);
    } else {
        if (limits->box->dim <= 2) {
            size_t paired = end - (end - first) % 2;
            n_outside = move_pairs(m, localise(limits), &stream, first, paired, outside);
            first = paired;
        }
        pull_rows(m, stride, &stream, first, end);
    }
    fp_stream_close(&stream, rng);
    return n_outside + step_rows(m.x, m.new_x, m.new_v, limits, first, end, outside + n_outside);
}

static void move(const fp_move *move, const fp_limits *limits, fp_rng *rng) {
    size_t outside[GROUP_ROWS + 1];
    for (size_t first = 0, end; first < move->count; first = end) {
        end = group_end(first, move->count, limits->box->stride);
        size_t n_outside = move_group(move, limits, rng, first, end, outside);
        if (n_outside)
            fp_meet_walls(limits, rng, move->new_x, move->new_v, outside, n_outside);
    }
}

static void fly(double *x, double *v, size_t count, const fp_limits *limits, fp_rng *rng) {
    size_t outside[GROUP_ROWS + 1];
    for (size_t first = 0, end; first < count; first = end) {
        end = group_end(first, count, limits->box->stride);
        fp_meet_walls(limits, rng, x, v, outside, step_rows(x, x, v, limits, first, end, outside));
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

static void flush(double *v, size_t count, const fp_limits *limits) {
    local_limits local = localise(limits);
    const fp_vec tiny = fp_splat(1e-290);
    for (size_t i = 0; i < count; i++, v += local.stride)
        for (size_t j = 0; j < local.stride; j += FP_LANES) {
            fp_vec velocity = fp_load(v + j);
            /* In a box that is itself tiny, such velocities still matter. */
            fp_bits matters = fp_less(fp_load(local.v_high + j), fp_splat(1e-270));
            fp_store(v + j, fp_keep(fp_or(matters, fp_less(tiny, fp_abs(velocity))), velocity));
        }
}

static void copy_rows(double *to, const double *from, size_t stride, const size_t *rows,
                      size_t count) {
    for (size_t k = 0; k < count; k++)
        for (size_t j = rows[k] * stride, end = j + stride; j < end; j += FP_LANES)
            fp_store(to + j, fp_load(from + j));
}

const fp_move_kernels FP_THIS_BUILD(fp_moves_portable, fp_moves_avx2) = {
    .move = move, .fly = fly, .scatter = scatter, .flush = flush, .copy_rows = copy_rows};
