/* The swarm behind fastpso.compat.pyswarms: plain or binary PSO on a table of links.
 *
 * Python writes the first positions and velocities, the speed limits and the weights,
 * and reads `costs` after each iteration.
 */
#include "methods/compat/binary.h"
#include "methods/compat/links.h"

typedef struct {
    fp_swarm swarm;
    fp_links links;
    bool binary;
    double *weights;      /* w, c1, c2 */
    double *speed_limits; /* the lowest row, then the highest */
    double *costs;        /* the best, the mean of the p's, and the mean of the guides */
    fp_score *guide_scores;
} pyswarms;

static void setup(fp_run *run, void *self) {
    pyswarms *m = self;
    fp_swarm_setup(run, &m->swarm, 1, 1, (fp_wall)fp_option(run, "boundary", fp_wall_names));
    m->swarm.limits.rebound = (fp_rebound)fp_option(run, "rebound", fp_rebound_names);
    m->binary = fp_count(run, "binary", 0, 1);
    fp_links_setup(run, &m->links, &m->swarm);
    fp_declare_reals(&run->state, "weights", &m->weights, 1, 3);
    fp_declare_rows(&run->state, "speed_limits", &m->speed_limits, 2);
    fp_declare_reals(&run->state, "costs", &m->costs, 1, 3);
    fp_declare_scratch(&run->state, &m->guide_scores, m->swarm.size, sizeof(fp_score));
}

static fp_proposal start(fp_run *run, void *self) {
    pyswarms *m = self;
    return fp_swarm_start(run, &m->swarm, false);
}

static fp_proposal propose(fp_run *run, void *self) {
    pyswarms *m = self;
    fp_swarm *swarm = &m->swarm;
    swarm->limits.alike = false;
    fp_copy_row(&run->box, swarm->limits.v_low, m->speed_limits);
    fp_copy_row(&run->box, swarm->limits.v_high, m->speed_limits + run->box.stride);
    fp_weights weights = {m->weights[0], m->weights[1], m->weights[2]};
    fp_move move = fp_swarm_plan(swarm, 0, swarm->size, &weights);
    fp_links_guide(&m->links, swarm, &move);
    fp_proposal proposal = fp_swarm_move(run, swarm, &move);
    if (m->binary)
        fp_draw_corners(&run->box, &run->rng, swarm->x, swarm->v, swarm->size);
    return proposal;
}

static void note_costs(pyswarms *m) {
    const fp_swarm *swarm = &m->swarm;
    m->costs[0] = m->costs[2] = swarm->g_score.value;
    m->costs[1] = fp_mean_value(swarm->p_score, swarm->size, 0);
    if (m->links.rule == FP_EVERYONE)
        return;
    for (size_t i = 0; i < swarm->size; i++)
        m->guide_scores[i] = swarm->p_score[m->links.guides[i]];
    m->costs[2] = fp_mean_value(m->guide_scores, swarm->size, 0);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    pyswarms *m = self;
    fp_swarm_update_p(run, &m->swarm, 0, m->swarm.size, scores);
    fp_swarm_update_g(run, &m->swarm);
    fp_links_update(run, &m->links, &m->swarm);
    note_costs(m);
    return true;
}

const fp_method fp_pyswarms = {"pyswarms", sizeof(pyswarms), setup, start, propose, accept, NULL};
