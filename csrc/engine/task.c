#include "engine/task.h"

#include "engine/clock.h"
#include "simd/vec.h"

/* Linear constraints get through this many weights in about a millisecond. */
#define WEIGHTS_PER_GRAIN 1000000
/* A burst of rows doubles up to this length, as long as it takes under so many seconds. */
#define LONGEST_BURST 32
#define QUICK 0.001

static void make_room_for(fp_task *task, const fp_objective *function, bool *whole_batches) {
    *whole_batches |= function->grain == FP_WHOLE_BATCH;
    task->grain = function->grain < task->grain ? function->grain : task->grain;
    task->is_pure &= function->is_pure;
    task->wide &= function->wide;
    task->scratch = function->scratch > task->scratch ? function->scratch : task->scratch;
}

void fp_task_complete(fp_task *task) {
    bool whole_batches = false;
    size_t weights = 1;
    task->grain = FP_WHOLE_BATCH;
    task->scratch = task->n_guards = 0;
    task->is_pure = task->wide = task->objective != NULL;
    if (task->objective)
        make_room_for(task, task->objective, &whole_batches);
    for (size_t k = 0; k < task->n_constraints; k++) {
        const fp_constraint *constraint = &task->constraints[k];
        const fp_matrix *matrix = &constraint->matrix;
        task->n_guards += constraint->guards;
        if (constraint->function)
            make_room_for(task, constraint->function, &whole_batches);
        else
            weights += matrix->n_rows + (size_t)matrix->starts[matrix->n_rows];
    }
    if (whole_batches)
        task->grain = FP_WHOLE_BATCH;
    else if (task->grain > WEIGHTS_PER_GRAIN / weights)
        task->grain = WEIGHTS_PER_GRAIN / weights + 1;
}

/* Where the numbers of one call of one function go. */
typedef struct {
    const fp_task *task;
    fp_job *job;
    const fp_constraint *constraint; /* NULL for the objective */
    size_t first;                    /* the job's row that is the call's first */
    double pause_at;                 /* when a burst is cut short; +inf outside one */
    bool is_cut;
} receiver;

static bool deliver(const fp_batch *batch, size_t row, const double *numbers, size_t count) {
    receiver *to = batch->receiver;
    const fp_constraint *constraint = to->constraint;
    fp_job *job = to->job;
    if (!constraint && !job->n_values && count >= 2 && count <= FP_MAX_OBJECTIVES)
        job->n_values = count;
    if (constraint ? constraint->n_limits > 1 && count != constraint->n_limits
                   : count != job->n_values || count == 0) {
        job->misfit = (int64_t)count;
        return false;
    }
    if (constraint) {
        job->violations[to->first + row] += fp_violation(constraint, numbers, count);
        return true;
    }
    for (size_t k = 0; k < count; k++)
        job->values[(to->first + row) * count + k] = numbers[k];
    /* An objective that has been quick may turn slow, and Ctrl-C must not wait for all its rows. */
    to->is_cut = to->pause_at < INFINITY && fp_coarse_clock() >= to->pause_at;
    return !to->is_cut;
}

/* Calls one function on the job's rows from to.first up to `end`. Returns how far it got. */
static size_t call(receiver to, size_t end, const double *omitted) {
    fp_job *job = to.job;
    size_t stride = fp_padded(to.task->dim);
    const fp_objective *function = to.constraint ? to.constraint->function : to.task->objective;
    if (!function) {
        for (size_t i = to.first; i < end; i++)
            job->violations[i] += fp_linear_violation(to.constraint, job->points + i * stride);
        return end;
    }
    fp_batch batch = {.points = job->points + to.first * stride,
                      .count = end - to.first,
                      .values = job->values + to.first * job->n_values,
                      .scratch = job->scratch,
                      .noise_key = job->noise_key,
                      .first_index = job->first_index + to.first,
                      .deliver = deliver,
                      .receiver = &to,
                      .omitted = omitted,
                      .wide = job->wide};
    size_t reached = to.first + function->evaluate(function->context, &batch);
    if (to.is_cut)
        return reached + 1;
    if (reached < end) {
        job->failed = true;
        job->culprit = to.constraint ? to.constraint - to.task->constraints : -1;
    }
    return reached;
}

/* The same, but not on the rows that a guard has kept out. */
static size_t call_where_allowed(receiver to, size_t end) {
    const double *violations = to.job->violations;
    const fp_objective *function = to.constraint ? to.constraint->function : to.task->objective;
    if (!to.task->n_guards)
        return to.first < end ? call(to, end, NULL) : end;
    while (to.first < end) {
        size_t stop = to.first;
        while (stop < end && violations[stop] >= 0)
            stop++;
        if (stop > to.first && function && function->grain == FP_WHOLE_BATCH)
            return call(to, end, violations + to.first);
        size_t reached = stop > to.first ? call(to, stop, NULL) : stop;
        if (reached < stop)
            return reached;
        to.first = stop + 1;
    }
    return end;
}

static size_t evaluate_grain(const fp_task *task, fp_job *job, size_t first, size_t end,
                             double pause_at) {
    const fp_constraint *constraints = task->constraints;
    receiver to = {task, job, NULL, first, pause_at, false};
    for (size_t i = first; task->n_constraints && i < end; i++)
        job->violations[i] = 0;
    for (size_t k = 0; task->n_guards && k < task->n_constraints; k++)
        if ((to.constraint = constraints + k)->guards && first < end)
            end = call(to, end, NULL);
    for (size_t i = first; task->n_guards && task->objective && i < end; i++)
        job->violations[i] = 0 - job->violations[i];
    to.constraint = NULL;
    if (task->objective)
        end = call_where_allowed(to, end);
    for (size_t k = 0; k < task->n_constraints; k++)
        if (!(to.constraint = constraints + k)->guards)
            end = call_where_allowed(to, end);
    return end;
}

size_t fp_task_evaluate(const fp_task *task, fp_job *job, double pause_at) {
    job->failed = false;
    job->misfit = -1;
    bool bursts = task->is_pure && !job->seconds;
    double tick = bursts ? fp_coarse_clock() : 0;
    for (size_t done = 0;;) {
        size_t grain = bursts && job->burst ? job->burst : task->grain;
        size_t end = job->count - done > grain ? done + grain : job->count;
        double started = job->seconds ? fp_clock() : 0;
        end = evaluate_grain(task, job, done, end, bursts && grain > 1 ? pause_at : INFINITY);
        if (job->seconds) { /* a failure's time goes to the row that failed */
            size_t last = end + job->failed;
            double each = (fp_clock() - started) / (double)(last - done);
            for (size_t i = done; i < last; i++)
                job->seconds[i] = each;
        }
        done = end;
        if (job->failed || (done == job->count && !bursts))
            return done;
        double now = fp_coarse_clock();
        job->burst = now - tick > QUICK ? 1 : 2 * grain < LONGEST_BURST ? 2 * grain : LONGEST_BURST;
        tick = now;
        if (done == job->count || now >= pause_at)
            return done;
    }
}
