/* Elitist PSO with mutation, as Shaqarin and Noack 2022 summarise it: the worse half copies
 * the better now and then, and each iteration first tries a multiple of g.
 *
 * The period of the copying is ours.
 */
#include "engine/order.h"
#include "swarm/blends.h"
#include "swarm/standard.h"

typedef struct {
    fp_standard standard;
    int64_t period;
    int64_t second; /* whether the iteration is at its second batch */
    double *mutant;
    size_t *order; /* scratch */
} epsom;

static void setup(fp_run *run, void *self) {
    epsom *m = self;
    fp_standard_setup(run, &m->standard, 1);
    m->period = (int64_t)fp_count(run, "period", 1, SIZE_MAX);
    fp_declare_index(&run->state, "second_batch", &m->second, 0, 1);
    fp_declare_points(&run->state, "mutant", &m->mutant, 1);
    fp_declare_scratch(&run->state, &m->order, m->standard.flock.swarm.size, 2 * sizeof(size_t));
}

static fp_proposal propose(fp_run *run, void *self) {
    epsom *m = self;
    if (m->second)
        return fp_standard_propose(run, self);
    double factor = 1 + fp_uniform(&run->rng) / 2;
    fp_blends()->scale(&run->box, m->mutant, factor, m->standard.flock.swarm.g);
    return (fp_proposal){m->mutant, 1};
}

static void copy_elite(const fp_run *run, epsom *m) {
    fp_swarm *swarm = &m->standard.flock.swarm;
    fp_order(swarm->score, swarm->size, run->tolerance, m->order);
    for (size_t k = 0; k < swarm->size / 2; k++) {
        size_t from = m->order[k], to = m->order[swarm->size - 1 - k];
        fp_copy_row(&run->box, fp_row(run, swarm->x, to), fp_row(run, swarm->x, from));
        fp_copy_row(&run->box, fp_row(run, swarm->v, to), fp_row(run, swarm->v, from));
    }
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    epsom *m = self;
    fp_swarm *swarm = &m->standard.flock.swarm;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    m->second = !m->second;
    if (m->second) {
        if (fp_better(scores[0], swarm->g_score, run->tolerance)) {
            swarm->g_score = scores[0];
            fp_copy_row(&run->box, swarm->g, m->mutant);
        }
        return false;
    }
    fp_flock_accept(run, self, scores);
    if (run->iteration % m->period == 0)
        copy_elite(run, m);
    return true;
}

const fp_method fp_epsom = {"epsom", sizeof(epsom), setup, fp_flock_start, propose, accept, NULL};
