#include "swarm/standard.h"

#include "swarm/blends.h"

void fp_flock_setup(fp_run *run, fp_flock *flock, size_t least_size) {
    fp_wall wall = (fp_wall)fp_option(run, "boundary", fp_wall_names);
    fp_swarm_setup(run, &flock->swarm, least_size, fp_number(run, "vmax"), wall);
    flock->starts_at_rest = fp_number(run, "start_at_rest") != 0;
}

fp_proposal fp_flock_start(fp_run *run, void *self) {
    fp_flock *flock = self;
    return fp_swarm_start(run, &flock->swarm, !flock->starts_at_rest);
}

bool fp_flock_accept(fp_run *run, void *self, const fp_score *scores) {
    fp_flock *flock = self;
    if (run->iteration == 0 && run->told) /* random velocities would scatter a warm start */
        memset(flock->swarm.v, 0, flock->swarm.size * run->box.stride * sizeof(double));
    fp_swarm_update_p(run, &flock->swarm, 0, flock->swarm.size, scores);
    fp_swarm_update_g(run, &flock->swarm);
    return true;
}

void fp_standard_setup(fp_run *run, fp_standard *standard, size_t least_size) {
    fp_flock_setup(run, &standard->flock, least_size);
    fp_inertia_setup(run, &standard->inertia, "inertia");
    standard->weights.c1 = fp_number(run, "c1");
    standard->weights.c2 = fp_number(run, "c2");
    fp_trace(run, "w", &standard->inertia.w);
}

fp_weights fp_standard_weights(fp_run *run, fp_standard *standard) {
    fp_weights weights = standard->weights;
    weights.w = fp_inertia_next(run, &standard->inertia, &standard->flock.swarm);
    return weights;
}

fp_proposal fp_standard_propose(fp_run *run, void *self) {
    fp_standard *standard = self;
    const fp_swarm *swarm = &standard->flock.swarm;
    fp_weights weights = fp_standard_weights(run, standard);
    fp_move move = fp_swarm_plan(swarm, 0, swarm->size, &weights);
    return fp_swarm_move(run, swarm, &move);
}

fp_proposal fp_move_each(fp_run *run, const fp_swarm *swarm, const fp_weights *weights) {
    fp_move move = fp_swarm_plan(swarm, 0, swarm->size, weights);
    move.weights_vary = true;
    return fp_swarm_move(run, swarm, &move);
}

fp_proposal fp_snap_to_origin(const fp_run *run, fp_proposal proposal) {
    if (fabs(run->best.score.value) < 1e-250)
        fp_blends()->snap(&run->box, proposal.points, proposal.count, 1e-150);
    return proposal;
}

fp_spread fp_swarm_spread(const fp_run *run, const fp_swarm *swarm) {
    double mean = fp_mean_value(swarm->score, swarm->size, run->tolerance);
    fp_spread spread = {INFINITY, mean, -INFINITY};
    for (size_t i = 0; i < swarm->size; i++) {
        double value = fp_raw_value(swarm->score[i], run->tolerance);
        if (isfinite(value)) {
            spread.least = value < spread.least ? value : spread.least;
            spread.most = value > spread.most ? value : spread.most;
        }
    }
    if (!isnan(mean)) /* rounding can put the mean of equal values beside them */
        spread.mean = mean < spread.least ? spread.least : mean > spread.most ? spread.most : mean;
    return spread;
}
