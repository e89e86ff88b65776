/* Topologies that are a table of k links per particle. topology.h has the fixed shapes. */
#ifndef FP_LINKS_H
#define FP_LINKS_H

#include "swarm/nearest.h"
#include "swarm/swarm.h"

typedef enum {
    FP_EVERYONE, /* no table: all follow the swarm's best */
    FP_NEAREST,  /* each hears the k others that are nearest in space */
    FP_MUTUAL,   /* each links to k others at random, both ways, and all are connected */
    FP_GIVEN     /* no table: Python writes the guides */
} fp_link_rule;

typedef struct {
    fp_link_rule rule;
    size_t k;
    double norm;
    bool fixed;      /* whether the first table stays */
    int64_t filled;  /* whether there is one */
    int64_t *table;  /* k per particle */
    int64_t *guides; /* whose p each particle follows */
    fp_keyed_row *scratch;
} fp_links;

/* Reads the parameters links.rule, links.k, links.norm and links.fixed. */
void fp_links_setup(fp_run *run, fp_links *links, const fp_swarm *swarm);

/* Renews the table if that is due, and guides each particle to the best p that it hears of,
 * its own included. Call it when the personal bests are up to date. */
void fp_links_update(fp_run *run, fp_links *links, const fp_swarm *swarm);

/* Points a move of the whole swarm at the guides. */
void fp_links_guide(const fp_links *links, const fp_swarm *swarm, fp_move *move);

#endif
