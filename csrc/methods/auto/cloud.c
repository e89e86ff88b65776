/* CMA-ES (Hansen and Ostermeier 2001) with the active update (Jastrebski and Arnold 2006),
 * mirrored orthogonal sampling (Wang, Emmerich and Baeck 2014), a Cholesky factor in place of
 * eigenvectors (Krause, Arbones and Igel 2016), and a diagonal form (Ros and Hansen 2008).
 *
 * Departures: in a small cloud every direction has the same length. That and the mirroring take
 * enough noise out of the updates to double the covariance's learning rates. The paths are
 * normalised by the weights that are left once each pair's have been set against each other.
 */
#include "methods/auto/cloud.h"

/* A mirrored variable costs a point up to this share of the ranks. At 0.4, walls repel. */
#define DEMOTION 0.15
#define WIDEST 0.2 /* the largest deviation, as a share of the box's width */
/* A variable is resolved when its deviation is under these shares of its size, plus the width. */
#define RESOLVED_OF_SIZE 1e-14
#define RESOLVED_OF_WIDTH 1e-20
/* R is renewed when about this share of C is new. */
#define STALE 0.03
/* In a mixed batch, no step counts as longer than so many usual ones. Its steps come late and would
 * overshoot, so the mean first returns this share of the way to their centre, or of so many steps.
 */
#define LONGEST_STRAY 1.5
#define RETURN 0.2
#define FURTHEST_RETURN 3.0
#define ECHO 1.4 /* late steps repeat each other, which makes a path this much longer, squared */

typedef struct {
    double sigma_path, damping, covariance_path, rank_one, rank_mu, active;
} rates;

static const fp_cloud_kernels *kernels(void) { return FP_CHOOSE(fp_cloud_portable, fp_cloud_simd); }

void fp_cloud_setup(fp_run *run, fp_cloud *cloud, const fp_arena *arena) {
    fp_state *state = &run->state;
    size_t most_pairs = run->max_batch / 2, row_size = run->box.stride * sizeof(double);
    cloud->full = run->box.dim <= FP_FULL_MATRIX_LIMIT;
    cloud->arena = arena;
    cloud->pairs = 2;
    cloud->n_free = 1;
    fp_declare_index(state, "cloud.n_free", &cloud->n_free, 1, (int64_t)run->box.dim);
    fp_declare_index(state, "cloud.pairs", &cloud->pairs, 2, (int64_t)most_pairs);
    fp_declare_index(state, "cloud.age", &cloud->age, 0, FP_UNLIMITED);
    fp_declare_real(state, "cloud.staleness", &cloud->staleness);
    fp_declare_index(state, "cloud.last_progress", &cloud->last_progress, 0, FP_UNLIMITED);
    fp_declare_score(state, "cloud.best_median", &cloud->best_median);
    fp_declare_real(state, "cloud.sigma", &cloud->sigma);
    fp_declare_real(state, "cloud.mu_eff", &cloud->mu_eff);
    fp_declare_reals(state, "cloud.weights", &cloud->weights, run->max_batch, 1);
    fp_declare_rows(state, "cloud.mean", &cloud->mean, 1);
    fp_declare_rows(state, "cloud.reach", &cloud->reach, 1);
    fp_declare_rows(state, "cloud.z", &cloud->z, most_pairs + 3); /* products fill four rows */
    fp_declare_rows(state, "cloud.y", &cloud->y, most_pairs + 3);
    fp_declare_reals(state, "cloud.length", &cloud->length, most_pairs, 1);
    fp_declare_reals(state, "cloud.mirrored", &cloud->mirrored, run->max_batch, 1);
    fp_declare_scratch(state, &cloud->places, run->max_batch, sizeof(fp_score));
    fp_declare_rows(state, "cloud.sigma_path", &cloud->sigma_path, 1);
    fp_declare_rows(state, "cloud.covariance_path", &cloud->covariance_path, 1);
    fp_declare_rows(state, "cloud.covariance", &cloud->covariance,
                    cloud->full ? run->box.stride : 1);
    fp_declare_rows(state, "cloud.root", &cloud->root, cloud->full ? run->box.dim : 1);
    fp_declare_scratch(state, &cloud->pull, most_pairs + 1, sizeof(double));
    fp_declare_scratch(state, &cloud->stretch, most_pairs + 1, sizeof(double));
    fp_declare_scratch(state, &cloud->tile, most_pairs + 1, 4 * sizeof(double));
    fp_declare_scratch(state, &cloud->mean_z, 1, row_size);
    fp_declare_scratch(state, &cloud->mean_y, 1, row_size);
}

void fp_cloud_resize(fp_cloud *cloud, size_t size) {
    size_t half = size / 2;
    cloud->pairs = (int64_t)half;
    double sums[2] = {0, 0}, squares = 0, *w = cloud->weights;
    for (size_t i = 0; i < 2 * half; i++) {
        w[i] = log(((double)half + 0.5) / (double)(i + 1));
        sums[i >= half] += fabs(w[i]);
    }
    for (size_t i = 0; i < 2 * half; i++) {
        w[i] /= sums[i >= half];
        squares += i < half ? w[i] * w[i] : 0;
    }
    cloud->mu_eff = 1 / squares;
}

/* The defaults of Hansen's tutorial, but for the leading factors. */
static rates rates_of(const fp_cloud *cloud, double dim) {
    double mu = cloud->mu_eff, boost = 2 * (cloud->full ? 1 : (dim + 2) / 3);
    rates c;
    c.sigma_path = (mu + 2) / (dim + mu + 5);
    c.damping = 0.85 * (1 + c.sigma_path + 2 * fmax(0, sqrt((mu - 1) / (dim + 1)) - 1));
    c.covariance_path = 0.7 * (4 + mu / dim) / (dim + 4 + 2 * mu / dim);
    c.rank_one = fmin(0.6, boost * 2 / ((dim + 1.3) * (dim + 1.3) + mu));
    c.rank_mu = boost * 2 * (mu - 1.75 + 1 / mu) / ((dim + 2) * (dim + 2) + mu);
    c.rank_mu = fmin(c.rank_mu, 0.8 * (1 - c.rank_one));
    /* The second bound keeps C positive definite. */
    c.active = c.rank_one + c.rank_mu;
    c.active = fmin(c.active, (1 - c.active) / (cloud->full ? dim : 6));
    return c;
}

static double *variance(const fp_cloud *cloud, const fp_box *box, size_t j) {
    return cloud->covariance + j + (cloud->full ? j * box->stride : 0);
}

/* Sets the reach from sigma, and says whether every variable is resolved. */
static bool set_reach(fp_cloud *cloud, const fp_box *box) {
    const double *widths = cloud->arena->width;
    double largest = 0, of_box = 1e-200; /* variances, in units of the frame and of the box */
    for (size_t j = 0; j < box->dim; j++) {
        double *own = variance(cloud, box, j);
        if (box->low[j] == box->high[j]) {
            *own = 1; /* it would decay until C was singular */
            continue;
        }
        double whole = box->high[j] - box->low[j],
               share = widths[j] < whole ? widths[j] / whole : 1;
        share = share > 1e-100 ? *own * share * share : 0;
        largest = *own > largest ? *own : largest;
        of_box = share > of_box ? share : of_box;
    }
    cloud->sigma = fmin(cloud->sigma, WIDEST / sqrt(of_box));
    bool resolved = true;
    for (size_t j = 0; j < box->dim; j++) {
        double width = box->low[j] < box->high[j] ? widths[j] : 0;
        cloud->reach[j] = cloud->sigma * width;
        if (box->is_integer && box->is_integer[j] && width > 0) {
            /* Neighbouring whole numbers must stay within reach. */
            double least = fmin(0.2, cloud->mu_eff / (double)cloud->n_free);
            cloud->reach[j] = fmax(cloud->reach[j], least / sqrt(*variance(cloud, box, j)));
        } else if (resolved) {
            resolved = cloud->reach[j] * sqrt(*variance(cloud, box, j)) <=
                       RESOLVED_OF_SIZE * fabs(cloud->mean[j]) + RESOLVED_OF_WIDTH * width;
        }
    }
    return resolved && cloud->sigma * sqrt(largest) < 1e-6;
}

void fp_cloud_begin(fp_run *run, fp_cloud *cloud, const double *centre, double sigma, size_t size) {
    const fp_box *box = &run->box;
    size_t row_size = box->stride * sizeof(double);
    cloud->age = cloud->last_progress = 0;
    cloud->best_median = FP_WORST_SCORE;
    cloud->sigma = sigma;
    cloud->staleness = 0;
    fp_cloud_resize(cloud, size);
    memset(cloud->sigma_path, 0, row_size);
    memset(cloud->covariance_path, 0, row_size);
    memset(cloud->covariance, 0, row_size * (cloud->full ? box->dim : 1));
    int64_t n_free = 0;
    for (size_t j = 0; j < box->dim; j++) {
        n_free += box->low[j] < box->high[j];
        cloud->mean[j] = fp_cloud_unfold(box, cloud->arena, j, centre[j]);
        *variance(cloud, box, j) = 1;
    }
    cloud->n_free = n_free ? n_free : 1;
    kernels()->factor(cloud, box);
    set_reach(cloud, box);
}

size_t fp_cloud_propose(fp_run *run, fp_cloud *cloud, const fp_arena *arena) {
    /* Many directions of one length would tie at the bottom of a round bowl, and never close in. */
    double dim = (double)cloud->n_free, crowding = ((double)cloud->pairs / dim - 1) / 2;
    double variety = fmin(1, fmax(0, crowding)) * fmin(1, sqrt(6 / dim));
    for (int64_t k = 0; k < cloud->pairs; k++)
        cloud->length[k] = variety > 0 ? sqrt(1 + variety * (2 * fp_uniform(&run->rng) - 1)) : 1;
    kernels()->sample(cloud, &run->box, &run->rng, arena->points);
    return 2 * (size_t)cloud->pairs;
}

/* Sets pull and stretch from the ranks. Returns the sum of the squared pulls. */
static double weigh_pairs(fp_cloud *cloud, const size_t *order, const rates *c) {
    size_t pairs = (size_t)cloud->pairs;
    memset(cloud->pull, 0, pairs * sizeof(double));
    memset(cloud->stretch, 0, pairs * sizeof(double));
    for (size_t rank = 0; rank < pairs; rank++) {
        size_t good = order[rank], bad = order[pairs + rank];
        double length = cloud->length[good / 2];
        cloud->pull[good / 2] += cloud->weights[rank] * length * (1 - 2 * (double)(good % 2));
        cloud->stretch[good / 2] += c->rank_mu * cloud->weights[rank] * length * length;
        cloud->stretch[bad / 2] += c->active * cloud->weights[pairs + rank];
    }
    double squares = 0;
    for (size_t k = 0; k < pairs; k++)
        squares += cloud->pull[k] * cloud->pull[k];
    /* Where pairs tie, the cloud straddles the optimum, and its short steps must count as short. */
    double by_chance = 1 / cloud->mu_eff - (1 - 1 / cloud->mu_eff) / (2 * (double)pairs - 1);
    return fmax(squares, by_chance / 2);
}

/* The mean may pass a wall as far as the fold is curved. */
static void move_mean(fp_cloud *cloud, const fp_box *box) {
    for (size_t j = 0; j < box->dim; j++) {
        double slack = 3 * FP_CLOUD_MARGIN * cloud->arena->width[j];
        double low = box->low[j] - slack, high = box->high[j] + slack;
        double mean = cloud->mean[j] + cloud->reach[j] * cloud->mean_y[j];
        mean = mean > low ? mean : low;
        cloud->mean[j] = mean < high ? mean : high;
    }
}

/* Where variable j of point i was before the fold. If the best point is at a wall, the two such
 * places get their shares of the batch, or the cloud would for ever see a slope toward the wall. */
static double before_fold(const fp_run *run, const fp_cloud *cloud, size_t i, size_t j) {
    const fp_box *box = &run->box;
    double low = box->low[j], high = box->high[j], mean = cloud->mean[j];
    double margin = FP_CLOUD_MARGIN * cloud->arena->width[j];
    if (!(cloud->reach[j] > 0))
        return mean;
    double own = fp_cloud_unfold(box, cloud->arena, j, run->batch.points[i * box->stride + j]);
    double crease = mean - low < high - mean ? low - margin : high + margin;
    double image = 2 * crease - own;
    double deviation = cloud->reach[j] * sqrt(*variance(cloud, box, j));
    double odds = exp((image - own) / deviation * ((image + own) / 2 - mean) / deviation);
    double draw = fmod((double)(i + 1) * (double)(j + 1) * FP_GOLDEN_SECTION, 1);
    double best = fp_cloud_unfold(box, cloud->arena, j, cloud->arena->best[j]);
    return fabs(best - crease) < deviation && draw * (1 + odds) < 1 ? image : own;
}

/* Scales row k of y to the length of a drawn direction, and sets z to match. Returns by what factor
 * it was longer. */
static double normalise(fp_cloud *cloud, const fp_box *box, size_t k) {
    double *y = cloud->y + k * box->stride, *z = cloud->z + k * box->stride, squares = 0;
    for (size_t j = 0; j < box->dim; j++)
        z[j] = y[j] = cloud->reach[j] > 0 ? y[j] / cloud->reach[j] : 0;
    for (size_t j = 0; j < box->dim; j++) {
        const double *row = cloud->root + (cloud->full ? j * box->stride : 0);
        z[j] /= row[j];
        for (size_t i = j + 1; cloud->full && i < box->dim; i++)
            z[i] -= z[j] * row[i];
        squares += z[j] * z[j];
    }
    double length = sqrt(squares / (double)cloud->n_free);
    bool is_usable = length > 0 && length < INFINITY;
    for (size_t j = 0; j < box->dim; j++) {
        y[j] = is_usable ? y[j] / length : 0;
        z[j] = is_usable ? z[j] / length : 0;
    }
    return is_usable ? length : 0;
}

/* Makes row k of y and z the direction from `centre` to point i, and returns its length. */
static double retrace(const fp_run *run, fp_cloud *cloud, size_t k, size_t i,
                      const double *centre) {
    for (size_t j = 0; j < run->box.dim; j++)
        cloud->y[k * run->box.stride + j] = before_fold(run, cloud, i, j) - centre[j];
    return normalise(cloud, &run->box, k);
}

/* The same as weigh_pairs for points that other states of the cloud have drawn. Their steps are
 * taken from their own centre, so that the delay leaves no trace in the paths. Each row of y
 * stands for one point: first those of the worse half, which are learned here, then the others. */
static double weigh_points(const fp_run *run, fp_cloud *cloud, const size_t *order,
                           const rates *c) {
    const fp_box *box = &run->box;
    size_t half = (size_t)cloud->pairs;
    double *centre = cloud->mean_y, *lag = cloud->y + half * box->stride, typical = 0;
    for (size_t j = 0; j < box->dim; j++) {
        lag[j] = 0;
        for (size_t i = 0; i < 2 * half; i++)
            lag[j] += (before_fold(run, cloud, i, j) - cloud->mean[j]) / (2 * (double)half);
        centre[j] = cloud->mean[j] + lag[j];
    }
    double back = RETURN * FURTHEST_RETURN / fmax(normalise(cloud, box, half), FURTHEST_RETURN);
    for (size_t k = 0; k < half; k++) {
        typical += retrace(run, cloud, k, order[half + k], centre);
        cloud->stretch[k] = c->active * cloud->weights[half + k];
    }
    cloud->stretch[half] = 0;
    kernels()->learn(cloud, box, 1);
    for (size_t k = 0; k < half; k++)
        typical += cloud->length[k] = retrace(run, cloud, k, order[k], centre);
    typical /= 2 * (double)half;
    for (size_t k = 0; k < half; k++) {
        double length = typical > 0 ? fmin(LONGEST_STRAY, cloud->length[k] / typical) : 0;
        cloud->pull[k] = cloud->weights[k] * length;
        cloud->stretch[k] = c->rank_mu * cloud->weights[k] * length * length;
    }
    for (size_t j = 0; j < box->dim; j++)
        if (cloud->reach[j] > 0)
            cloud->mean[j] += back * (centre[j] - cloud->mean[j]);
    return ECHO * (1 / cloud->mu_eff - 0.5 / (double)half);
}

/* One update of the distribution. False if it has broken down. */
static bool adapt(const fp_run *run, fp_cloud *cloud, const size_t *order, bool is_mixed) {
    const fp_box *box = &run->box;
    const fp_cloud_kernels *kernel = kernels();
    size_t pairs = (size_t)cloud->pairs, stride = box->stride;
    double dim = (double)cloud->n_free;
    rates c = rates_of(cloud, dim);
    double squares = is_mixed ? weigh_points(run, cloud, order, &c) : weigh_pairs(cloud, order, &c);
    double cs = c.sigma_path, cc = c.covariance_path;
    fp_the_algebra()->combine(cloud->mean_z, cloud->z, cloud->pull, pairs, stride);
    fp_the_algebra()->combine(cloud->mean_y, cloud->y, cloud->pull, pairs, stride);
    move_mean(cloud, box);

    double expected = sqrt(dim) * (1 - 1 / (4 * dim) + 1 / (21 * dim * dim));
    double length = sqrt(kernel->extend(cloud->sigma_path, 1 - cs, cloud->mean_z,
                                        sqrt(cs * (2 - cs) / squares), stride)) /
                    expected;
    cloud->sigma *= exp(fmin(1, cs / c.damping * (length - 1)));

    /* While sigma is far too small, the steps say nothing about the shape. */
    bool steady = length < 1.4 + 2 / (dim + 1);
    kernel->extend(cloud->covariance_path, 1 - cc, cloud->mean_y,
                   steady ? sqrt(cc * (2 - cc) / squares) : 0, stride);
    fp_copy_row(box, cloud->y + pairs * stride, cloud->covariance_path);
    cloud->stretch[pairs] = c.rank_one;
    kernel->learn(cloud, box, 1 - c.rank_one - c.rank_mu + c.active);
    cloud->staleness += c.rank_one + c.rank_mu;
    if (cloud->staleness < STALE)
        return true;
    cloud->staleness = 0;
    return kernel->factor(cloud, box);
}

/* Sets mirrored points back in the order. Otherwise a wide cloud can come to rest on a wall,
 * halfway between an optimum and its image. */
static void demote_mirrored(const fp_cloud *cloud, size_t *order) {
    size_t size = 2 * (size_t)cloud->pairs;
    double total = 0;
    for (size_t i = 0; i < size; i++)
        total += cloud->mirrored[i];
    if (!(total > 0 && total < INFINITY))
        return;
    double penalty = DEMOTION * (double)size / sqrt(fmax(1, total / (double)size));
    for (size_t rank = 0; rank < size; rank++) {
        double place = (double)rank + penalty * cloud->mirrored[order[rank]];
        cloud->places[order[rank]] = (fp_score){place, 0};
    }
    fp_rank(cloud->places, size, 0, order);
}

static bool learn_from_order(const fp_run *run, fp_cloud *cloud, size_t *order, bool is_mixed) {
    if (!is_mixed)
        demote_mirrored(cloud, order);
    return !adapt(run, cloud, order, is_mixed) || set_reach(cloud, &run->box);
}

bool fp_cloud_learn(fp_run *run, fp_cloud *cloud, const fp_arena *arena, const fp_score *scores,
                    bool is_mixed) {
    fp_rank(scores, 2 * (size_t)cloud->pairs, run->tolerance, arena->order);
    return learn_from_order(run, cloud, arena->order, is_mixed);
}

bool fp_cloud_accept(fp_run *run, fp_cloud *cloud, const fp_arena *arena, const fp_score *scores) {
    size_t size = 2 * (size_t)cloud->pairs;
    size_t *order = arena->order;
    fp_rank(scores, size, run->tolerance, order);
    fp_score median = scores[order[size / 2]];
    cloud->age++;
    if (fp_better(median, cloud->best_median, run->tolerance)) {
        cloud->best_median = median;
        cloud->last_progress = cloud->age;
    }
    int64_t patience = 60 + 100 * cloud->n_free / (int64_t)size;
    if (cloud->age - cloud->last_progress > patience)
        return true;
    if (cloud->age > 3 && fp_has_settled(run, arena, scores[order[size * 3 / 4]]))
        return true;
    return learn_from_order(run, cloud, order, run->batch.is_mixed);
}
