/* PSO-M, as Shaqarin and Noack 2022 summarise it: particles far better than the mean trust
 * only themselves, and those far worse only the swarm.
 */
#include "swarm/standard.h"

typedef struct {
    fp_standard standard;
    fp_weights *weights; /* scratch */
} pso_m;

static void setup(fp_run *run, void *self) {
    pso_m *m = self;
    fp_standard_setup(run, &m->standard, 1);
    fp_declare_scratch(&run->state, &m->weights, m->standard.flock.swarm.size, sizeof(fp_weights));
}

static fp_proposal propose(fp_run *run, void *self) {
    pso_m *m = self;
    const fp_swarm *swarm = &m->standard.flock.swarm;
    fp_weights all = fp_standard_weights(run, &m->standard);
    fp_spread spread = fp_swarm_spread(run, swarm);
    double low = spread.least / 2 + spread.mean / 2, high = spread.most / 2 + spread.mean / 2;
    for (size_t i = 0; i < swarm->size; i++) {
        double value = fp_raw_value(swarm->score[i], run->tolerance);
        m->weights[i] = (fp_weights){all.w, value > high ? 0 : all.c1, value < low ? 0 : all.c2};
    }
    return fp_move_each(run, swarm, m->weights);
}

const fp_method fp_pso_m = {"pso-m", sizeof(pso_m),   setup, fp_flock_start,
                            propose, fp_flock_accept, NULL};
