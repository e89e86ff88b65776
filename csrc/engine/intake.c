/* From values to scores, counts and the best point. */
#include "engine/run.h"

/* If some constraints are no guards, a skipped point has not been tried on them. It then ranks
 * behind all that have, or the search would settle just outside the guards. */
#define BEHIND_THE_TRIED 1e100

static const double no_values[FP_MAX_OBJECTIVES];

static bool has_no_point(const fp_run *run) { return run->nfev + run->skipped + run->told == 0; }

static void make_best(fp_run *run, const double *point, fp_score score, double value,
                      double violation) {
    if (run->noisy && run->iteration > 0)
        return;
    fp_copy_row(&run->box, run->best.x, point);
    run->best.score = score;
    run->best.value = value;
    run->best.violation = violation;
}

static fp_score score_of(const fp_run *run, const double *values, double violation) {
    if (violation < 0) /* an archive takes no infinite values, but needs these to find its way */
        return (fp_score){run->max_values > 1 ? 0 : INFINITY,
                          run->partly_guarded ? (1 - violation) * BEHIND_THE_TRIED : -violation};
    for (int64_t k = 0; k < run->n_values; k++)
        if (!(values[k] < INFINITY))
            return FP_WORST_SCORE;
    if (run->n_values == 0) /* it failed before any point had shown how many there are */
        return FP_WORST_SCORE;
    return (fp_score){values[0], violation >= 0 ? violation : INFINITY};
}

static bool has_failed(const fp_run *run, const double *values) {
    bool failed = run->n_values == 0;
    for (int64_t k = 0; k < run->n_values; k++)
        failed |= values[k] != values[k];
    return failed;
}

static void count_point(fp_run *run, const double *values, double violation, fp_source source) {
    if (source == FP_UNASKED) {
        run->told++;
    } else if (violation < 0) {
        run->skipped++;
        run->skipped_in_a_row++;
    } else {
        run->nfev++;
        run->nfailed += has_failed(run, values);
        run->skipped_in_a_row = 0;
    }
}

/* `point` is rounded. With a cache, `key` is the point's, and there is room for it. */
static fp_score take_point(fp_run *run, const double *point, size_t row, const fp_key *key,
                           const double *values, double violation, fp_source source) {
    fp_score score = score_of(run, values, violation);
    double value = violation < 0 ? INFINITY : run->n_values ? values[0] : NAN;
    run->varied |= !has_no_point(run) && value != run->best.value;
    if (has_no_point(run) || fp_better(score, run->best.score, 0))
        make_best(run, point, score, value, fabs(violation));
    count_point(run, values, violation, source);
    values = violation < 0 ? no_values : values;
    if (key) {
        fp_entry *entry = fp_cache_add(&run->cache, *key);
        entry->score = score;
        memcpy(entry->values, values, (size_t)run->n_values * sizeof *values);
    }
    run->batch.observed = row < run->max_batch ? row : 0;
    if (run->method->observe)
        run->method->observe(run, run->self, point, values, score);
    return score;
}

/* The same for rows of one objective under constraints, none of which is a guard. */
static void take_constrained_rows(fp_run *run, size_t first, size_t count,
                                  const double *violations) {
    fp_pending *batch = &run->batch;
    fp_score best = run->best.score;
    size_t winner = count;
    for (size_t i = 0; i < count; i++) {
        double value = batch->values[first + i];
        fp_score score = {value < INFINITY ? value : INFINITY,
                          value < INFINITY && violations[i] >= 0 ? violations[i] : INFINITY};
        batch->scores[first + i] = score;
        run->nfailed += value != value;
        if (fp_better(score, best, 0)) {
            best = score;
            winner = i;
        }
    }
    if (winner < count)
        make_best(run, batch->shown + (first + winner) * run->box.stride, best,
                  batch->values[first + winner], fabs(violations[winner]));
    run->nfev += (int64_t)count;
}

/* And for one objective and nothing else, the case where speed matters most. */
static void take_plain_rows(fp_run *run, size_t first, size_t count) {
    fp_pending *batch = &run->batch;
    const double *values = batch->values;
    double best = run->best.score.value;
    size_t end = first + count, winner = end, stride = run->box.stride;
    for (size_t i = first; i < end; i++) {
        double value = values[i];
        batch->scores[i] = (fp_score){value, 0};
        if (value >= best && value < INFINITY)
            continue;
        if (value < best) {
            best = value;
            winner = i;
        } else {
            batch->scores[i] = FP_WORST_SCORE;
            run->nfailed += value != value;
        }
    }
    if (winner < end)
        make_best(run, batch->shown + winner * stride, batch->scores[winner], best, 0);
    run->nfev += (int64_t)count;
    if (run->method->observe) {
        batch->observed = first < run->max_batch ? first : 0;
        run->method->observe(run, run->self, batch->shown + first * stride, values + first,
                             batch->scores[first]);
    }
}

void fp_run_record(fp_run *run, size_t count, const double *values, const double *violations,
                   fp_source source) {
    fp_pending *batch = &run->batch;
    size_t first = (size_t)batch->evaluated, n_values = (size_t)run->n_values;
    double *kept = batch->values + first * n_values;
    if (kept != values)
        memmove(kept, values, count * n_values * sizeof *values);
    bool plain = run->varied && run->max_values == 1 && !batch->keys && source == FP_ASKED;
    /* An observer must find the run as it was at its point, however the batch was split. */
    size_t step = run->method->observe ? 1 : count;
    if (plain && !violations)
        for (size_t i = first; i < first + count; i += step)
            take_plain_rows(run, i, step);
    else if (plain && !run->guarded && !run->method->observe)
        take_constrained_rows(run, first, count, violations);
    else
        for (size_t i = 0; i < count; i++, kept += n_values) {
            size_t row = fp_run_origin(run, first + i);
            double violation = violations ? violations[i] : 0;
            batch->scores[first + i] =
                source == FP_KNOWN
                    ? score_of(run, kept, violation)
                    : take_point(run, batch->shown + row * run->box.stride, row,
                                 batch->keys ? batch->keys + row : NULL, kept, violation, source);
            if (violation < 0)
                memcpy(kept, no_values, n_values * sizeof *kept);
        }
    batch->evaluated += (int64_t)count;
    if (batch->evaluated < batch->wanted)
        fp_run_check_rules(run, false);
}

bool fp_run_note(fp_run *run, const double *point, size_t row, const double *values,
                 double violation, fp_source source) {
    double *rounded = run->spare, *decoded = run->spare + run->box.stride;
    bool cached = run->cache.entry_size;
    if (cached && !fp_cache_reserve(&run->cache, (size_t)run->batch.count + 1))
        return false;
    fp_run_decode(run, point, decoded, 1);
    fp_key key = fp_key_of(decoded, run->box.dim);
    fp_copy_row(&run->box, rounded, point);
    if (run->box.is_integer)
        fp_box_round(&run->box, point, rounded, 1);
    take_point(run, rounded, row, cached ? &key : NULL, values, violation, source);
    fp_run_check_rules(run, true);
    return true;
}
