#include "swarm/swarm.h"

/* From the flush level, a velocity under an inertia of 0.3 or more is still normal after these. */
#define FLUSH_EVERY 32

void fp_swarm_setup(fp_run *run, fp_swarm *swarm, size_t least_size, double vmax, fp_wall wall) {
    fp_state *state = &run->state;
    size_t size = fp_count(run, "swarm_size", least_size, FP_MAX_SWARM_SIZE);
    run->max_batch = swarm->size = size;
    swarm->vmax = vmax;
    swarm->limits.box = &run->box;
    swarm->limits.wall = wall;
    fp_declare_points(state, "swarm.x", &swarm->x, size);
    fp_declare_rows(state, "swarm.v", &swarm->v, size);
    fp_declare_points(state, "swarm.p", &swarm->p, size);
    fp_declare_points(state, "swarm.g", &swarm->g, 1);
    fp_declare_scores(state, "swarm.score", &swarm->score, size);
    fp_declare_scores(state, "swarm.p_score", &swarm->p_score, size);
    fp_declare_score(state, "swarm.g_score", &swarm->g_score);
    fp_declare_scratch(state, &swarm->limits.v_low, run->box.stride, sizeof(double));
    fp_declare_scratch(state, &swarm->limits.v_high, run->box.stride, sizeof(double));
    fp_declare_scratch(state, &swarm->improved, size, sizeof(size_t));
}

fp_proposal fp_swarm_start(fp_run *run, fp_swarm *swarm, bool moving) {
    const fp_box *box = &run->box;
    fp_limits *limits = &swarm->limits;
    limits->alike = box->dim == box->stride || fp_box_clamp(box, 0, 0) == 0;
    for (size_t j = 0; j < box->dim; j++) {
        limits->alike &= box->low[j] == box->low[0] && box->high[j] == box->high[0];
        limits->v_high[j] = fmin(swarm->vmax * (box->high[j] - box->low[j]), 1e305);
        limits->v_low[j] = -limits->v_high[j];
    }
    for (size_t i = 0; i < swarm->size; i++)
        swarm->score[i] = swarm->p_score[i] = FP_WORST_SCORE;
    swarm->g_score = FP_WORST_SCORE;
    fp_moves()->scatter(swarm->x, swarm->size, box->stride, box->low, box->high, &run->rng);
    if (moving)
        fp_moves()->scatter(swarm->v, swarm->size, box->stride, limits->v_low, limits->v_high,
                            &run->rng);
    return (fp_proposal){swarm->x, swarm->size};
}

fp_move fp_swarm_plan(const fp_swarm *swarm, size_t first, size_t count,
                      const fp_weights *weights) {
    size_t at = first * swarm->limits.box->stride;
    return (fp_move){.count = count,
                     .x = swarm->x + at,
                     .v = swarm->v + at,
                     .p = swarm->p + at,
                     .new_x = swarm->x + at,
                     .new_v = swarm->v + at,
                     .guide = swarm->g,
                     .weights = weights};
}

fp_proposal fp_swarm_move(fp_run *run, const fp_swarm *swarm, const fp_move *move) {
    /* Only the full move of long rows is enough of a run to pay for AVX-512. */
    run->widened = run->may_widen && move->weights && run->box.dim > 8;
    fp_moves()->move(move, &swarm->limits, &run->rng, run->widened);
    if (run->iteration % FLUSH_EVERY == 0)
        fp_moves()->flush(move->new_x, move->new_v, move->count, &swarm->limits);
    return (fp_proposal){move->new_x, move->count};
}

fp_proposal fp_swarm_fly(fp_run *run, const fp_swarm *swarm, size_t first, size_t count) {
    fp_move move = fp_swarm_plan(swarm, first, count, NULL);
    return fp_swarm_move(run, swarm, &move);
}

size_t fp_swarm_update_p(const fp_run *run, fp_swarm *swarm, size_t first, size_t count,
                         const fp_score *scores) {
    size_t *improved = swarm->improved, n = 0;
    fp_score *p_score = swarm->p_score;
    memmove(swarm->score + first, scores, count * sizeof *scores);
    /* Listing first, without a branch, avoids a misprediction per improvement. */
    if (run->constrained || run->iteration == 0)
        for (size_t i = 0; i < count; i++) {
            improved[n] = first + i;
            n += run->iteration == 0 || fp_better(scores[i], p_score[first + i], run->tolerance);
        }
    else
        for (size_t i = 0; i < count; i++) {
            improved[n] = first + i;
            n += scores[i].value < p_score[first + i].value;
        }
    for (size_t k = 0; k < n; k++)
        p_score[improved[k]] = swarm->score[improved[k]];
    fp_moves()->copy_rows(swarm->p, swarm->x, run->box.stride, improved, n);
    return n;
}

bool fp_swarm_update_g(const fp_run *run, fp_swarm *swarm) {
    size_t best = 0;
    if (run->constrained) {
        best = fp_best_of(swarm->p_score, swarm->size, run->tolerance);
    } else if (run->best.score.value < swarm->g_score.value) { /* or else no p can beat g */
        double least = swarm->g_score.value;
        for (size_t i = 0; i < swarm->size; i++)
            if (swarm->p_score[i].value < least) {
                least = swarm->p_score[i].value;
                best = i;
            }
    }
    if (run->iteration > 0 && !fp_better(swarm->p_score[best], swarm->g_score, run->tolerance))
        return false;
    swarm->g_score = swarm->p_score[best];
    fp_copy_row(&run->box, swarm->g, swarm->p + best * run->box.stride);
    return true;
}
