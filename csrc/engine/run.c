/* The one loop. Ask/tell calls its steps; fp_run_advance strings them together. */
#include "engine/run.h"

#include "engine/clock.h"

/* Seconds between returns to the caller, which bounds the wait after Ctrl-C. */
#define PAUSE_EVERY 0.05
/* So many proposals in a row may be answered by the cache. Then new points take their place. */
#define REPEATS 200
/* An archive takes in this many points between two looks at the clock. */
#define OFFERS_PER_LOOK 64

double fp_run_elapsed(const fp_run *run) { return fp_clock() - run->clock_origin; }

static void set_status(fp_run *run, fp_status status) {
    if (status != FP_RUNNING && run->status == FP_RUNNING)
        run->elapsed = fp_run_elapsed(run);
    if (status != FP_RUNNING)
        run->status = status;
}

void fp_run_check_rules(fp_run *run, bool batch_is_over) {
    set_status(run, fp_stop_after_points(run, batch_is_over || run->nfev == run->rules.max_evals));
}

void fp_run_change_rules(fp_run *run, fp_rules rules) {
    fp_rules old = run->rules;
    run->rules = rules;
    if (run->status == FP_EXHAUSTED || (run->status == FP_CONVERGED && rules.on_convergence) ||
        (run->status == FP_TOL && rules.tol == old.tol))
        return;
    if (run->status != FP_RUNNING)
        run->clock_origin = fp_clock() - run->elapsed;
    run->status = FP_RUNNING;
    if (run->iteration > 0 && (rules.max_evals != old.max_evals || rules.max_iter != old.max_iter ||
                               rules.max_time != old.max_time))
        run->share = fp_spent_share(run);
    set_status(run, run->iteration > rules.max_iter ? FP_MAX_ITER : FP_RUNNING);
    fp_run_check_rules(run, run->batch.evaluated == 0);
}

static void end_iteration(fp_run *run) {
    run->traced_nfev = (double)run->nfev;
    run->traced_nit = (double)run->iteration;
    fp_history_note(&run->history, run->iteration);
    if (run->constrained && !run->guarded)
        fp_tolerance_update(run);
    set_status(run, fp_stop_after_iteration(run));
    run->iteration += run->iteration < FP_UNLIMITED;
    run->share = fp_spent_share(run);
    run->control_due |= run->control_every_iteration;
}

bool fp_run_close(fp_run *run) {
    fp_pending *batch = &run->batch;
    bool ended = false;
    if (!batch->count || batch->evaluated < batch->wanted)
        return false;
    if (run->iteration == 0 && batch->points != run->first.points) {
        /* These were the start points that did not fit into the first batch. */
        double *last_row = run->first.points + (run->first.count - 1) * run->box.stride;
        fp_copy_row(&run->box, last_row, run->best.x);
        fp_run_open_batch(run, run->first); /* the cache has room for all of iteration 0 */
    } else {
        if (batch->keys)
            fp_run_recall(run);
        run->starts_afresh = false;
        ended = run->method->accept(run, run->self, batch->scores) || run->iteration == 0;
        if (ended)
            end_iteration(run);
        batch->is_mixed = false;
        batch->count = batch->wanted = batch->evaluated = 0;
    }
    fp_run_check_rules(run, true);
    return ended && run->iteration > 1;
}

/* Has the method propose. One that only repeats itself would never spend its budget. */
static fp_event propose(fp_run *run) {
    fp_proposal proposal = run->method->propose(run, run->self);
    if (proposal.count == 0 || proposal.count > run->max_batch)
        return FP_DAMAGED;
    fp_run_meet_equalities(run, proposal.points, proposal.count, 0);
    for (size_t i = 0; run->repeats >= REPEATS && run->cache.entry_size && i < proposal.count; i++)
        if (!fp_run_renew(run, proposal.points + i * run->box.stride)) {
            set_status(run, FP_EXHAUSTED);
            return FP_FINISHED;
        }
    if (!fp_run_open_batch(run, proposal))
        return FP_NO_MEMORY;
    run->repeats = run->batch.wanted ? 0 : run->repeats + run->batch.count;
    return FP_READY;
}

fp_event fp_run_prepare(fp_run *run) {
    const fp_pending *batch = &run->batch;
    if (run->status != FP_RUNNING)
        return FP_FINISHED;
    if (!batch->count) {
        fp_event event = run->control_due ? FP_CONTROL : propose(run);
        if (event != FP_READY)
            return event;
    }
    if (batch->evaluated < batch->wanted)
        return FP_READY;
    return fp_run_close(run) ? FP_ITERATION : FP_PAUSE;
}

fp_job fp_run_waiting(const fp_run *run) {
    const fp_pending *batch = &run->batch;
    int64_t waiting = batch->wanted - batch->evaluated, allowed = run->rules.max_evals - run->nfev;
    return (fp_job){
        .points = batch->given + (size_t)batch->evaluated * run->box.stride,
        .count = (size_t)(waiting < allowed ? waiting : allowed),
        .noise_key = run->noise_key,
        .first_index = (uint64_t)(run->nfev + run->skipped),
        .n_values = (size_t)run->n_values,
        .values = batch->values + batch->evaluated * run->n_values,
        .violations = batch->violations,
    };
}

static void evaluate(fp_run *run, const fp_task *task, fp_job *job, double pause_at) {
    fp_job last = *job;
    *job = fp_run_waiting(run);
    job->scratch = last.scratch;
    job->burst = last.burst;
    job->wide = run->widened;
    if (run->max_values > 1 && task->grain != FP_WHOLE_BATCH && job->count > OFFERS_PER_LOOK)
        job->count = OFFERS_PER_LOOK;
    size_t done = fp_task_evaluate(task, job, pause_at);
    run->n_values = (int64_t)job->n_values;
    if (done)
        fp_run_record(run, done, job->values, job->violations, FP_ASKED);
}

fp_event fp_run_advance(fp_run *run, const fp_task *task, fp_job *job, bool report_iterations,
                        bool only_evaluate) {
    const fp_pending *batch = &run->batch;
    double pause_at =
        fp_coarse_clock() + fmin(PAUSE_EVERY, run->rules.max_time - fp_run_elapsed(run));
    run->may_widen = task->wide;
    do {
        if (only_evaluate && batch->evaluated == batch->wanted)
            return FP_PAUSE;
        fp_event event = fp_run_prepare(run);
        if (event == FP_READY) {
            evaluate(run, task, job, pause_at);
            if (job->failed)
                return FP_FAILED;
            event = !only_evaluate && fp_run_close(run) ? FP_ITERATION : FP_PAUSE;
        }
        if (event != FP_PAUSE && (event != FP_ITERATION || report_iterations))
            return event;
    } while (fp_coarse_clock() < pause_at);
    return FP_PAUSE;
}
