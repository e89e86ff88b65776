/* Creating a run, and carrying it across a save. */
#include "engine/clock.h"
#include "engine/run.h"

#include <stdio.h>
#include <stdlib.h>

void fp_trace(fp_run *run, const char *name, const double *source) {
    if (!fp_history_trace(&run->history, name, source))
        fp_refuse(run, "method", "adapts more quantities than a history can hold");
}

static size_t batch_capacity(const fp_run *run) {
    return run->max_batch > run->n_starts ? run->max_batch : run->n_starts;
}

static void declare_progress(fp_run *run) {
    fp_state *state = &run->state;
    fp_declare_words(state, "rng", &run->rng, sizeof run->rng / sizeof(uint64_t));
    fp_declare_index(state, "status", &run->status, 0, FP_STATUS_COUNT - 1);
    fp_declare_index(state, "iteration", &run->iteration, 0, FP_UNLIMITED);
    fp_declare_index(state, "nfev", &run->nfev, 0, run->rules.max_evals);
    fp_declare_index(state, "n_values", &run->n_values, run->n_values, (int64_t)run->max_values);
    fp_declare_index(state, "converged", &run->converged, 0, 1);
    fp_declare_index(state, "control_due", &run->control_due, 0, 1);
    fp_declare_real(state, "share", &run->share);
    fp_declare_real(state, "elapsed", &run->elapsed);
    fp_declare_points(state, "best.x", &run->best.x, 1);
    fp_declare_score(state, "best.score", &run->best.score);
    fp_declare_real(state, "best.value", &run->best.value);
    fp_declare_real(state, "best.violation", &run->best.violation);
    fp_declare_real(state, "best.error", &run->best.error);
    fp_declare_index(state, "loose", &run->loose, 0, 1);
    fp_declare_index(state, "crowd", &run->crowd, 0, FP_MAX_SWARM_SIZE);
    fp_declare_index(state, "nfailed", &run->nfailed, 0, FP_UNLIMITED);
    fp_declare_index(state, "skipped", &run->skipped, 0, FP_UNLIMITED / 2);
    fp_declare_index(state, "skipped_in_a_row", &run->skipped_in_a_row, 0, FP_UNLIMITED);
    fp_declare_index(state, "told", &run->told, 0, FP_UNLIMITED / 4);
    fp_declare_index(state, "varied", &run->varied, 0, 1);
    fp_declare_index(state, "repeats", &run->repeats, 0, FP_UNLIMITED);
    fp_stop_declare(run);
    if (run->constrained)
        fp_tolerance_declare(run);
    fp_history_declare(&run->history, state);
}

static void declare_batch(fp_run *run, const fp_config *config) {
    fp_state *state = &run->state;
    fp_pending *batch = &run->batch;
    size_t capacity = batch_capacity(run), row_size = run->box.stride * sizeof(double);
    fp_declare_points(state, "starts", &run->starts, run->n_starts);
    fp_declare_reals(state, "batch.values", &batch->values, capacity, run->max_values);
    fp_declare_scores(state, "batch.scores", &batch->scores, capacity);
    fp_declare_index(state, "batch.count", &batch->count, 0, (int64_t)capacity);
    fp_declare_index(state, "batch.evaluated", &batch->evaluated, 0, (int64_t)capacity);
    fp_declare_index(state, "batch.known", &batch->known, 0, FP_UNLIMITED);
    fp_declare_index(state, "batch.field", &batch->field, 0, FP_UNLIMITED);
    fp_declare_index(state, "batch.row", &batch->row, 0, FP_UNLIMITED);
    fp_declare_scratch(state, &run->box.low, 1, row_size);
    fp_declare_scratch(state, &run->box.high, 1, row_size);
    if (config->is_integer) {
        fp_declare_scratch(state, &run->box.is_integer, 1, config->dim * sizeof(bool));
        fp_declare_scratch(state, &batch->rounded, capacity, row_size);
    }
    fp_declare_scratch(state, &run->spare, 2, row_size);
    if (config->constrained)
        fp_declare_scratch(state, &batch->violations, capacity, sizeof(double));
    if (config->variables.each || config->cached)
        fp_declare_scratch(state, &batch->decoded, capacity, row_size);
    if (config->cached) {
        fp_declare_scratch(state, &batch->origin, capacity, sizeof(size_t));
        fp_declare_scratch(state, &batch->keys, capacity, sizeof(fp_key));
    }
    if (config->is_unordered)
        fp_declare_scratch(state, &run->box.is_unordered, 1, config->dim * sizeof(bool));
    if (config->scale)
        fp_declare_scratch(state, &run->box.scale, 1, row_size);
}

static void declare(fp_run *run, const fp_config *config) {
    fp_trace(run, "nfev", &run->traced_nfev);
    fp_trace(run, "nit", &run->traced_nit);
    fp_trace(run, "fun", &run->best.score.value);
    fp_trace(run, "constr_violation", &run->best.violation);
    run->config = config;
    run->method->setup(run, run->self);
    run->config = NULL;
    declare_progress(run);
    declare_batch(run, config);
    fp_equalities_setup(&run->equalities, &run->state, &config->equalities);
    if (run->state.bytes > FP_MAX_STATE_BYTES) {
        char complaint[160];
        snprintf(complaint, sizeof complaint,
                 "is too large: batches of %zu points in %zu variables need %.1f GiB, and the "
                 "limit is %.0f GiB",
                 batch_capacity(run), config->dim, run->state.bytes / 0x1p30,
                 FP_MAX_STATE_BYTES / 0x1p30);
        fp_refuse(run, "swarm_size", complaint);
    }
}

/* Start points replace the first rows of the first batch. If there are too many, the rest
 * are evaluated ahead of it, and the best of those takes its last row. */
static void open_first_batch(fp_run *run, const fp_config *config) {
    size_t stride = run->box.stride, dim = config->dim, room = run->first.count;
    size_t placed = run->n_starts <= room ? run->n_starts : room - 1;
    for (size_t i = 0; i < run->n_starts; i++)
        memcpy(run->starts + i * stride, config->starts + i * dim, dim * sizeof(double));
    fp_run_meet_equalities(run, run->starts, run->n_starts, 1);
    fp_run_meet_equalities(run, run->first.points + placed * stride, room - placed, 0);
    memcpy(run->first.points, run->starts, placed * stride * sizeof(double));
    fp_proposal surplus = {run->starts + placed * stride, run->n_starts - placed};
    fp_run_open_batch(run, surplus.count ? surplus : run->first);
}

static bool open_cache(fp_run *run) {
    run->cache.entry_size = sizeof(fp_entry) + run->max_values * sizeof(double);
    return fp_cache_reserve(&run->cache, run->n_starts + run->max_batch + 1);
}

fp_creation fp_run_create(fp_run *run, const fp_config *config) {
    run->method = config->noisy ? fp_find_method("noisy") : config->method;
    run->box.dim = config->dim;
    run->box.stride = fp_padded(config->dim);
    run->state.box = &run->box;
    run->rules = config->rules;
    run->constrained = config->constrained;
    run->noisy = config->noisy;
    run->variables = config->variables;
    run->guarded = config->task && config->task->n_guards;
    run->partly_guarded = run->guarded && config->task->n_guards < config->task->n_constraints;
    run->max_values = config->several_objectives ? FP_MAX_OBJECTIVES : 1;
    run->n_values = config->several_objectives ? 0 : 1;
    run->n_starts = config->n_starts;
    run->best.score = FP_WORST_SCORE;
    run->best.value = INFINITY;
    run->best.violation = config->constrained ? INFINITY : 0;
    run->noise_key = config->seed[FP_SEED_WORDS];
    fp_rng_seed(&run->rng, config->seed);

    run->self_size = run->method->size + (config->noisy ? config->method->size : 0);
    run->self = calloc(1, run->self_size);
    if (!run->self)
        return FP_OUT_OF_MEMORY;
    declare(run, config);
    if (run->refusal[0])
        return FP_REFUSED;
    if (!fp_state_allocate(&run->state))
        return FP_OUT_OF_MEMORY;

    if (config->is_integer)
        memcpy(run->box.is_integer, config->is_integer, config->dim * sizeof(bool));
    if (config->is_unordered)
        memcpy(run->box.is_unordered, config->is_unordered, config->dim * sizeof(bool));
    if (config->scale)
        memcpy(run->box.scale, config->scale, config->dim * sizeof(double));
    fp_box_fill(&run->box, config->bounds);
    fp_state_enter_box(&run->state);
    run->n_points = 1;
    for (size_t j = 0; j < run->box.dim && isfinite(run->n_points); j++)
        run->n_points *= fp_variable_levels(&run->variables, &run->box, j);
    if (config->cached && !open_cache(run))
        return FP_OUT_OF_MEMORY;
    run->clock_origin = fp_clock();
    run->first = run->method->start(run, run->self);
    open_first_batch(run, config);
    return FP_CREATED;
}

void fp_run_free(fp_run *run) {
    fp_state_free(&run->state);
    fp_cache_free(&run->cache);
    free(run->self);
}

void fp_run_freeze(fp_run *run) {
    fp_pending *batch = &run->batch;
    if (run->status == FP_RUNNING)
        run->elapsed = fp_run_elapsed(run);
    run->traced_nfev = (double)run->nfev;
    run->traced_nit = run->iteration > 0 ? (double)(run->iteration - 1) : 0;
    /* Counting only arrays of points lets other state come and go between releases. */
    batch->field = batch->row = 0;
    for (size_t i = 0; batch->count && i < run->state.count; i++) {
        const fp_field *field = &run->state.fields[i];
        if (field->kind != FP_POINTS)
            continue;
        size_t offset = (uintptr_t)batch->points - (uintptr_t)field->data;
        if (offset / sizeof(double) < field->rows * field->width) {
            batch->row = (int64_t)(offset / sizeof(double) / field->width);
            return;
        }
        batch->field++;
    }
}

/* The rows that fp_run_freeze described, or NULL if there are none such. */
static double *saved_points(const fp_run *run) {
    const fp_pending *batch = &run->batch;
    int64_t skip = batch->field;
    for (size_t i = 0; i < run->state.count; i++) {
        const fp_field *field = &run->state.fields[i];
        if (field->kind == FP_POINTS && skip-- == 0 &&
            batch->row + batch->count <= (int64_t)field->rows)
            return (double *)field->data + (size_t)batch->row * field->width;
    }
    return NULL;
}

bool fp_run_thaw(fp_run *run) {
    fp_pending *batch = &run->batch;
    int64_t evaluated = batch->evaluated;
    run->clock_origin = fp_clock() - run->elapsed;
    if (!(run->elapsed >= 0 && run->share >= 0 && run->share <= 1 && run->tolerance >= 0))
        return false;
    bool overspent = run->status == FP_RUNNING && run->nfev == run->rules.max_evals;
    batch->wanted = batch->evaluated = 0;
    if (batch->count == 0)
        return run->iteration > 0 && !overspent;
    double *points = saved_points(run);
    if (!points || (run->iteration > 0 && batch->count > (int64_t)run->max_batch) ||
        !fp_run_open_batch(run, (fp_proposal){points, (size_t)batch->count}))
        return false;
    batch->evaluated = evaluated;
    return evaluated == batch->wanted || (evaluated < batch->wanted && !overspent);
}
