/* The one loop. Ask/tell calls its steps; fp_run_advance strings them together. */
#include "engine/run.h"

#include "engine/clock.h"

/* Seconds between returns to the caller, which bounds the wait after Ctrl-C. */
#define PAUSE_EVERY 0.05
/* The loop's own work on this many coordinates takes well under a millisecond. */
#define COORDINATES_PER_LOOK 32768

double fp_run_elapsed(const fp_run *run) { return fp_clock() - run->clock_origin; }

void fp_run_open_batch(fp_run *run, fp_proposal proposal) {
    fp_pending *batch = &run->batch;
    batch->shown = batch->points = proposal.points;
    batch->count = (int64_t)proposal.count;
    batch->evaluated = 0;
    if (run->box.is_integer) {
        fp_box_round(&run->box, proposal.points, batch->rounded, proposal.count);
        batch->shown = batch->rounded;
    }
}

fp_event fp_run_prepare(fp_run *run) {
    if (run->status != FP_RUNNING)
        return FP_FINISHED;
    if (run->batch.count)
        return FP_READY;
    if (run->control_due)
        return FP_CONTROL;
    fp_proposal proposal = run->method->propose(run, run->self);
    if (proposal.count == 0 || proposal.count > run->max_batch)
        return FP_DAMAGED;
    fp_run_open_batch(run, proposal);
    return FP_READY;
}

fp_batch fp_run_waiting(const fp_run *run) {
    const fp_pending *batch = &run->batch;
    int64_t waiting = batch->count - batch->evaluated, allowed = run->rules.max_evals - run->nfev;
    return (fp_batch){
        .points = batch->shown + (size_t)batch->evaluated * run->box.stride,
        .count = (size_t)(waiting < allowed ? waiting : allowed),
        .values = batch->values + batch->evaluated * run->n_values,
        .noise_key = run->noise_key,
        .first_index = (uint64_t)run->nfev,
    };
}

/* Scores rows of one objective without constraints, the case where speed matters most.
 * Returns the row that beats `best`, or `count`. */
static size_t score_plain(const double *values, fp_score *scores, size_t count, double best) {
    size_t winner = count;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        scores[i] = (fp_score){value, 0};
        if (value >= best && value < INFINITY)
            continue;
        if (value < best) {
            best = value;
            winner = i;
        } else {
            scores[i] = FP_WORST_SCORE;
        }
    }
    return winner;
}

static fp_score score_of(const double *values, size_t n_values, double violation) {
    for (size_t k = 0; k < n_values; k++)
        if (!(values[k] < INFINITY))
            return FP_WORST_SCORE;
    return (fp_score){values[0], violation >= 0 ? violation : INFINITY};
}

static size_t score_any(const fp_run *run, const double *values, const double *violations,
                        fp_score *scores, size_t count) {
    size_t n_values = (size_t)run->n_values;
    for (size_t i = 0; i < count; i++)
        scores[i] = score_of(values + i * n_values, n_values, violations ? violations[i] : 0);
    size_t winner = fp_best_of(scores, count, 0);
    return fp_better(scores[winner], run->best.score, 0) ? winner : count;
}

static void take_in(fp_run *run, size_t count, const double *violations) {
    fp_batch rows = fp_run_waiting(run);
    fp_score *scores = run->batch.scores + run->batch.evaluated;
    size_t stride = run->box.stride, n_values = (size_t)run->n_values;
    size_t winner = violations || n_values > 1
                        ? score_any(run, rows.values, violations, scores, count)
                        : score_plain(rows.values, scores, count, run->best.score.value);
    if (winner == count && run->nfev == 0)
        winner = 0;
    if (winner < count && !(run->noisy && run->iteration > 0)) {
        fp_copy_row(&run->box, run->best.x, rows.points + winner * stride);
        run->best.score = scores[winner];
        run->best.value = rows.values[winner * n_values];
        run->best.violation = violations ? violations[winner] : 0;
    }
    for (size_t i = 0; run->method->observe && i < count; i++)
        run->method->observe(run, run->self, rows.points + i * stride, rows.values + i * n_values,
                             scores[i]);
    run->nfev += (int64_t)count;
    run->batch.evaluated += (int64_t)count;
}

static fp_status end_iteration(fp_run *run) {
    run->traced_nfev = (double)run->nfev;
    run->traced_nit = (double)run->iteration;
    fp_history_note(&run->history, run->iteration);
    if (run->constrained)
        fp_tolerance_update(run);
    fp_status status = fp_stop_after_iteration(run);
    run->iteration += run->iteration < FP_UNLIMITED;
    run->share = fp_spent_share(run);
    run->control_due |= run->control_every_iteration;
    return status;
}

/* Hands a complete batch to the method. Returns whether that ended an iteration. */
static bool close_batch(fp_run *run) {
    if (run->iteration == 0 && run->batch.points != run->first.points) {
        /* These were the start points that did not fit into the first batch. */
        double *last_row = run->first.points + (run->first.count - 1) * run->box.stride;
        fp_copy_row(&run->box, last_row, run->best.x);
        fp_run_open_batch(run, run->first);
        return false;
    }
    bool ended = run->method->accept(run, run->self, run->batch.scores) || run->iteration == 0;
    if (ended)
        run->status = end_iteration(run);
    run->batch.count = run->batch.evaluated = 0;
    return ended;
}

bool fp_run_record(fp_run *run, size_t count, const double *violations) {
    if (count == 0)
        return false;
    take_in(run, count, violations);
    bool complete = run->batch.evaluated == run->batch.count;
    bool ended = complete && close_batch(run);
    fp_status status = fp_stop_after_points(run, complete || run->nfev == run->rules.max_evals);
    if (status != FP_RUNNING)
        run->status = status;
    if (run->status != FP_RUNNING)
        run->elapsed = fp_run_elapsed(run);
    return ended && run->iteration > 1;
}

/* Evaluates the batch a grain at a time, and cuts it short once `pause_at` has passed.
 * Returns the rows evaluated, which are fewer than the batch then has if the objective failed. */
static size_t evaluate_until(const fp_objective *objective, fp_batch *batch, double pause_at) {
    size_t done = 0, stride = fp_padded(objective->dim);
    for (fp_batch part = *batch;;) {
        part.count =
            batch->count - done < objective->grain ? batch->count - done : objective->grain;
        size_t evaluated = objective->evaluate(objective->context, &part);
        done += evaluated;
        if (evaluated < part.count || done == batch->count)
            return done;
        if (fp_coarse_clock() >= pause_at)
            return batch->count = done;
        part.points += evaluated * stride;
        part.values += evaluated * objective->n_values;
        part.first_index += evaluated;
    }
}

fp_event fp_run_advance(fp_run *run, const fp_objective *objective, double *scratch,
                        bool report_iterations) {
    /* A vectorized Python function has no grain, and may take any time. */
    size_t rows_per_look = COORDINATES_PER_LOOK / run->box.stride, unseen = 0;
    if (rows_per_look > objective->grain || objective->grain == SIZE_MAX)
        rows_per_look = objective->grain == SIZE_MAX ? 1 : objective->grain;
    double pause_at =
        fp_coarse_clock() + fmin(PAUSE_EVERY, run->rules.max_time - fp_run_elapsed(run));
    for (;;) {
        fp_event event = fp_run_prepare(run);
        if (event != FP_READY)
            return event;
        fp_batch batch = fp_run_waiting(run);
        batch.scratch = scratch;
        size_t evaluated = evaluate_until(objective, &batch, pause_at);
        bool ended = fp_run_record(run, evaluated, NULL);
        if (evaluated < batch.count)
            return FP_FAILED;
        if (ended && report_iterations)
            return FP_ITERATION;
        if ((unseen += evaluated) >= rows_per_look) {
            if (fp_coarse_clock() >= pause_at)
                return FP_PAUSE;
            unseen = 0;
        }
    }
}
