#include "methods/pareto/pareto_swarm.h"

/* The archive is reviewed once an iteration, or less often if each evaluated point would have to
 * pay for looking at more members than this. */
#define MEMBERS_PER_POINT 32

void fp_pareto_swarm_setup(fp_run *run, fp_pareto_swarm *flock, const fp_thinning *thinning) {
    fp_state *state = &run->state;
    size_t size = flock->swarm.size, starts = run->n_starts;
    size_t capacity = fp_count(run, "archive_size", 1, FP_MAX_ARCHIVE_SIZE);
    flock->violation = INFINITY;
    flock->until_review = (int64_t)size;
    fp_archive_setup(run, &flock->archive, "archive", capacity, &run->n_values, thinning);
    fp_front_stall_setup(run, &flock->stall, &flock->archive);
    fp_declare_real(state, "archive.violation", &flock->violation);
    fp_declare_index(state, "archive.until_review", &flock->until_review, 0, FP_UNLIMITED);
    fp_declare_real(state, "front_size", &flock->front_size);
    fp_declare_reals(state, "starts.values", &flock->start_values, starts, FP_MAX_OBJECTIVES);
    fp_declare_index(state, "starts.seen", &flock->starts_seen, 0, (int64_t)starts);
    fp_declare_reals(state, "swarm.p_values", &flock->p_values, size, FP_MAX_OBJECTIVES);
    fp_declare_scratch(state, &flock->guides, size, sizeof *flock->guides);
    fp_trace(run, "front_size", &flock->front_size);
}

/* Whether `a` is no worse than `b` in any objective, and better in one. */
static bool dominates(const fp_run *run, const double *a, const double *b) {
    bool no_worse = true, better = false;
    for (int64_t k = 0; k < run->n_values; k++) {
        no_worse &= a[k] <= b[k];
        better |= a[k] < b[k];
    }
    return no_worse & better;
}

static bool is_a_start(const fp_run *run, const double *point) {
    for (size_t i = 0; i < run->n_starts; i++) {
        const double *start = run->starts + i * run->box.stride;
        size_t j = 0;
        while (j < run->box.dim && start[j] == point[j])
            j++;
        if (j == run->box.dim)
            return true;
    }
    return false;
}

/* Feasible start points stand guard even after they were thinned out, so that the result never
 * holds a point that one of them dominates. Out of turn, they need not be the first to arrive. */
static bool passes_the_starts(const fp_run *run, fp_pareto_swarm *flock, const double *point,
                              const double *values, fp_score score) {
    size_t size = (size_t)run->n_values * sizeof *values;
    bool known = false;
    for (int64_t i = 0; i < flock->starts_seen; i++) {
        const double *guard = flock->start_values + i * FP_MAX_OBJECTIVES;
        if (dominates(run, guard, values))
            return false;
        known |= guard[0] == values[0] && !memcmp(guard, values, size);
    }
    bool may_be_one = score.violation == 0 && !known && flock->starts_seen < (int64_t)run->n_starts;
    if (may_be_one && is_a_start(run, point))
        memcpy(flock->start_values + flock->starts_seen++ * FP_MAX_OBJECTIVES, values, size);
    return true;
}

static fp_admission admit(const fp_run *run, fp_pareto_swarm *flock, const double *point,
                          const double *values, fp_score score) {
    if (!passes_the_starts(run, flock, point, values, score) || score.value == INFINITY ||
        score.violation > flock->violation)
        return FP_DOMINATED;
    bool beats_all = score.violation < flock->violation;
    if (beats_all) {
        flock->violation = score.violation;
        fp_archive_clear(&flock->archive);
    }
    fp_admission admission = fp_archive_offer(&flock->archive, point, values);
    return beats_all ? FP_ADVANCED : admission;
}

fp_admission fp_pareto_swarm_observe(const fp_run *run, fp_pareto_swarm *flock, const double *point,
                                     const double *values, fp_score score) {
    fp_archive *archive = &flock->archive;
    fp_admission admission = admit(run, flock, point, values, score);
    if (--flock->until_review <= 0) {
        if (archive->thinning->review)
            archive->thinning->review(archive);
        flock->until_review = archive->count / MEMBERS_PER_POINT;
        if (flock->until_review < (int64_t)flock->swarm.size)
            flock->until_review = (int64_t)flock->swarm.size;
    }
    flock->front_size = (double)archive->count;
    return admission;
}

void fp_pareto_swarm_move(fp_run *run, fp_pareto_swarm *flock, size_t count,
                          const fp_weights *weights) {
    fp_move move = fp_swarm_plan(&flock->swarm, 0, count, weights);
    move.guide = flock->archive.x;
    move.guide_rows = flock->guides;
    fp_swarm_move(run, &flock->swarm, &move);
}

static bool beats(const fp_run *run, fp_score a, const double *a_values, fp_score b,
                  const double *b_values) {
    if (a.value == INFINITY || b.value == INFINITY)
        return a.value < b.value;
    if (a.violation != b.violation && fmax(a.violation, b.violation) > run->tolerance)
        return a.violation < b.violation;
    return dominates(run, a_values, b_values);
}

void fp_pareto_swarm_accept(fp_run *run, fp_pareto_swarm *flock, const fp_score *scores,
                            bool busy) {
    fp_swarm *swarm = &flock->swarm;
    size_t n_values = (size_t)run->n_values, replaced = 0;
    for (size_t i = 0; i < swarm->size; i++) {
        const double *values = run->batch.values + i * n_values;
        double *p_values = flock->p_values + i * FP_MAX_OBJECTIVES;
        if (beats(run, swarm->p_score[i], p_values, scores[i], values))
            continue;
        swarm->p_score[i] = scores[i];
        for (size_t k = 0; k < n_values; k++)
            p_values[k] = values[k];
        swarm->improved[replaced++] = i;
    }
    fp_moves()->copy_rows(swarm->p, swarm->x, run->box.stride, swarm->improved, replaced);
    fp_front_stall_update(run, &flock->stall, &flock->archive,
                          !busy && flock->violation == 0 && run->tolerance == 0);
}

void fp_mutate_polynomially(const fp_box *box, double *row, size_t variable, double index,
                            double u) {
    double width = box->high[variable] - box->low[variable];
    double step = 1 - pow(2 * (u < 0.5 ? u : 1 - u), 1 / (index + 1));
    step = u < 0.5 ? -step : step;
    row[variable] = fp_box_clamp(box, variable, row[variable] + step * width);
}
