/* The subswarm that is drawn afresh each iteration, from a distribution that it learns. */
#ifndef FP_AUTO_CLOUD_H
#define FP_AUTO_CLOUD_H

#include "methods/auto/algebra.h"
#include "methods/auto/arena.h"

/* The zone at each wall in which points are bent back, as a share of the frame's width. */
#define FP_CLOUD_MARGIN 0.003

/* Pair k is mean +- length_k reach y_k, folded into the box, where y_k = z_k R and C = R'R.
 * z, y, C and sigma are in units of the frame's width. */
typedef struct {
    bool full;
    const fp_arena *arena;
    int64_t pairs, age, last_progress;
    int64_t n_free; /* variables that are not fixed, but at least 1; z is zero in the others */
    fp_score best_median;
    double sigma, mu_eff;
    double staleness; /* the share of C that R does not know */
    double *weights;  /* by rank: the better half's sum to 1, the worse half's to -1 */
    double *mean, *reach;
    double *z, *y, *length;
    double *mirrored; /* per point: in how many variables it was folded back from far outside */
    fp_score *places; /* scratch */
    double *sigma_path, *covariance_path;
    /* C and R: upper triangles, each row from the vector that holds its diagonal on.
     * If not `full`, one row with the diagonal. */
    double *covariance, *root;
    double *pull, *stretch;  /* scratch: each pair's weight in the mean, and in C */
    double *tile;            /* scratch: the latter, times four columns of y */
    double *mean_z, *mean_y; /* scratch rows */
} fp_cloud;

/* The inverse of the fold, for variable j of a point. */
FP_INLINE double fp_cloud_unfold(const fp_box *box, const fp_arena *arena, size_t j, double x) {
    double low = box->low[j], high = box->high[j], margin = FP_CLOUD_MARGIN * arena->width[j];
    if (x - low < margin && x >= low)
        return low + margin * (2 * sqrt((x - low) / margin) - 1);
    if (high - x < margin && x <= high)
        return high - margin * (2 * sqrt((high - x) / margin) - 1);
    return x;
}

void fp_cloud_setup(fp_run *run, fp_cloud *cloud, const fp_arena *arena);

/* `size` is from 4 to run->max_batch, and is rounded down to an even number. */
void fp_cloud_begin(fp_run *run, fp_cloud *cloud, const double *centre, double sigma, size_t size);
size_t fp_cloud_propose(fp_run *run, fp_cloud *cloud, const fp_arena *arena);
bool fp_cloud_accept(fp_run *run, fp_cloud *cloud, const fp_arena *arena, const fp_score *scores);

/* Between batches: another size, with all that it has learned. */
void fp_cloud_resize(fp_cloud *cloud, size_t size);
/* What `accept` does unless the cloud has stalled. True if it is resolved, or has broken down.
 * If `is_mixed`, the scores are those of the run's batch, whoever drew its points. */
bool fp_cloud_learn(fp_run *run, fp_cloud *cloud, const fp_arena *arena, const fp_score *scores,
                    bool is_mixed);

typedef struct {
    /* Fills z, y and two rows of `points` per pair. */
    void (*sample)(const fp_cloud *cloud, const fp_box *box, fp_rng *rng, double *points);

    /* path = keep path + gain step. Returns its squared length. */
    double (*extend)(double *path, double keep, const double *step, double gain, size_t stride);

    /* C = keep C + the sum of stretch_k y_k' y_k, over the pairs and one more row. */
    void (*learn)(const fp_cloud *cloud, const fp_box *box, double keep);

    /* R from C. False if C is not positive definite. */
    bool (*factor)(const fp_cloud *cloud, const fp_box *box);
} fp_cloud_kernels;

extern const fp_cloud_kernels fp_cloud_portable, fp_cloud_simd;

#endif
