/* Particle swarm optimization (Kennedy and Eberhart 1995) with an inertia weight
 * (Shi and Eberhart 1998), on any topology.
 *
 * Bests are updated once per iteration, after the whole swarm has moved.
 */
#include "swarm/inertia.h"
#include "swarm/topology.h"

typedef struct {
    fp_swarm swarm;
    fp_inertia inertia;
    fp_topology topology;
    fp_weights weights;
} pso;

static void setup(fp_run *run, void *self) {
    pso *m = self;
    fp_wall wall = (fp_wall)fp_option(run, "boundary", fp_wall_names);
    fp_swarm_setup(run, &m->swarm, 1, fp_number(run, "vmax"), wall);
    fp_inertia_setup(run, &m->inertia, "inertia");
    fp_topology_setup(run, &m->topology, &m->swarm);
    m->weights.c1 = fp_number(run, "c1");
    m->weights.c2 = fp_number(run, "c2");
    fp_trace(run, "w", &m->inertia.w);
}

static fp_proposal start(fp_run *run, void *self) {
    pso *m = self;
    return fp_swarm_start(run, &m->swarm, true);
}

static fp_proposal propose(fp_run *run, void *self) {
    pso *m = self;
    m->weights.w = fp_inertia_next(run, &m->inertia, &m->swarm);
    fp_move move = fp_swarm_plan(&m->swarm, 0, m->swarm.size, &m->weights);
    fp_topology_guide(run, &m->topology, &m->swarm, &move);
    return fp_swarm_move(run, &m->swarm, &move);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    pso *m = self;
    fp_swarm_update_p(run, &m->swarm, 0, m->swarm.size, scores);
    fp_topology_update(run, &m->topology, fp_swarm_update_g(run, &m->swarm));
    return true;
}

const fp_method fp_pso = {"pso", sizeof(pso), setup, start, propose, accept, NULL};
