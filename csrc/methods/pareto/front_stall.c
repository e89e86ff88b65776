/* A full archive keeps trading members, so a change is not yet progress. A front has advanced if
 * it covers the one before it better than that covers it, by the IGD+ of Ishibuchi, Masuda,
 * Tanigaki and Nojima (2015). Trades cancel in that difference. */
#include "methods/pareto/front_stall.h"

/* As a share of the objectives' ranges. */
#define PROGRESS 1e-4
#define QUIET_WINDOWS 3
/* Bounds the cost for a large archive. */
#define MOST_SAMPLED 256

typedef struct {
    const double *values;
    size_t count;
} front;

void fp_front_stall_setup(fp_run *run, fp_front_stall *stall, const fp_archive *archive) {
    fp_state *state = &run->state;
    run->method_judges_convergence = true;
    if (!run->rules.on_convergence)
        return;
    fp_declare_reals(state, "front_stall.values", &stall->values, FP_MAX_OBJECTIVES,
                     archive->pitch);
    fp_declare_index(state, "front_stall.count", &stall->count, 0, (int64_t)archive->capacity);
    fp_declare_index(state, "front_stall.quiet_windows", &stall->quiet_windows, 0, QUIET_WINDOWS);
}

/* The mean distance by which the closest point of `cover` lags behind a point of `target`. */
static double shortfall(const fp_archive *archive, const double *scale, front cover, front target) {
    size_t n_values = (size_t)*archive->n_values, pitch = archive->pitch, sampled = 0;
    double sum = 0;
    for (size_t t = 0; t < target.count; t += target.count / MOST_SAMPLED + 1, sampled++) {
        double least = INFINITY;
        /* Late in a run most points are in both fronts, and at the same place. */
        for (size_t seen = 0, c = t; seen < cover.count && least > 0; seen++, c++) {
            c = c < cover.count ? c : 0;
            double squared = 0;
            for (size_t k = 0; k < n_values; k++) {
                double lag =
                    (cover.values[k * pitch + c] - target.values[k * pitch + t]) * scale[k];
                squared += lag > 0 ? lag * lag : 0;
            }
            least = squared < least ? squared : least;
        }
        sum += sqrt(least);
    }
    return sum / (double)sampled;
}

static bool has_advanced(const fp_front_stall *stall, const fp_archive *archive) {
    front before = {stall->values, (size_t)stall->count};
    front now = {archive->values, (size_t)archive->count};
    if (before.count == 0 || now.count == 0)
        return true;
    double scale[FP_MAX_OBJECTIVES], low[2], high[2];
    for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
        fp_finite_range(before.values + k * archive->pitch, before.count, low, high);
        fp_finite_range(now.values + k * archive->pitch, now.count, low + 1, high + 1);
        scale[k] = fp_unit_scale(fmin(low[0], low[1]), fmax(high[0], high[1]));
    }
    return shortfall(archive, scale, before, now) - shortfall(archive, scale, now, before) >
           PROGRESS;
}

void fp_front_stall_update(fp_run *run, fp_front_stall *stall, const fp_archive *archive,
                           bool settled) {
    if (!run->rules.on_convergence || run->iteration % (50 + 2 * (int64_t)run->box.dim))
        return;
    if (!settled || has_advanced(stall, archive))
        stall->quiet_windows = 0;
    else
        stall->quiet_windows += stall->quiet_windows < QUIET_WINDOWS;
    run->converged = stall->quiet_windows == QUIET_WINDOWS;
    stall->count = settled ? archive->count : 0;
    memcpy(stall->values, archive->values,
           (size_t)*archive->n_values * archive->pitch * sizeof(double));
}
