/* The fully informed particle swarm (Mendes, Kennedy and Neves 2004):
 *
 *     v = chi (v + the sum over the n neighbours k of U (phi / n) (p_k - x))
 *
 * A particle is not its own neighbour, unless it has no other.
 */
#include "swarm/blends.h"
#include "swarm/standard.h"
#include "swarm/topology.h"

typedef struct {
    fp_flock flock;
    fp_topology topology;
    double chi, phi;
    size_t *neighbours; /* scratch */
} fips;

static void setup(fp_run *run, void *self) {
    fips *m = self;
    fp_flock_setup(run, &m->flock, 1);
    fp_topology_setup(run, &m->topology, &m->flock.swarm);
    m->chi = fp_number(run, "chi");
    m->phi = fp_number(run, "phi");
    fp_declare_scratch(&run->state, &m->neighbours, m->flock.swarm.size, sizeof(size_t));
}

static fp_proposal propose(fp_run *run, void *self) {
    fips *m = self;
    const fp_swarm *swarm = &m->flock.swarm;
    for (size_t i = 0; i < swarm->size; i++) {
        size_t n = fp_neighbours(&m->topology, i, m->neighbours);
        if (n == 0)
            m->neighbours[n++] = i;
        fp_blends()->attract(&run->box, fp_row(run, swarm->v, i), m->chi,
                             m->chi * m->phi / (double)n, fp_row(run, swarm->x, i), swarm->p,
                             m->neighbours, n, &run->rng);
    }
    return fp_swarm_fly(run, swarm, 0, swarm->size);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    fips *m = self;
    fp_swarm *swarm = &m->flock.swarm;
    fp_swarm_update_p(run, swarm, 0, swarm->size, scores);
    fp_topology_update(run, &m->topology, fp_swarm_update_g(run, swarm));
    return true;
}

const fp_method fp_fips = {"fips", sizeof(fips), setup, fp_flock_start, propose, accept, NULL};
