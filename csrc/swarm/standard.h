/* A global-best swarm with an inertia weight, on which the papers' variants build. */
#ifndef FP_STANDARD_H
#define FP_STANDARD_H

#include "swarm/inertia.h"

/* A method whose struct begins with an fp_flock, or with an fp_standard, can put the
 * functions that take `self` straight into its table. */
typedef struct {
    fp_swarm swarm;
    bool starts_at_rest;
} fp_flock;

/* Reads swarm_size, vmax, boundary and start_at_rest. */
void fp_flock_setup(fp_run *run, fp_flock *flock, size_t least_size);
fp_proposal fp_flock_start(fp_run *run, void *self);

/* Updates every p from a batch of the whole swarm, and then g. */
bool fp_flock_accept(fp_run *run, void *self, const fp_score *scores);

typedef struct {
    fp_flock flock;
    fp_inertia inertia;
    fp_weights weights;
} fp_standard;

/* Also reads inertia, c1 and c2, and traces w. */
void fp_standard_setup(fp_run *run, fp_standard *standard, size_t least_size);

/* This iteration's weights. Call it once in each, or else fp_standard_propose. */
fp_weights fp_standard_weights(fp_run *run, fp_standard *standard);

/* The standard move of the whole swarm. */
fp_proposal fp_standard_propose(fp_run *run, void *self);

/* The same with a set of weights per particle. */
fp_proposal fp_move_each(fp_run *run, const fp_swarm *swarm, const fp_weights *weights);

/* For methods that contract toward the origin. They would come to rest where the squares of
 * their coordinates are subnormal, which made Rastrigin five times slower on an Intel core.
 * So once the best value is below 1e-250 in size, coordinates below 1e-150 become zero. */
fp_proposal fp_snap_to_origin(const fp_run *run, fp_proposal proposal);

/* Of the finite raw values at the particles' positions. The mean is NaN if there is none. */
typedef struct {
    double least, mean, most;
} fp_spread;

fp_spread fp_swarm_spread(const fp_run *run, const fp_swarm *swarm);

/* Row i of one of the run's arrays. */
FP_INLINE double *fp_row(const fp_run *run, double *rows, size_t i) {
    return rows + i * run->box.stride;
}

#endif
