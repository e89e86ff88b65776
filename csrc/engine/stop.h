/* The stop rules. */
#ifndef FP_STOP_H
#define FP_STOP_H

#include "engine/method.h"

#define FP_UNLIMITED (INT64_C(1) << 62)

/* Checkpoints store these numbers: add to the end. */
typedef enum {
    FP_RUNNING,
    FP_MAX_EVALS,
    FP_MAX_ITER,
    FP_MAX_TIME,
    FP_TARGET,
    FP_TOL,
    FP_CONVERGED,
    FP_UNBOUNDED,
    FP_EXHAUSTED,
    FP_MAX_SKIPPED,
    FP_STATUS_COUNT
} fp_status;

typedef struct {
    int64_t max_evals, max_iter; /* FP_UNLIMITED if absent */
    double max_time;             /* +inf if absent */
    double target;               /* -inf if absent */
    double tol;                  /* negative if absent */
    bool on_convergence;
} fp_rules;

/* The best value when it last improved enough, and the iteration in which it did. */
typedef struct {
    double value;
    int64_t iteration;
} fp_anchor;

typedef struct {
    fp_anchor for_tol, for_convergence;
    double *anchor_point; /* goes with for_convergence */
} fp_stall;

void fp_stop_declare(fp_run *run);

/* The rule that is met after a batch or a part of one, or FP_RUNNING. */
fp_status fp_stop_after_points(const fp_run *run, bool batch_is_over);

/* The same at the end of an iteration, whose last batch is still in place. */
fp_status fp_stop_after_iteration(fp_run *run);

/* The largest spent share of the budgets, for the iteration that begins. */
double fp_spent_share(const fp_run *run);

#endif
