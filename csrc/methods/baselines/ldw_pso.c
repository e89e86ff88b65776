/* The standard swarm as it is: the baseline with linearly decreasing inertia in Shaqarin and
 * Noack 2022. Unlike `pso`, it can start at rest.
 */
#include "swarm/standard.h"

static void setup(fp_run *run, void *self) { fp_standard_setup(run, self, 1); }

const fp_method fp_ldw_pso = {"ldw-pso",           sizeof(fp_standard), setup, fp_flock_start,
                              fp_standard_propose, fp_flock_accept,     NULL};
