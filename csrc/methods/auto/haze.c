/* Left to itself, a cloud shrinks until its ranks are all noise, and then wanders. This one also
 * evaluates its centre. Where too many points beat that, noise is hiding the bowl, so it widens and
 * gains points. A larger cloud may be narrower, which lessens the bias of a lopsided bowl, as in
 * Kiefer and Wolfowitz (1952). The estimate is a mean of recent centres (Polyak and Juditsky 1992).
 * Only ranks are used, so the noise may have any distribution.
 */
#include "methods/auto/haze.h"

#define PREFIX "haze."
#define BLIND 0.2         /* it is blind when noise drowns over this share of the points */
#define GROWTH 0.15       /* points per blind iteration */
#define WINDOW_SHARE 0.35 /* of the blind evaluations, the latest: those behind the estimate */

void fp_haze_setup(fp_run *run, fp_haze *haze) {
    fp_state *state = &run->state;
    size_t first = state->count;
    fp_arena_setup(run, &haze->arena);
    fp_cloud_setup(run, &haze->cloud, &haze->arena);
    fp_odds_setup(run, &haze->odds);
    fp_declare_real(state, "size", &haze->size);
    fp_declare_real(state, "success", &haze->success);
    fp_declare_real(state, "drowned", &haze->drowned);
    fp_declare_real(state, "window", &haze->window);
    fp_declare_real(state, "leniency", &haze->leniency);
    fp_declare_points(state, "haven", &haze->haven, 1);
    fp_declare_points(state, "centre", &haze->centre, 1);
    fp_declare_points(state, "estimate", &haze->estimate, 1);
    fp_declare_index(state, "is_resolved", &haze->is_resolved, 0, 1);
    for (size_t i = first; i < state->count; i++) { /* auto has an arena and a cloud too */
        char *name = state->fields[i].name;
        memmove(name + strlen(PREFIX), name, FP_NAME_SIZE - sizeof PREFIX);
        memcpy(name, PREFIX, strlen(PREFIX));
    }
    haze->least_size =
        haze->arena.keeps_batches_full ? (double)run->max_batch : 6 + 3 * log((double)run->box.dim);
}

void fp_haze_begin(fp_run *run, fp_haze *haze, const double *centre, double sigma) {
    fp_arena_frame(run, &haze->arena, centre, FP_VAST, 1);
    fp_cloud_begin(run, &haze->cloud, centre, sigma, 4);
    fp_odds_begin(run, &haze->odds, centre, sigma);
    fp_copy_row(&run->box, haze->estimate, centre);
    fp_copy_row(&run->box, haze->haven, centre);
    haze->size = haze->least_size;
    haze->leniency = haze->success = haze->drowned = haze->window = 0;
    haze->is_resolved = false;
}

static void find_centre(const fp_box *box, fp_haze *haze) {
    for (size_t j = 0; j < box->dim; j++)
        haze->centre[j] = fp_box_clamp(box, j, haze->cloud.mean[j]);
    fp_odds_favourites(box, &haze->odds, haze->centre);
}

size_t fp_haze_propose(fp_run *run, fp_haze *haze, double room) {
    const fp_box *box = &run->box;
    double crowd = fmax(1, (double)run->crowd); /* results that come at once must fit a batch */
    double wanted =
        fmin(fmin(crowd * ceil(floor(haze->size) / crowd), room), (double)run->max_batch);
    size_t count = wanted > FP_HAZE_LEAST ? (size_t)wanted : FP_HAZE_LEAST;
    size_t size = (count - 2 - count / 16) / 2 * 2;
    if (size != 2 * (size_t)haze->cloud.pairs)
        fp_cloud_resize(&haze->cloud, size);
    fp_cloud_propose(run, &haze->cloud, &haze->arena);
    fp_odds_draw(run, &haze->odds, haze->arena.points, size);
    find_centre(box, haze);
    for (size_t i = size; i < count; i++)
        fp_copy_row(box, haze->arena.points + i * box->stride, haze->centre);
    return count;
}

/* Sets each point against two copies of the centre. Ties count half. */
static void compare_with_centre(const fp_run *run, fp_haze *haze, const fp_score *scores) {
    size_t size = 2 * (size_t)haze->cloud.pairs, count = (size_t)run->batch.count;
    double rate = 0.1 / sqrt(10 * (double)count);
    for (size_t i = 0; i < size && size < count; i++) {
        fp_score point = scores[i], centre = scores[size + i % (count - size)];
        double twin = scores[size + (i + 1) % (count - size)].value;
        if (point.violation == INFINITY || centre.violation > run->tolerance)
            continue;
        int wins =
            fp_better(point, centre, run->tolerance) + !fp_better(centre, point, run->tolerance);
        bool is_drowned = fabs(point.value - centre.value) <= fabs(twin - centre.value);
        haze->success += rate * (wins / 2.0 - haze->success);
        haze->drowned += rate * (is_drowned - haze->drowned);
    }
}

/* The window lengthens while the centre stays around the estimate, and shortens when it leaves. */
static void average(const fp_run *run, fp_haze *haze, bool is_blind) {
    const fp_box *box = &run->box;
    double count = (double)run->batch.count;
    haze->window = is_blind ? haze->window + WINDOW_SHARE * count : 0.5 * haze->window;
    double weight = count / (count + haze->window);
    find_centre(box, haze);
    for (size_t j = 0; j < box->dim; j++) {
        double moved = haze->estimate[j] + weight * (haze->centre[j] - haze->estimate[j]);
        haze->estimate[j] = fp_box_clamp(box, j, moved);
    }
    fp_odds_favourites(box, &haze->odds, haze->estimate);
}

/* A wide cloud keeps its distance from a constraint. So it may violate constraints by as much as
 * brings its centre to their edge. */
static void adjust_leniency(const fp_run *run, fp_haze *haze, const fp_score *scores,
                            bool is_blind) {
    size_t count = (size_t)run->batch.count;
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = scores[i].value < INFINITY ? fmax(most, scores[i].violation) : most;
    if (is_blind && scores[count - 1].violation == 0)
        haze->leniency += 0.03 * (most - haze->leniency);
    else
        haze->leniency *= 0.9;
}

void fp_haze_accept(fp_run *run, fp_haze *haze, const fp_score *scores) {
    double count = (double)run->batch.count, dim = (double)haze->cloud.n_free;
    /* So many points may beat the centre: few in a small cloud, and toward half in a large one. */
    double most = 0.5 - 0.45 * pow(haze->least_size / haze->size, 0.3);
    double tolerance = run->tolerance;
    run->tolerance = fmax(tolerance, haze->leniency);
    compare_with_centre(run, haze, scores);
    double surplus = haze->success - most;
    bool is_blind = haze->drowned > BLIND;
    if (is_blind && surplus > 0)
        haze->cloud.sigma *= exp(2 * surplus / sqrt(1 + dim / count));
    if (is_blind || surplus > 0)
        haze->size += GROWTH;
    haze->is_resolved =
        fp_cloud_learn(run, &haze->cloud, &haze->arena, scores, run->batch.is_mixed);
    fp_odds_learn(run, &haze->odds, haze->arena.order, haze->cloud.weights,
                  (size_t)haze->cloud.pairs);
    run->tolerance = tolerance;
    average(run, haze, is_blind);
    adjust_leniency(run, haze, scores, is_blind);
    size_t best = fp_best_of(scores, (size_t)run->batch.count, 0);
    if (scores[best].violation == 0)
        fp_copy_row(&run->box, haze->haven, run->batch.points + best * run->box.stride);
}
