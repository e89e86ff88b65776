#include "swarm/walls.h"

#include "simd/dispatch.h"

FP_INLINE void meet_wall(const fp_box *box, fp_wall wall, double *x_row, double *v_row) {
    const double *lows = box->low, *highs = box->high;
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec low = fp_load(lows + j), high = fp_load(highs + j);
        fp_vec x = fp_load(x_row + j), v = fp_load(v_row + j);
        fp_vec stopped = fp_clamp(x, low, high);
        fp_bits outside = fp_differs(x, stopped);
        if (wall == FP_REFLECT) {
            stopped = fp_clamp(fp_sub(fp_add(stopped, stopped), x), low, high);
            v = fp_from_bits(fp_xor(fp_to_bits(v), fp_shift_left(outside, 63)));
        } else if (wall == FP_DAMP) {
            v = fp_select(outside, fp_mul(v, fp_splat(-0.5)), v);
        }
        fp_store(x_row + j, stopped);
        fp_store(v_row + j, v);
    }
}

/* The share of the step v, which ended at x, that lay inside the box. */
static double share_inside(const fp_box *box, const double *x, const double *v) {
    double share = 1;
    for (size_t j = 0; j < box->dim; j++) {
        double stopped = fp_box_clamp(box, j, x[j]);
        if (stopped != x[j])
            share = fmin(share, 1 - (x[j] - stopped) / v[j]);
    }
    return fmax(share, 0);
}

/* `offset` modulo `period`. */
FP_INLINE fp_vec wrapped(fp_vec offset, fp_vec period) {
    return fp_sub(offset, fp_mul(period, fp_floor(fp_div(offset, period))));
}

FP_INLINE fp_vec rebounded(const fp_limits *limits, size_t j, fp_vec v, fp_vec step) {
    if (limits->rebound == FP_HALT)
        return fp_zero();
    v = limits->rebound == FP_MATCH_STEP ? step : fp_mul(v, fp_splat(-0.5));
    return fp_clamp(v, fp_load(limits->v_low + j), fp_load(limits->v_high + j));
}

/* The rules from FP_SLIDE on, with any rebound. */
FP_INLINE void bring_back(const fp_limits *limits, fp_wall wall, fp_rng *rng, double *x_row,
                          double *v_row) {
    const fp_box box = *limits->box;
    bool rebounds = limits->rebound != FP_GO_ON;
    fp_vec share = fp_splat(wall == FP_SHRINK ? share_inside(&box, x_row, v_row) : 1);
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0; j < box.stride; j += FP_LANES) {
        fp_vec low = fp_load(box.low + j), high = fp_load(box.high + j), width = fp_sub(high, low);
        fp_vec x = fp_load(x_row + j), v = fp_load(v_row + j);
        fp_vec before = fp_clamp(fp_sub(x, v), low, high), to = fp_clamp(x, low, high);
        fp_bits outside = fp_differs(x, to);
        if (wall == FP_WRAP) {
            to = fp_select(outside, fp_add(low, wrapped(fp_sub(x, low), width)), x);
        } else if (wall == FP_FOLD) {
            fp_vec offset = wrapped(fp_sub(x, low), fp_add(width, width));
            to = fp_select(outside, fp_sub(high, fp_abs(fp_sub(offset, width))), x);
        } else if (wall == FP_MIDWAY) {
            to = fp_select(outside, fp_mul(fp_add(before, to), fp_splat(0.5)), x);
        } else if (wall == FP_SHRINK) {
            to = fp_add(before, fp_mul(share, v));
        } else if (wall == FP_REDRAW) {
            to = fp_add(low, fp_mul(fp_draw(&stream), width));
        }
        to = fp_clamp(to, low, high);
        fp_store(x_row + j, to);
        if (rebounds)
            fp_store(v_row + j, rebounded(limits, j, v, fp_sub(to, before)));
    }
    if (wall == FP_REDRAW)
        fp_stream_close(&stream, rng);
}

static void meet_walls(const fp_limits *limits, fp_rng *rng, double *x, double *v,
                       const size_t *rows, size_t count) {
    for (size_t k = 0; k < count; k++) {
        size_t at = rows[k] * limits->box->stride;
        if (limits->wall == FP_REFLECT)
            meet_wall(limits->box, FP_REFLECT, x + at, v + at);
        else if (limits->wall == FP_DAMP)
            meet_wall(limits->box, FP_DAMP, x + at, v + at);
        else if (limits->wall == FP_SLIDE && limits->rebound == FP_GO_ON)
            meet_wall(limits->box, FP_SLIDE, x + at, v + at);
        else if (limits->wall == FP_WRAP) /* the usual one of the rest gets its own code */
            bring_back(limits, FP_WRAP, rng, x + at, v + at);
        else
            bring_back(limits, limits->wall, rng, x + at, v + at);
    }
}

typedef struct {
    void (*meet)(const fp_limits *, fp_rng *, double *, double *, const size_t *, size_t);
} wall_kernels;

extern const wall_kernels fp_walls_portable, fp_walls_simd;
const wall_kernels FP_THIS_BUILD(fp_walls_portable, fp_walls_simd) = {meet_walls};

#ifndef FP_BUILD_SIMD
const char *const fp_wall_names[] = {"reflect", "damp",   "slide",  "wrap", "fold",
                                     "midway",  "shrink", "redraw", NULL};
const char *const fp_rebound_names[] = {"go-on", "match-step", "turn-back", "halt", NULL};

void fp_meet_walls(const fp_limits *limits, fp_rng *rng, double *x, double *v, const size_t *rows,
                   size_t count) {
    FP_CHOOSE(fp_walls_portable, fp_walls_simd)->meet(limits, rng, x, v, rows, count);
}
#endif
