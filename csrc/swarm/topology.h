/* Who informs whom. */
#ifndef FP_TOPOLOGY_H
#define FP_TOPOLOGY_H

#include "swarm/swarm.h"

typedef struct {
    int shape;
    size_t size;
    size_t columns;    /* of the von Neumann grid */
    int64_t *informed; /* the random shape: whom each particle informs */
    int64_t *guides;   /* scratch */
} fp_topology;

/* Reads the parameter `topology`. */
void fp_topology_setup(fp_run *run, fp_topology *topology, const fp_swarm *swarm);

/* Call at the end of every iteration, the first batch's included. */
void fp_topology_update(fp_run *run, fp_topology *topology, bool progressed);

/* Lists the other particles that inform particle i, each once, and returns how many.
 * `found` needs room for the swarm's size. */
size_t fp_neighbours(const fp_topology *topology, size_t i, size_t *found);

/* Points a move of the whole swarm at the best p that each particle knows, its own included. */
void fp_topology_guide(const fp_run *run, fp_topology *topology, const fp_swarm *swarm,
                       fp_move *move);

#endif
