#include "methods/auto/cloud.h"

/* Directions are made orthogonal within groups of at most this many. */
#define GROUP 16

/* In at least so many variables, every other group is the one before with its signs flipped. */
#define FLIPPED_FROM 8

/* Rows at right angles to each other, of length sqrt(dim). */
static void draw_group(double *z, size_t count, double dim, const fp_box *box, fp_rng *rng) {
    size_t stride = box->stride;
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0; j < stride; j += FP_LANES) {
        fp_bits is_free = fp_less(fp_load(box->low + j), fp_load(box->high + j));
        for (size_t k = 0; k < count; k++) {
            fp_vec r1, r2;
            fp_split_offset(fp_draw_bits(&stream), &r1, &r2);
            fp_store(z + k * stride + j, fp_keep(is_free, fp_sub(r1, r2)));
        }
    }
    fp_stream_close(&stream, rng);

    double inverse[GROUP], overlaps[GROUP]; /* minus one over the squared lengths */
    for (size_t k = 0; k < count; k++) {
        double *own = z + k * stride;
        for (size_t i = 0; i < k; i++)
            overlaps[i] = fp_dot(own, z + i * stride, stride) * inverse[i];
        fp_accumulate(own, 1, own, z, overlaps, k, stride, 0, stride);
        double length = fp_dot(own, own, stride);
        inverse[k] = length > 0 ? -1 / length : 0;
    }
    for (size_t k = 0; k < count; k++, z += stride) {
        fp_vec scale = fp_splat(sqrt(fabs(dim * inverse[k])));
        for (size_t j = 0; j < stride; j += FP_LANES)
            fp_store(z + j, fp_mul(scale, fp_load(z + j)));
    }
}

static void flip_group(double *z, const double *from, size_t count, size_t stride, fp_rng *rng) {
    fp_stream stream = fp_stream_open(rng);
    for (size_t j = 0; j < stride; j += FP_LANES) {
        fp_bits signs = fp_shift_left(fp_draw_bits(&stream), 63);
        for (size_t at = j; at < count * stride; at += stride)
            fp_store(z + at, fp_from_bits(fp_xor(signs, fp_to_bits(fp_load(from + at)))));
    }
    fp_stream_close(&stream, rng);
}

static void draw_directions(const fp_cloud *cloud, const fp_box *box, fp_rng *rng) {
    size_t pairs = (size_t)cloud->pairs, dim = (size_t)cloud->n_free, stride = box->stride;
    /* In very many dimensions, random directions are all but orthogonal. */
    size_t group = !cloud->full ? 1 : dim < GROUP ? dim : GROUP;
    for (size_t k = 0, number = 0; k < pairs; k += group, number++) {
        size_t count = pairs - k < group ? pairs - k : group;
        double *z = cloud->z + k * stride;
        if (number % 2 && group >= FLIPPED_FROM)
            flip_group(z, z - group * stride, count, stride, rng);
        else
            draw_group(z, count, (double)dim, box, rng);
    }
}

/* y = z R. */
static void shape(const fp_cloud *cloud, const fp_box *box) {
    size_t pairs = (size_t)cloud->pairs, stride = box->stride;
    for (size_t k = 0; !cloud->full && k < pairs; k++)
        for (size_t j = 0, at = k * stride; j < stride; j += FP_LANES, at += FP_LANES)
            fp_store(cloud->y + at, fp_mul(fp_load(cloud->z + at), fp_load(cloud->root + j)));
    /* Rows of R below a block of columns are zero there. A narrow block is cheapest first. */
    size_t end = (stride - 1) % (3 * FP_LANES) + 1;
    for (size_t j = 0; cloud->full && j < stride; j = end, end += 3 * FP_LANES) {
        size_t count = end < box->dim ? end : box->dim, k = 0;
        fp_product product = {cloud->y, 0, cloud->root, cloud->z, count, stride, 1, stride};
        for (; k + 1 < pairs; k += 4)
            fp_multiply(product, k, j, end);
        if (k < pairs)
            fp_accumulate(cloud->y + k * stride, 0, NULL, cloud->root, cloud->z + k * stride, count,
                          stride, j, end);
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
    fp_vec depth = fp_max(below, above), zone = fp_mul(margin, fp_splat(4)),
           back = bend(depth, zone);
    *mirrored = fp_add(*mirrored, fp_keep(fp_less(zone, depth), fp_splat(1)));
    return fp_clamp(fp_add(x, fp_select(fp_less(above, below), back, fp_neg(back))), low, high);
}

/* Fills one vector of each point, from column j on. Seldom does any come near a wall. */
static void spread(const fp_cloud *cloud, const fp_box *box, size_t j, double *points) {
    size_t pairs = (size_t)cloud->pairs, stride = box->stride;
    const double *y = cloud->y + j, *length = cloud->length;
    fp_vec low = fp_load(box->low + j), high = fp_load(box->high + j), longest = fp_zero();
    fp_vec mean = fp_load(cloud->mean + j), reach = fp_load(cloud->reach + j);
    fp_vec margin = fp_mul(fp_load(cloud->arena->width + j), fp_splat(FP_CLOUD_MARGIN));
    fp_vec clearance = fp_sub(fp_min(fp_sub(mean, low), fp_sub(high, mean)), margin);
    clearance = fp_select(fp_less(low, high), clearance, fp_splat(INFINITY));
    points += j;
    for (size_t k = 0; k < pairs; k++) {
        fp_vec step = fp_mul(fp_mul(fp_splat(length[k]), reach), fp_load(y + k * stride));
        longest = fp_max(longest, fp_abs(step));
        fp_store(points + 2 * k * stride, fp_clamp(fp_add(mean, step), low, high));
        fp_store(points + (2 * k + 1) * stride, fp_clamp(fp_sub(mean, step), low, high));
    }
    if (!fp_any(fp_less(clearance, longest)))
        return;
    for (size_t k = 0; k < pairs; k++) {
        fp_vec step = fp_mul(fp_mul(fp_splat(length[k]), reach), fp_load(y + k * stride));
        if (!fp_any(fp_less(clearance, fp_abs(step))))
            continue;
        for (size_t i = 2 * k; i < 2 * k + 2; i++, step = fp_neg(step)) {
            fp_vec mirrored = fp_zero();
            fp_store(points + i * stride, fold(fp_add(mean, step), low, high, margin, &mirrored));
            cloud->mirrored[i] += fp_sum(mirrored);
        }
    }
}

static void sample(const fp_cloud *cloud, const fp_box *box, fp_rng *rng, double *points) {
    draw_directions(cloud, box, rng);
    shape(cloud, box);
    memset(cloud->mirrored, 0, 2 * (size_t)cloud->pairs * sizeof(double));
    for (size_t j = 0; j < box->stride; j += FP_LANES)
        spread(cloud, box, j, points);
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
    for (size_t i = 0; i < stride; i += FP_LANES) {
        for (size_t k = 0; k < count; k++)
            fp_store(cloud->tile + k * FP_LANES,
                     fp_mul(fp_splat(cloud->stretch[k]), fp_load(cloud->y + k * stride + i)));
        fp_product product = {cloud->covariance + i * stride,
                              keep,
                              cloud->y,
                              cloud->tile,
                              count,
                              1,
                              FP_LANES,
                              stride};
        for (size_t j = i; j < stride; j += 3 * FP_LANES)
            fp_multiply(product, 0, j, stride);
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
