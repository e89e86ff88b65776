/* The one way to evaluate: an objective and its constraints, on rows of points. */
#ifndef FP_TASK_H
#define FP_TASK_H

#include "engine/constraints.h"

/* The name of a Python capsule that holds an fp_task. */
#define FP_TASK_CAPSULE "fastpso.task"

typedef struct {
    const fp_objective *objective; /* NULL if the user evaluates it */
    const fp_constraint *constraints;
    size_t n_constraints, dim;
    /* fp_task_complete works these out. */
    size_t grain, scratch, n_guards;
    bool is_pure, wide; /* as in fp_objective, of all the functions */
} fp_task;

void fp_task_complete(fp_task *task);

/* Rows to evaluate, and what came of it. */
typedef struct {
    const double *points; /* as in fp_batch */
    size_t count;
    uint64_t noise_key, first_index;
    size_t n_values;    /* 0 until an objective has shown how many it has */
    double *values;     /* n_values a row */
    double *violations; /* with constraints; negated where a guard kept the objective out */
    double *seconds;    /* or NULL */
    double *scratch;
    size_t burst; /* the rows that pure functions get in a call; it adapts, starting from 0 */
    bool wide;    /* as in fp_batch */
    /* After a failure: the number of the constraint, or -1 for the objective; and how many
     * values it gave if that was the fault, or else -1. */
    bool failed;
    int64_t culprit, misfit;
} fp_job;

/* Evaluates a grain at a time, until all is done, a function fails, or the coarse clock has
 * passed `pause_at`. Returns the rows done. Unless all are pure, a point's constraints are called
 * right after its objective, or its guards right before, so that they can share a simulation. */
size_t fp_task_evaluate(const fp_task *task, fp_job *job, double pause_at);

#endif
