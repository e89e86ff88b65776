#include "engine/run.h"

/* Progress is a gain above this share of the value, by a step above this share of the box. */
#define PROGRESS 1e-12
/* A point has joined the best if it is this close, in either of those senses. */
#define GATHERED 1e-6
/* A run ends when guards have kept this many points in a row from the objective. */
#define SKIPS_PER_VARIABLE 10000

void fp_stop_declare(fp_run *run) {
    fp_state *state = &run->state;
    fp_stall *stall = &run->stall;
    stall->for_tol.value = stall->for_convergence.value = INFINITY;
    fp_declare_real(state, "stall.tol_value", &stall->for_tol.value);
    fp_declare_index(state, "stall.tol_iteration", &stall->for_tol.iteration, 0, FP_UNLIMITED);
    fp_declare_real(state, "stall.value", &stall->for_convergence.value);
    fp_declare_index(state, "stall.iteration", &stall->for_convergence.iteration, 0, FP_UNLIMITED);
    fp_declare_points(state, "stall.point", &stall->anchor_point, 1);
}

/* Infinite while the best point is infeasible. */
static double best_value(const fp_run *run) { return fp_raw_value(run->best.score, 0); }

fp_status fp_stop_after_points(const fp_run *run, bool batch_is_over) {
    const fp_rules *rules = &run->rules;
    bool owes_starts = run->iteration == 0 && run->nfev + run->skipped < (int64_t)run->n_starts;
    if (owes_starts && run->nfev < rules->max_evals)
        return FP_RUNNING;
    if (batch_is_over && run->max_values == 1 && best_value(run) <= rules->target)
        return best_value(run) == -INFINITY ? FP_UNBOUNDED : FP_TARGET;
    if (run->cache.count && (double)run->cache.count >= run->n_points)
        return FP_EXHAUSTED;
    if (run->nfev >= rules->max_evals)
        return FP_MAX_EVALS;
    if (run->skipped_in_a_row >= SKIPS_PER_VARIABLE * (int64_t)run->box.dim)
        return FP_MAX_SKIPPED;
    if (rules->max_time < INFINITY && fp_run_elapsed(run) >= rules->max_time)
        return FP_MAX_TIME;
    return FP_RUNNING;
}

/* Moves the anchor if there was progress, and says whether there has been none for a
 * whole window. An infeasible run, or one under a tolerance, is not yet stalling. */
static bool stalled(const fp_run *run, fp_anchor *anchor, bool progressed, int64_t patience) {
    if (progressed || !isfinite(best_value(run)) || run->tolerance > 0)
        *anchor = (fp_anchor){best_value(run), run->iteration};
    return run->iteration - anchor->iteration >= 50 + 2 * (int64_t)run->box.dim + patience;
}

/* A swarm that is still spread out may only be waiting for its inertia to fall. */
static bool half_has_gathered(const fp_run *run) {
    double level = best_value(run) + GATHERED * fabs(best_value(run));
    size_t gathered = 0, count = (size_t)run->batch.count;
    for (size_t i = 0; i < count; i++) {
        const double *point = run->batch.shown + i * run->box.stride;
        gathered += fp_raw_value(run->batch.scores[i], 0) <= level ||
                    fp_box_near(&run->box, point, run->best.x, GATHERED);
    }
    return 2 * gathered >= count;
}

static bool converged(fp_run *run) {
    if (run->method_judges_convergence)
        return run->converged;
    fp_stall *stall = &run->stall;
    double anchor = stall->for_convergence.value, best = best_value(run);
    bool progressed =
        anchor - best > PROGRESS * fabs(best) &&
        (anchor == INFINITY || !fp_box_near(&run->box, stall->anchor_point, run->best.x, PROGRESS));
    if (progressed)
        fp_copy_row(&run->box, stall->anchor_point, run->best.x);
    return stalled(run, &stall->for_convergence, progressed, run->patience) &&
           half_has_gathered(run);
}

fp_status fp_stop_after_iteration(fp_run *run) {
    const fp_rules *rules = &run->rules;
    fp_anchor *anchor = &run->stall.for_tol;
    if (run->iteration >= rules->max_iter)
        return FP_MAX_ITER;
    if (rules->tol >= 0 && stalled(run, anchor, anchor->value - best_value(run) > rules->tol, 0))
        return FP_TOL;
    return rules->on_convergence && converged(run) ? FP_CONVERGED : FP_RUNNING;
}

static double larger(double a, double b) { return a > b ? a : b; }

double fp_spent_share(const fp_run *run) {
    const fp_rules *rules = &run->rules;
    double share = larger((double)run->nfev / (double)rules->max_evals,
                          (double)run->iteration / (double)rules->max_iter);
    if (rules->max_time < INFINITY)
        share = larger(share, fp_run_elapsed(run) / rules->max_time);
    return share < 1 ? larger(share, 0x1p-62) : 1;
}
