#include "methods/auto/cloud.h"

/* Directions are made orthogonal within groups of at most this many. */
#define GROUP 16

/* A direction of length sqrt(dim), at right angles to the `earlier` rows before it. */
static void draw_direction(double *z, size_t earlier, double dim, const fp_box *box, fp_rng *rng) {
    size_t stride = box->stride;
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0; j < stride; j += FP_LANES) {
        fp_vec r1, r2;
        fp_draw_two(&stream, &r1, &r2);
        fp_bits is_free = fp_less(fp_load(box->low + j), fp_load(box->high + j));
        fp_store(z + j, fp_keep(is_free, fp_sub(r1, r2)));
    }
    fp_stream_close(&stream, rng);

    const double *group = z - earlier * stride;
    double overlaps[GROUP];
    for (size_t k = 0; k < earlier; k++)
        overlaps[k] = fp_dot(z, group + k * stride, stride) * (-1 / dim);
    fp_accumulate(z, 1, z, group, overlaps, earlier, stride, 0, stride);
    double length = fp_dot(z, z, stride);
    fp_accumulate(z, length > 0 ? sqrt(dim / length) : 0, z, NULL, NULL, 0, stride, 0, stride);
}

static void shape(const fp_cloud *cloud, const fp_box *box, const double *z, double *y) {
    size_t stride = box->stride;
    if (!cloud->full) {
        for (size_t j = 0; j < stride; j += FP_LANES)
            fp_store(y + j, fp_mul(fp_load(z + j), fp_load(cloud->root + j)));
        return;
    }
    /* Rows of R below a block of columns are zero there. */
    for (size_t j = 0; j < stride; j += 4 * FP_LANES) {
        size_t end = j + 4 * FP_LANES < stride ? j + 4 * FP_LANES : stride;
        fp_accumulate(y, 0, NULL, cloud->root, z, end < box->dim ? end : box->dim, stride, j, end);
    }
}

/* What a point `depth` past the start of a wall's zone is moved back by: a parabola that
 * touches the wall, and beyond it a mirror. An optimum on the wall thus looks smooth. */
FP_INLINE fp_vec bend(fp_vec depth, fp_vec zone) {
    depth = fp_max(depth, fp_zero());
    fp_vec curved = fp_min(depth, zone), beyond = fp_sub(depth, curved);
    fp_vec share = fp_min(fp_div(curved, zone), fp_splat(1));
    return fp_add(fp_mul(curved, share), fp_add(beyond, beyond));
}

FP_INLINE fp_vec fold(fp_vec x, fp_vec low, fp_vec high, fp_vec margin, fp_vec *mirrored) {
    fp_vec below = fp_sub(fp_add(low, margin), x), above = fp_sub(x, fp_sub(high, margin));
    fp_vec depth = fp_max(below, above);
    if (fp_any(fp_less(fp_zero(), depth))) {
        fp_vec zone = fp_mul(margin, fp_splat(4)), back = bend(depth, zone);
        *mirrored = fp_add(*mirrored, fp_keep(fp_less(zone, depth), fp_splat(1)));
        x = fp_add(x, fp_select(fp_less(above, below), back, fp_neg(back)));
    }
    return fp_clamp(x, low, high);
}

static void sample(const fp_cloud *cloud, const fp_box *box, fp_rng *rng, double *points) {
    size_t stride = box->stride, group = cloud->n_free < GROUP ? (size_t)cloud->n_free : GROUP;
    if (!cloud->full)
        group = 1; /* in so many dimensions, random directions are all but orthogonal */
    for (size_t k = 0; k < (size_t)cloud->pairs; k++, points += 2 * stride) {
        double *z = cloud->z + k * stride, *y = cloud->y + k * stride;
        draw_direction(z, k % group, (double)cloud->n_free, box, rng);
        shape(cloud, box, z, y);
        fp_vec length = fp_splat(cloud->length[k]), mirrored[2] = {fp_zero(), fp_zero()};
        for (size_t j = 0; j < stride; j += FP_LANES) {
            fp_vec low = fp_load(box->low + j), high = fp_load(box->high + j);
            fp_vec margin = fp_mul(fp_load(cloud->arena->width + j), fp_splat(FP_CLOUD_MARGIN));
            fp_vec mean = fp_load(cloud->mean + j);
            fp_vec step = fp_mul(fp_mul(length, fp_load(cloud->reach + j)), fp_load(y + j));
            fp_store(points + j, fold(fp_add(mean, step), low, high, margin, &mirrored[0]));
            fp_store(points + stride + j,
                     fold(fp_sub(mean, step), low, high, margin, &mirrored[1]));
        }
        cloud->mirrored[2 * k] = fp_sum(mirrored[0]);
        cloud->mirrored[2 * k + 1] = fp_sum(mirrored[1]);
    }
}

static double extend(double *path, double keep, const double *step, double gain, size_t stride) {
    fp_accumulate(path, keep, path, step, &gain, 1, stride, 0, stride);
    return fp_dot(path, path, stride);
}

static void learn_diagonal(const fp_cloud *cloud, size_t count, size_t stride, double keep) {
    for (size_t j = 0; j < stride; j += FP_LANES) {
        fp_vec old = fp_load(cloud->covariance + j), sum = fp_mul(fp_splat(keep), old);
        for (size_t k = 0; k < count; k++) {
            fp_vec y = fp_load(cloud->y + k * stride + j);
            sum = fp_add(sum, fp_mul(fp_splat(cloud->stretch[k]), fp_square(y)));
        }
        fp_store(cloud->covariance + j, fp_max(sum, fp_mul(old, fp_splat(0.5))));
    }
}

static void learn(const fp_cloud *cloud, const fp_box *box, double keep) {
    size_t stride = box->stride, count = (size_t)cloud->pairs + 1;
    if (!cloud->full) {
        learn_diagonal(cloud, count, stride, keep);
        return;
    }
    double *weights = cloud->pull;
    for (size_t i = 0; i < box->dim; i++) {
        double *row = cloud->covariance + i * stride;
        for (size_t k = 0; k < count; k++)
            weights[k] = cloud->stretch[k] * cloud->y[k * stride + i];
        fp_accumulate(row, keep, row, cloud->y, weights, count, stride, fp_vector_start(i), stride);
    }
}

static bool factor(const fp_cloud *cloud, const fp_box *box) {
    size_t stride = box->stride;
    if (!cloud->full) {
        for (size_t j = 0; j < stride; j += FP_LANES)
            fp_store(cloud->root + j, fp_sqrt(fp_load(cloud->covariance + j)));
        return true;
    }
    return fp_the_algebra()->factor(cloud->root, cloud->covariance, box->dim, stride,
                                    cloud->mean_z);
}

const fp_cloud_kernels FP_THIS_BUILD(fp_cloud_portable, fp_cloud_simd) = {sample, extend, learn,
                                                                          factor};
