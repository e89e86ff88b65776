/* A swarm: positions, velocities, personal bests and the swarm's best. */
#ifndef FP_SWARM_H
#define FP_SWARM_H

#include "engine/run.h"
#include "swarm/moves.h"

typedef struct {
    size_t size;
    double *x, *v, *p; /* `size` rows each */
    fp_score *score;   /* of x, when it was last evaluated */
    fp_score *p_score;
    double *g;
    fp_score g_score;
    double vmax; /* as a share of the box's width */
    fp_limits limits;
    size_t *improved; /* scratch */
} fp_swarm;

/* Reads the parameter swarm_size, which must be at least `least_size`, declares the arrays,
 * and sets run->max_batch to the size. */
void fp_swarm_setup(fp_run *run, fp_swarm *swarm, size_t least_size, double vmax, fp_wall wall);

/* Scatters the particles, with velocities uniform within the limit or at rest,
 * and proposes them all. */
fp_proposal fp_swarm_start(fp_run *run, fp_swarm *swarm, bool moving);

/* The standard move of `count` particles from `first` on, in place and toward g.
 * Change its members as needed, and pass it to fp_swarm_move. */
fp_move fp_swarm_plan(const fp_swarm *swarm, size_t first, size_t count, const fp_weights *weights);

/* Makes the move, and proposes the new rows. */
fp_proposal fp_swarm_move(fp_run *run, const fp_swarm *swarm, const fp_move *move);

/* Steps `count` particles from `first` on by the velocities that they have, and proposes them. */
fp_proposal fp_swarm_fly(fp_run *run, const fp_swarm *swarm, size_t first, size_t count);

/* Gives `count` particles from `first` on their scores, and moves p on strict improvement.
 * Returns how many improved; swarm->improved lists them. */
size_t fp_swarm_update_p(const fp_run *run, fp_swarm *swarm, size_t first, size_t count,
                         const fp_score *scores);

/* Moves g to the best p if that is strictly better, and says whether it was. */
bool fp_swarm_update_g(const fp_run *run, fp_swarm *swarm);

#endif
