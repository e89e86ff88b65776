#include "methods/auto/arena.h"

#include "swarm/moves.h"

#include <float.h>

/* A turn is given up when its spread is under this share of what it lacks to lead. */
#define HOPELESS 0.01
#define ROUNDING (16 * DBL_EPSILON)

void fp_arena_setup(fp_run *run, fp_arena *arena) {
    static const char *const parts[] = {"nothing",           "clouds",       "large clouds",
                                        "small clouds",      "sweep",        "shoal",
                                        "one-gene strategy", "odds by gain", NULL};
    if (fp_find_parameter(run, "omitted"))
        arena->omitted = (fp_part)fp_option(run, "omitted", parts);
    arena->best_score = FP_WORST_SCORE;
    fp_declare_points(&run->state, "x", &arena->points, run->max_batch);
    fp_declare_points(&run->state, "turn.best", &arena->best, 1);
    fp_declare_score(&run->state, "turn.best_score", &arena->best_score);
    fp_declare_scratch(&run->state, &arena->order, 2 * run->max_batch, sizeof(size_t));
}

double *fp_arena_scatter(fp_run *run, const fp_arena *arena, size_t count) {
    const fp_box *box = &run->box;
    fp_moves()->scatter(arena->points, count, box->stride, box->low, box->high, &run->rng);
    return arena->points;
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
