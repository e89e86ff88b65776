/* What `auto` does about integers, bits and choices: it adds a closing part to every turn.
 *
 * After the scouts, that is kriging if the budget is small, and a climb. After other turns it is a
 * short climb from the turn's best point. Most subswarms take every variable for a number, so
 * choices are held at one value while they work. Without integers, all of this is idle.
 */
#ifndef FP_AUTO_DISCRETE_H
#define FP_AUTO_DISCRETE_H

#include "methods/auto/climb.h"
#include "methods/auto/kriging.h"

/* Checkpoints store the numbers of both. */
typedef enum { FP_DISCRETE_IDLE, FP_DISCRETE_KRIGING, FP_DISCRETE_CLIMB } fp_discrete_stage;
/* What a turn holds. The scouts' turn, which is the opening, holds nothing either. */
typedef enum {
    FP_OPENING,
    FP_NOTHING,
    FP_BEST_CHOICES,
    FP_OTHER_CHOICES,
    FP_BEST_INTEGERS
} fp_hold;

typedef struct {
    fp_lattice lattice;
    fp_climb climb;
    fp_kriging kriging;
    double share;  /* of the variables that are integers */
    size_t size;   /* of its batches */
    int64_t stage; /* unless it is idle, the batches are this file's */
    int64_t hold;
    fp_score record;
    double record_found; /* at this nfev */
    double *held;        /* the values of the variables that are held */
    double *low, *high;  /* scratch: the limits that the box does not have at present */
} fp_discrete;

/* Needs run->max_batch. */
void fp_discrete_setup(fp_run *run, fp_discrete *discrete, const fp_arena *arena);

/* Chooses what to hold in the turn that begins. */
void fp_discrete_plan(fp_run *run, fp_discrete *discrete, fp_hold hold);

/* Between these two calls, the held variables are fixed ones in run->box. */
void fp_discrete_hold(fp_run *run, fp_discrete *discrete);
void fp_discrete_release(fp_run *run, fp_discrete *discrete);

size_t fp_discrete_propose(fp_run *run, fp_discrete *discrete, const fp_arena *arena);

/* Takes the last batch of a turn's subswarm, and then its own. Returns whether the turn is over. */
bool fp_discrete_accept(fp_run *run, fp_discrete *discrete, fp_arena *arena,
                        const fp_score *scores);

#endif
