/* Fresh evaluations of one point of a noisy run. Only their means are reported as run->best. */
#ifndef FP_AUTO_AUDIT_H
#define FP_AUTO_AUDIT_H

#include "engine/run.h"

typedef struct {
    double *x;
    double trials, count; /* evaluations, and those that gave a value */
    double mean, squares; /* of the values, and of their distances from that mean */
    double violation;     /* the mean of the finite ones */
    double violations;    /* their number */
    double reported;      /* the number of values behind run->best */
    int64_t is_reported;  /* whether these are the ones */
} fp_audit;

void fp_audit_setup(fp_run *run, fp_audit *audit);

/* Starts afresh, at the point that the objective sees for `x`. */
void fp_audit_begin(fp_run *run, fp_audit *audit, const double *x);

/* Counts an evaluation, if it is of the audit's point. */
void fp_audit_note(const fp_run *run, fp_audit *audit, const double *point, fp_score score);

/* The means of the evaluations that did not fail; the worst score if all did. */
fp_score fp_audit_score(const fp_audit *audit);

/* The mean's standard error; +inf for fewer than two values. */
double fp_audit_error(const fp_audit *audit);

/* By how many standard errors the mean is under run->best's; 0 if it is equal. */
double fp_audit_lead(const fp_run *run, const fp_audit *audit);

/* Makes this run->best, unless that is clearly better. */
void fp_audit_report(fp_run *run, fp_audit *audit);

/* Keeps a value that may be under the target by luck from ending the run. */
void fp_doubt_target(fp_run *run, double margin);

#endif
