/* A swarm for several objectives: personal bests by dominance, and guides from an archive. */
#ifndef FP_PARETO_SWARM_H
#define FP_PARETO_SWARM_H

#include "methods/pareto/front_stall.h"
#include "swarm/swarm.h"

typedef struct {
    fp_swarm swarm;
    fp_archive archive;   /* the run's result */
    double violation;     /* of all its members: the least that was seen */
    double front_size;    /* their count, for the history */
    int64_t until_review; /* points to come before the next */
    fp_front_stall stall;
    double *start_values; /* of the run's start points, FP_MAX_OBJECTIVES apart */
    int64_t starts_seen;
    double *p_values; /* FP_MAX_OBJECTIVES apart */
    int64_t *guides;  /* scratch: a member of the archive for each particle */
} fp_pareto_swarm;

/* Follows fp_swarm_setup of its `swarm`, and reads the parameter archive_size. */
void fp_pareto_swarm_setup(fp_run *run, fp_pareto_swarm *flock, const fp_thinning *thinning);

/* For a method's `observe`. */
fp_admission fp_pareto_swarm_observe(const fp_run *run, fp_pareto_swarm *flock, const double *point,
                                     const double *values, fp_score score);

/* The standard move of the first `count` particles toward their `guides`. */
void fp_pareto_swarm_move(fp_run *run, fp_pareto_swarm *flock, size_t count,
                          const fp_weights *weights);

/* Ends an iteration of the whole swarm. Each p is replaced unless it beats the new point:
 * by violation, and then by dominance. The run does not converge while the method is `busy`. */
void fp_pareto_swarm_accept(fp_run *run, fp_pareto_swarm *flock, const fp_score *scores, bool busy);

/* The polynomial mutation of Deb and Goyal (1996), of one variable, for a uniform draw `u`.
 * A larger `index` makes smaller steps: their mean is 1 / (index + 2) of the range. */
void fp_mutate_polynomially(const fp_box *box, double *row, size_t variable, double index,
                            double u);

#endif
