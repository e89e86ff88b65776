/* What a search method is, and what it may ask of the run. */
#ifndef FP_METHOD_H
#define FP_METHOD_H

#include "engine/score.h"

typedef struct fp_run fp_run;

/* From 1 to run->max_batch adjacent rows of an array declared with fp_declare_points. */
typedef struct {
    double *points;
    size_t count;
} fp_proposal;

/* Each function gets the method's own struct as `self`, zeroed at first. */
typedef struct {
    const char *name;
    size_t size; /* of that struct */

    /* Reads parameters, declares state and traces, and sets run->max_batch.
     * No array exists yet, not even the box's. */
    void (*setup)(fp_run *run, void *self);

    /* Fills constants and the initial state, and proposes the first batch. The run may
     * overwrite its rows with the user's start points. This also runs before a saved
     * state is restored. */
    fp_proposal (*start)(fp_run *run, void *self);

    /* Proposes every later batch. */
    fp_proposal (*propose)(fp_run *run, void *self);

    /* Takes the scores of a whole batch, the first (run->iteration == 0) included.
     * Returns true if that ends the iteration, and false if another batch belongs to it.
     * A batch that a stop rule cuts short never comes here. */
    bool (*accept)(fp_run *run, void *self, const fp_score *scores);

    /* Optional. Sees every point as the objective saw it, with its run->n_values values,
     * as soon as it is evaluated. */
    void (*observe)(fp_run *run, void *self, const double *point, const double *values,
                    fp_score score);
} fp_method;

/* NULL if there is none of that name. */
const fp_method *fp_find_method(const char *name);

/* A setting from the method's dataclass: text, or a number if `text` is NULL. */
typedef struct {
    const char *name;
    const char *text;
    double number;
} fp_parameter;

/* These are for `setup`. If a parameter is absent or unfit, they refuse the run and
 * return something harmless, so that setup need not check. */
const fp_parameter *fp_find_parameter(const fp_run *run, const char *name); /* or NULL */
double fp_number(fp_run *run, const char *name);
size_t fp_count(fp_run *run, const char *name, size_t low, size_t high);
/* The position of the parameter's text in `options`, which ends with NULL. */
int fp_option(fp_run *run, const char *name, const char *const *options);

/* Makes the run's creation fail with a ValueError: `subject`, a space and `complaint`. */
void fp_refuse(fp_run *run, const char *subject, const char *complaint);

#endif
