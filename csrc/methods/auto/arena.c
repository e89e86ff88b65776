#include "methods/auto/arena.h"

#include "methods/auto/algebra.h"
#include "swarm/moves.h"

#include <float.h>

/* A turn is given up when its spread is under this share of what it lacks to lead. */
#define HOPELESS 0.01
/* A frame at a variable's own scale is this many times as wide. */
#define SPAN 5
#define MOST_COUNTED 608 /* scores that are quicker ranked by counting; a multiple of 16 */
#define ROUNDING (16 * DBL_EPSILON)

void fp_arena_setup(fp_run *run, fp_arena *arena) {
    static const char *const parts[] = {
        "nothing",           "clouds",       "large clouds", "small clouds", "sweep", "shoal",
        "one-gene strategy", "odds by gain", "descent",      "model",        NULL};
    if (fp_find_parameter(run, "omitted"))
        arena->omitted = (fp_part)fp_option(run, "omitted", parts);
    arena->best_score = FP_WORST_SCORE;
    fp_declare_points(&run->state, "x", &arena->points, run->max_batch);
    fp_declare_points(&run->state, "turn.best", &arena->best, 1);
    fp_declare_score(&run->state, "turn.best_score", &arena->best_score);
    fp_declare_scratch(&run->state, &arena->order, 2 * run->max_batch, sizeof(size_t));
    fp_declare_rows(&run->state, "frame.low", &arena->low, 1);
    fp_declare_rows(&run->state, "frame.high", &arena->high, 1);
    fp_declare_rows(&run->state, "frame.width", &arena->width, 1);
    fp_declare_rows(&run->state, "frame.origin", &arena->origin, 1);
    fp_declare_rows(&run->state, "frame.scale", &arena->scale, 1);
    arena->x0 = run->n_starts ? run->config->starts : NULL;
    arena->keeps_batches_full = fp_find_parameter(run, "swarm_size");
}

static bool is_hinted(const fp_box *box, size_t j) { return box->scale && box->scale[j] > 0; }

/* Without a hint, x0 may be off by its own size. A zero says nothing, and then the scale is the
 * box's, or 1 if that looks like a stand-in for no limit. */
static void set_scales(const fp_box *box, fp_arena *arena, const double *x0) {
    for (size_t j = 0; j < box->dim; j++) {
        double origin = arena->origin[j] = x0 ? x0[j] : fp_box_clamp(box, j, 0);
        double of_box = (box->high[j] - box->low[j]) / SPAN;
        arena->scale[j] = is_hinted(box, j)   ? box->scale[j]
                          : x0 && origin != 0 ? fabs(origin)
                          : of_box < FP_VAST  ? of_box
                                              : fmax(1, fabs(origin));
    }
}

void fp_arena_start(fp_run *run, fp_arena *arena, size_t count) {
    if (arena->x0 || !run->n_starts)
        set_scales(&run->box, arena, arena->x0);
    arena->x0 = NULL;
    fp_arena_frame(run, arena, arena->origin, run->n_starts ? FP_VAST : INFINITY, 1);
    fp_arena_scatter(run, arena, count);
    /* The first release had no other frame, so its checkpoints go on in this one. */
    fp_arena_frame(run, arena, arena->origin, INFINITY, 1);
}

static double own_width(const fp_arena *arena, const double *x, size_t j) {
    return SPAN * fmax(arena->scale[j], fabs(x[j] - arena->origin[j]));
}

void fp_arena_frame(const fp_run *run, fp_arena *arena, const double *centre, double excess,
                    double zoom) {
    const fp_box *box = &run->box;
    for (size_t j = 0; j < box->dim; j++) {
        double low = box->low[j], high = box->high[j], own = own_width(arena, centre, j);
        bool is_open = low <= -FP_FAR || high >= FP_FAR;
        if (is_open || high - low > own * (is_hinted(box, j) && excess < FP_VAST ? 1 : excess)) {
            /* A wider look must not be misled by an x0 that merely happens to be tiny. */
            own = zoom * (zoom > 1 && !is_hinted(box, j) ? fmax(own, 1) : own);
            own = fmax(own, box->is_integer && box->is_integer[j] ? SPAN : 1e-12 * fabs(centre[j]));
            low = fp_box_clamp(box, j, centre[j] - own / 2);
            high = fp_box_clamp(box, j, centre[j] + own / 2);
        }
        arena->low[j] = low;
        arena->high[j] = high;
        arena->width[j] = high - low;
    }
}

bool fp_arena_is_coarse(const fp_run *run, const fp_arena *arena, const double *x) {
    for (size_t j = 0; j < run->box.dim; j++)
        if (arena->width[j] > FP_VAST * own_width(arena, x, j))
            return true;
    return false;
}

bool fp_arena_is_near(const fp_run *run, const fp_arena *arena, const double *a, const double *b) {
    const fp_box *box = &run->box;
    for (size_t j = 0; j < box->dim; j++)
        if (fabs(a[j] - b[j]) > 1e-6 * fmin(box->high[j] - box->low[j], own_width(arena, b, j)))
            return false;
    return true;
}

size_t fp_arena_least_batch(const fp_run *run, const fp_arena *arena) {
    return arena->keeps_batches_full ? run->max_batch : 1;
}

double *fp_arena_scatter(fp_run *run, const fp_arena *arena, size_t count) {
    const fp_box *box = &run->box;
    for (size_t j = 0; j < box->dim; j++) { /* a file may hold any frame */
        arena->low[j] = fp_box_clamp(box, j, arena->low[j]);
        arena->high[j] = fp_box_clamp(box, j, fmax(arena->low[j], arena->high[j]));
    }
    fp_moves()->scatter(arena->points, count, box->stride, arena->low, arena->high, &run->rng);
    return arena->points;
}

/* Orders `rows` by their keys, of which the array has room for more. Returns whether any tie. */
static bool rank_by_key(double *keys, const uint16_t *rows, size_t count, size_t *order) {
    uint64_t less[MOST_COUNTED];
    uint16_t ties[MOST_COUNTED];
    bool any_tie = false;
    memset(ties, 0, count * sizeof *ties);
    for (size_t i = count; i % 16; i++)
        keys[i] = 0;
    fp_the_algebra()->count_less(keys, count, less);
    for (size_t i = 0; i < count; i++) {
        any_tie |= ties[less[i]] > 0;
        order[less[i] + ties[less[i]]++] = rows[i];
    }
    return any_tie;
}

void fp_rank(const fp_score *scores, size_t count, double tolerance, size_t *order) {
    double values[MOST_COUNTED], violations[MOST_COUNTED];
    uint16_t good[MOST_COUNTED], bad[MOST_COUNTED];
    size_t n_good = 0, n_bad = 0;
    for (size_t i = 0; i < count && count <= MOST_COUNTED; i++) {
        bool is_good = scores[i].violation <= tolerance;
        values[n_good] = scores[i].value;
        violations[n_bad] = scores[i].violation;
        good[n_good] = bad[n_bad] = (uint16_t)i;
        n_good += is_good;
        n_bad += !is_good;
    }
    if (count > MOST_COUNTED || (n_bad && rank_by_key(violations, bad, n_bad, order + n_good)))
        fp_order(scores, count, tolerance, order);
    else if (n_good)
        rank_by_key(values, good, n_good, order);
}

void fp_arena_note_best(const fp_run *run, fp_arena *arena, const fp_score *scores) {
    size_t best = fp_best_of(scores, (size_t)run->batch.count, run->tolerance);
    if (fp_better(scores[best], arena->best_score, run->tolerance)) {
        arena->best_score = scores[best];
        fp_copy_row(&run->box, arena->best, run->batch.points + best * run->box.stride);
    }
}

bool fp_has_settled(const fp_run *run, const fp_arena *arena, fp_score typical) {
    fp_score best = arena->best_score;
    if (best.violation > 0)
        return typical.violation <= best.violation * (1 + ROUNDING) &&
               typical.violation >= best.violation;
    double spread = fabs(fp_raw_value(typical, 0) - best.value);
    return spread <= ROUNDING * fabs(best.value) ||
           spread < HOPELESS * (best.value - run->best.score.value);
}
