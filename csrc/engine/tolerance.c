/* The epsilon-constrained method of Takahama and Sakai (2006). Their schedule is only a ceiling
 * here: the tolerance also follows the swarm's own violations down, so that it shrinks at the pace
 * of the search and not of the budget. */
#include "engine/run.h"

/* The share of the first batch that is tolerated, and of any later one. */
#define TOLERATED_AT_FIRST 0.2
#define TOLERATED_LATER 0.5
/* The ceiling reaches zero once this share of the remaining budget is spent. */
#define ENDS_AT_SHARE 0.5
/* Without this, a swarm can shrink onto the edge of the tolerance faster than that moves. */
#define UNDERCUT 0.9
#define NEGLIGIBLE 1e-12

void fp_tolerance_declare(fp_run *run) {
    fp_tolerance_plan *plan = &run->tolerance_plan;
    fp_declare_real(&run->state, "tolerance.level", &run->tolerance);
    fp_declare_index(&run->state, "tolerance.is_open", &plan->is_open, 0, 1);
    fp_declare_real(&run->state, "tolerance.initial", &plan->initial);
    fp_declare_real(&run->state, "tolerance.opened_at", &plan->opened_at);
    fp_declare_scratch(&run->state, &plan->violations, run->max_batch, sizeof(double));
}

void fp_tolerance_reopen(fp_run *run) { run->tolerance_plan.is_open = false; }

/* The number of this rank, by Hoare's selection. */
static double select_rank(double *numbers, size_t count, size_t rank) {
    for (;;) {
        double pivot = numbers[count / 2];
        size_t less = 0, more = 0;
        for (size_t i = 0; i < count; i++) {
            less += numbers[i] < pivot;
            more += numbers[i] > pivot;
        }
        if (rank >= less && rank < count - more)
            return pivot;
        bool is_below = rank < less;
        rank -= is_below ? 0 : count - more;
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            numbers[kept] = numbers[i];
            kept += is_below ? numbers[i] < pivot : numbers[i] > pivot;
        }
        count = kept;
    }
}

/* A quantile of the batch's finite violations, or `otherwise` if there are none. */
static double violation_at(const fp_run *run, double share, double otherwise) {
    double *violations = run->tolerance_plan.violations;
    size_t count = 0;
    for (size_t i = 0; i < (size_t)run->batch.count && i < run->max_batch; i++)
        if (run->batch.scores[i].violation < INFINITY)
            violations[count++] = run->batch.scores[i].violation;
    return count ? select_rank(violations, count, (size_t)(share * (double)count)) : otherwise;
}

void fp_tolerance_update(fp_run *run) {
    fp_tolerance_plan *plan = &run->tolerance_plan;
    if (!plan->is_open) {
        plan->is_open = true;
        plan->opened_at = run->share;
        run->tolerance = plan->initial = violation_at(run, TOLERATED_AT_FIRST, 0);
    } else if (run->tolerance > 0) {
        double worn = (run->share - plan->opened_at) / (ENDS_AT_SHARE * (1 - plan->opened_at));
        double level = plan->initial * pow(fmax(0, 1 - worn), 5);
        double typical = violation_at(run, TOLERATED_LATER, INFINITY);
        level = fmin(level, typical <= run->tolerance ? UNDERCUT * typical : run->tolerance);
        run->tolerance = level > NEGLIGIBLE * fabs(plan->initial) ? level : 0;
    }
}
