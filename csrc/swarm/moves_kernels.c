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

typedef struct {
    fp_vec w, c1, c2, c1_offset, c2_offset;
} spread_weights;

FP_INLINE spread_weights spread(const fp_weights *k) {
    return (spread_weights){fp_splat(k->w), fp_splat(k->c1), fp_splat(k->c2),
                            fp_splat(k->c1 * -FP_DRAW_OFFSET), fp_splat(k->c2 * -FP_DRAW_OFFSET)};
}

/* The standard velocity, with draws from `stream` unless that is NULL. */
FP_INLINE fp_vec pulled(spread_weights k, fp_stream *stream, fp_vec v, fp_vec x, fp_vec p,
                        fp_vec guide) {
    if (!stream)
        return fp_velocity(k.w, v, k.c1, k.c2, x, p, guide);
    fp_vec r1, r2;
    fp_draw_two_offset(stream, &r1, &r2);
    /* One operation takes off the offset and rounds c r. */
    return fp_velocity(k.w, v, fp_fma(k.c1, r1, k.c1_offset), fp_fma(k.c2, r2, k.c2_offset), x, p,
                       guide);
}

/* Moves the rows from `first` to `end`, and returns how many of them it listed in `outside`.
 * The flags, and whether there is a stream, are constants wherever this is inlined. */
FP_INLINE size_t move_rows(fp_move m, local_limits limits, fp_stream *stream, bool pulls,
                           bool alike, size_t first, size_t end, size_t *outside) {
    spread_weights k = spread(m.weights);
    fp_vec v_low = fp_splat(*limits.v_low), v_high = fp_splat(*limits.v_high);
    fp_vec low = fp_splat(*limits.low), high = fp_splat(*limits.high);
    fp_vec least = low, most = high;
    size_t n_outside = 0, stride = limits.stride;
    for (size_t i = first, at = first * stride; i < end; i++) {
        const double *guide = m.guide_rows ? m.guide + (size_t)m.guide_rows[i] * stride : m.guide;
        if (m.weights_vary)
            k = spread(m.weights + i);
        fp_bits left = fp_splat_bits(0);
        for (size_t j = 0; j < stride; j += FP_LANES, at += FP_LANES) {
            fp_vec x = fp_load(m.x + at), v = fp_load(m.v + at);
            if (pulls)
                v = pulled(k, stream, v, x, fp_load(m.p + at), fp_load(guide + j));
            v = alike ? fp_clamp(v, v_low, v_high)
                      : fp_clamp(v, fp_load(limits.v_low + j), fp_load(limits.v_high + j));
            x = fp_add(x, v);
            fp_store(m.new_v + at, v);
            fp_store(m.new_x + at, x);
            if (alike) { /* keeping only the extremes takes half the operations */
                least = fp_min(least, x);
                most = fp_max(most, x);
            } else {
                left =
                    fp_or(left, outside_of(x, fp_load(limits.low + j), fp_load(limits.high + j)));
            }
        }
        if (!alike) {
            outside[n_outside] = i;
            n_outside += fp_any(left);
        }
    }
    if (alike && fp_any(fp_or(fp_less(least, low), fp_less(high, most))))
        for (size_t i = first; i < end; i++) {
            fp_bits left = fp_splat_bits(0);
            for (size_t j = 0; j < stride; j += FP_LANES)
                left = fp_or(left, outside_of(fp_load(m.new_x + i * stride + j), low, high));
            outside[n_outside] = i;
            n_outside += fp_any(left);
        }
    return n_outside;
}

/* The same for one or two variables and an even number of rows, two to a vector. */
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
    local_limits local = localise(limits);
    if (m.no_draws)
        return move_rows(m, local, NULL, true, false, first, end, outside);
    size_t listed = 0;
    fp_stream stream = fp_stream_open(rng);
    bool plain = !m.guide_rows && !m.weights_vary;
    if (plain && limits->box->dim <= 2) {
        size_t paired = end - (end - first) % 2;
        listed = move_pairs(m, local, &stream, first, paired, outside);
        first = paired;
    }
    if (plain && limits->alike)
        listed += move_rows(m, local, &stream, true, true, first, end, outside + listed);
    else
        listed += move_rows(m, local, &stream, true, false, first, end, outside + listed);
    fp_stream_close(&stream, rng);
    return listed;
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
    const fp_weights unused = {0};
    fp_move m = {.x = x, .v = v, .new_x = x, .new_v = v, .weights = &unused};
    local_limits local = localise(limits);
    size_t outside[GROUP_ROWS + 1];
    for (size_t first = 0, end; first < count; first = end) {
        end = group_end(first, count, local.stride);
        size_t n_outside = limits->alike
                               ? move_rows(m, local, NULL, false, true, first, end, outside)
                               : move_rows(m, local, NULL, false, false, first, end, outside);
        fp_meet_walls(limits, rng, x, v, outside, n_outside);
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

const fp_move_kernels FP_THIS_BUILD(fp_moves_portable, fp_moves_simd) = {
    .move = move, .fly = fly, .scatter = scatter, .flush = flush, .copy_rows = copy_rows};
