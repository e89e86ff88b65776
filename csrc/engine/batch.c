/* From a method's rows to what the objective gets: rounded, decoded, and without repeats. */
#include "engine/run.h"

/* Variables are drawn anew this many times before the search for a new point goes by count. */
#define DRAWS 30

void fp_run_decode(const fp_run *run, const double *from, double *to, size_t count) {
    if (run->box.is_integer)
        fp_box_round(&run->box, from, to, count);
    else
        memmove(to, from, count * run->box.stride * sizeof *to);
    if (run->variables.each)
        fp_variables_decode(&run->variables, &run->box, to, to, count);
}

void fp_run_meet_equalities(fp_run *run, double *rows, size_t count, double share) {
    for (; run->equalities.system.matrix.n_rows && count--; rows += run->box.stride) {
        fp_run_decode(run, rows, run->spare, 1);
        fp_equalities_meet(&run->equalities, rows, run->spare, share);
    }
}

/* Lists the rows that neither the cache nor an earlier row has, and packs their values. */
static void drop_repeats(fp_run *run) {
    fp_pending *batch = &run->batch;
    size_t known = run->cache.count, stride = run->box.stride, wanted = 0;
    for (size_t i = 0; i < (size_t)batch->count; i++) {
        fp_run_decode(run, batch->points + i * stride, batch->decoded + wanted * stride, 1);
        batch->keys[i] = fp_key_of(batch->decoded + wanted * stride, run->box.dim);
        fp_cache_add(&run->cache, batch->keys[i]);
        if (run->cache.count > known + wanted)
            batch->origin[wanted++] = i;
    }
    fp_cache_truncate(&run->cache, known);
    batch->wanted = (int64_t)wanted;
    batch->known = (int64_t)known;
}

bool fp_run_open_batch(fp_run *run, fp_proposal proposal) {
    fp_pending *batch = &run->batch;
    bool fits = !run->cache.entry_size || fp_cache_reserve(&run->cache, proposal.count + 1);
    batch->shown = batch->points = proposal.points;
    batch->wanted = batch->count = fits ? (int64_t)proposal.count : 0;
    batch->evaluated = 0;
    if (run->box.is_integer) {
        fp_box_round(&run->box, proposal.points, batch->rounded, proposal.count);
        batch->shown = batch->rounded;
    }
    batch->given = batch->decoded ? batch->decoded : batch->shown;
    if (run->cache.entry_size)
        drop_repeats(run);
    else if (run->variables.each)
        fp_variables_decode(&run->variables, &run->box, batch->shown, batch->decoded,
                            proposal.count);
    return fits;
}

void fp_run_recall(fp_run *run) {
    fp_pending *batch = &run->batch;
    size_t n_values = (size_t)run->n_values;
    for (size_t i = 0; i < (size_t)batch->count; i++) {
        const fp_entry *entry = fp_cache_add(&run->cache, batch->keys[i]);
        batch->scores[i] = entry->score;
        memcpy(batch->values + i * n_values, entry->values, n_values * sizeof(double));
    }
}

static bool is_known(const fp_run *run, const double *row) {
    fp_run_decode(run, row, run->spare, 1);
    return fp_cache_find(&run->cache, fp_key_of(run->spare, run->box.dim));
}

static void draw_variable(fp_run *run, double *row, size_t j) {
    const fp_box *box = &run->box;
    double u = fp_uniform(&run->rng), width = box->high[j] - box->low[j];
    double near_by = row[j] + (4 * u - 2) * fmax(1, fabs(row[j]));
    row[j] = fp_box_clamp(box, j, width < FP_FAR / 2 ? box->low[j] + u * width : near_by);
}

/* Counts through a finite space from a random point, like an odometer. */
static bool count_to_unknown(fp_run *run, double *row) {
    const fp_box *box = &run->box;
    double *digits = run->spare + box->stride;
    for (size_t j = 0; j < box->dim; j++)
        digits[j] = floor(fp_uniform(&run->rng) * fp_variable_levels(&run->variables, box, j));
    for (size_t tried = 0; tried <= run->cache.count && isfinite(run->n_points); tried++) {
        for (size_t j = 0; j < box->dim; j++)
            row[j] = fp_variable_at_level(&run->variables, box, j, digits[j]);
        if (!is_known(run, row))
            return true;
        for (size_t j = 0;
             j < box->dim && ++digits[j] >= fp_variable_levels(&run->variables, box, j);)
            digits[j++] = 0;
    }
    return false;
}

bool fp_run_renew(fp_run *run, double *row) {
    for (int draws = 0; is_known(run, row); draws++) {
        if (draws == DRAWS)
            return count_to_unknown(run, row);
        draw_variable(run, row, fp_below(&run->rng, run->box.dim));
        fp_run_meet_equalities(run, row, 1, 0);
    }
    return true;
}
