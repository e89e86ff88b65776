/* What the subswarms of `auto` share: the batch, the turn's best point, and ways to judge them.
 *
 * One subswarm at a time has a turn: `begin`, then `propose` and `accept` in alternation
 * until `accept` returns true. `propose` fills rows of the batch and returns their count.
 */
#ifndef FP_AUTO_ARENA_H
#define FP_AUTO_ARENA_H

#include "engine/order.h"
#include "engine/run.h"

/* What bench/ablation.py can leave out. No public setting reaches this. */
typedef enum {
    FP_PART_NONE,
    FP_PART_CLOUDS,
    FP_PART_LARGE_CLOUDS,
    FP_PART_SMALL_CLOUDS,
    FP_PART_SWEEP,
    FP_PART_SHOAL,
    FP_PART_ONE_GENE,
    FP_PART_ODDS
} fp_part;

typedef struct {
    double *points; /* run->max_batch rows, which is the most that any subswarm has */
    double *best;   /* of this turn, the batch that is being accepted included */
    fp_score best_score;
    size_t *order; /* scratch for fp_order */
    fp_part omitted;
} fp_arena;

/* Needs run->max_batch. */
void fp_arena_setup(fp_run *run, fp_arena *arena);

/* Fills the first `count` rows with random points, and returns them. */
double *fp_arena_scatter(fp_run *run, const fp_arena *arena, size_t count);

void fp_arena_note_best(const fp_run *run, fp_arena *arena, const fp_score *scores);

/* Whether a subswarm with this typical score has nothing left to gain: it differs from the
 * turn's best by no more than rounding, or by far less than that trails the run's best. */
bool fp_has_settled(const fp_run *run, const fp_arena *arena, fp_score typical);

#endif
