/* What the subswarms of `auto` share: the batch, the turn's best point, and ways to judge them.
 *
 * One subswarm at a time has a turn: `begin`, then `propose` and `accept` in alternation
 * until `accept` returns true. `propose` fills rows of the batch and returns their count.
 */
#ifndef FP_AUTO_ARENA_H
#define FP_AUTO_ARENA_H

#include "engine/order.h"
#include "engine/run.h"

/* What bench/auto_ablation.py can leave out. No public setting reaches this. */
typedef enum {
    FP_PART_NONE,
    FP_PART_CLOUDS,
    FP_PART_LARGE_CLOUDS,
    FP_PART_SMALL_CLOUDS,
    FP_PART_SWEEP,
    FP_PART_SHOAL,
    FP_PART_ONE_GENE,
    FP_PART_ODDS,
    FP_PART_DESCENT,
    FP_PART_MODEL
} fp_part;

/* For fp_arena_frame: by how much the box must be wider than a variable's own scale. */
#define FP_MUCH_WIDER 200
#define FP_VAST 1e5

/* Its multiples spread evenly over the unit interval. */
#define FP_GOLDEN_SECTION 0.6180339887498949

typedef struct {
    double *points; /* run->max_batch rows, which is the most that any subswarm has */
    double *best;   /* of this turn, the batch that is being accepted included */
    fp_score best_score;
    /* The frame: where this turn scatters points, and the unit of its steps. It limits nothing. */
    double *low, *high, *width;
    double *origin, *scale; /* x0 or zero, and how far from there a variable is expected */
    const double *x0;       /* from setup to start; or NULL */
    bool keeps_batches_full;
    size_t *order; /* scratch for fp_order */
    fp_part omitted;
} fp_arena;

/* Needs run->max_batch. */
void fp_arena_setup(fp_run *run, fp_arena *arena);

/* For the method's `start`: sets the scales, and scatters the first `count` points. */
void fp_arena_start(fp_run *run, fp_arena *arena, size_t count);

/* Frames the whole box, except in variables where that is over `excess` times as wide as their own
 * scale at `centre`. There it frames `zoom` times that scale around the centre. */
void fp_arena_frame(const fp_run *run, fp_arena *arena, const double *centre, double excess,
                    double zoom);

/* Whether the frame is too wide to resolve this point at its own scale. */
bool fp_arena_is_coarse(const fp_run *run, const fp_arena *arena, const double *x);

/* Whether two points are the same optimum, by the box or by their own scale if that is finer. */
bool fp_arena_is_near(const fp_run *run, const fp_arena *arena, const double *a, const double *b);

/* The fewest points that keep the workers busy. */
size_t fp_arena_least_batch(const fp_run *run, const fp_arena *arena);

/* Fills the first `count` rows with random points of the frame, and returns them. */
double *fp_arena_scatter(fp_run *run, const fp_arena *arena, size_t count);

/* fp_order, but several times as fast unless violations tie. */
void fp_rank(const fp_score *scores, size_t count, double tolerance, size_t *order);

void fp_arena_note_best(const fp_run *run, fp_arena *arena, const fp_score *scores);

/* Whether a subswarm with this typical score has nothing left to gain: it differs from the
 * turn's best by no more than rounding, or by far less than that trails the run's best. */
bool fp_has_settled(const fp_run *run, const fp_arena *arena, fp_score typical);

#endif
