/* The shrinking tolerance on constraint violation, under which methods rank points. */
#ifndef FP_TOLERANCE_H
#define FP_TOLERANCE_H

#include "engine/method.h"

typedef struct {
    int64_t is_open; /* if not, the next batch sets `initial` */
    double initial;
    double opened_at;   /* a share of the budget */
    double *violations; /* scratch */
} fp_tolerance_plan;

/* These are called for constrained runs only. */
void fp_tolerance_declare(fp_run *run);

/* Sets run->tolerance. Call at the end of an iteration, with its last batch in place. */
void fp_tolerance_update(fp_run *run);

/* For a method that starts afresh: the tolerance does too, from this iteration's batch. */
void fp_tolerance_reopen(fp_run *run);

#endif
