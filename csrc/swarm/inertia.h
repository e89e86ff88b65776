/* The inertia weights. */
#ifndef FP_INERTIA_H
#define FP_INERTIA_H

#include "swarm/swarm.h"

typedef struct {
    int rule;
    double w_max, w_min;
    double w; /* the latest weight */
    double z; /* the chaotic rule's orbit */
} fp_inertia;

/* Reads the parameter `name`: a number, a rule's name, or "callable", for which Python
 * writes the state "<name>.w" before each iteration. A rule also reads w_max and w_min. */
void fp_inertia_setup(fp_run *run, fp_inertia *inertia, const char *name);

/* The weight for this iteration. Call it once in each. */
double fp_inertia_next(fp_run *run, fp_inertia *inertia, const fp_swarm *swarm);

#endif
