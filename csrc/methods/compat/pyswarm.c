/* The swarm behind fastpso.compat.pyswarm: plain PSO in which particles move one at a time,
 * so that each follows a best point that its predecessor may just have found.
 * For several processes they move `together`.
 */
#include "swarm/swarm.h"

typedef struct {
    fp_swarm swarm;
    fp_weights weights;
    bool together;
    int64_t turn; /* otherwise, the particle that moves */
} pyswarm;

static void setup(fp_run *run, void *self) {
    pyswarm *m = self;
    fp_swarm_setup(run, &m->swarm, 1, 1, FP_SLIDE);
    m->weights =
        (fp_weights){fp_number(run, "omega"), fp_number(run, "phip"), fp_number(run, "phig")};
    m->together = fp_count(run, "together", 0, 1);
    fp_declare_index(&run->state, "turn", &m->turn, 0, (int64_t)m->swarm.size - 1);
}

static fp_proposal start(fp_run *run, void *self) {
    pyswarm *m = self;
    return fp_swarm_start(run, &m->swarm, true);
}

static fp_proposal propose(fp_run *run, void *self) {
    pyswarm *m = self;
    size_t count = m->together ? m->swarm.size : 1;
    fp_move move = fp_swarm_plan(&m->swarm, (size_t)m->turn, count, &m->weights);
    return fp_swarm_move(run, &m->swarm, &move);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    pyswarm *m = self;
    fp_swarm *swarm = &m->swarm;
    if (run->iteration == 0 || m->together) {
        fp_swarm_update_p(run, swarm, 0, swarm->size, scores);
        fp_swarm_update_g(run, swarm);
        return true;
    }
    size_t i = (size_t)m->turn;
    fp_swarm_update_p(run, swarm, i, 1, scores);
    if (fp_better(swarm->p_score[i], swarm->g_score, run->tolerance)) {
        swarm->g_score = swarm->p_score[i];
        fp_copy_row(&run->box, swarm->g, swarm->p + i * run->box.stride);
    }
    m->turn = i + 1 < swarm->size ? m->turn + 1 : 0;
    return m->turn == 0;
}

const fp_method fp_pyswarm = {"pyswarm", sizeof(pyswarm), setup, start, propose, accept, NULL};
