#include "methods/auto/algebra.h"

static double dot(const double *a, const double *b, size_t stride) { return fp_dot(a, b, stride); }

static void add(double *to, double weight, const double *row, size_t stride) {
    for (size_t j = 0; j < stride; j += FP_LANES)
        fp_store(to + j, fp_fma(fp_splat(weight), fp_load(row + j), fp_load(to + j)));
}

static void combine(double *sum, const double *rows, const double *weights, size_t count,
                    size_t stride) {
    fp_accumulate(sum, 0, NULL, rows, weights, count, stride, 0, stride);
}

/* Cholesky, by rows. */
static bool factor(double *root, const double *matrix, size_t count, size_t stride, double *work) {
    for (size_t i = 0; i < count; i++) {
        double *row = root + i * stride;
        size_t first = fp_vector_start(i);
        for (size_t k = 0; k < i; k++)
            work[k] = -root[k * stride + i];
        fp_accumulate(row, 1, matrix + i * stride, root, work, i, stride, first, stride);
        if (!(row[i] > 0))
            return false;
        fp_vec scale = fp_splat(1 / sqrt(row[i]));
        fp_bits left_of_diagonal = fp_first_lanes(i - first);
        fp_store(row + first,
                 fp_select(left_of_diagonal, fp_zero(), fp_mul(scale, fp_load(row + first))));
        for (size_t j = first + FP_LANES; j < stride; j += FP_LANES)
            fp_store(row + j, fp_mul(scale, fp_load(row + j)));
    }
    return true;
}

static bool place(const fp_box *box, double *to, const double *x, double length,
                  const double *way) {
    fp_bits stopped = fp_splat_bits(0);
    for (size_t j = 0, stride = box->stride; j < stride; j += FP_LANES) {
        fp_vec wanted = fp_fma(fp_splat(length), fp_load(way + j), fp_load(x + j));
        fp_vec reached = fp_clamp(wanted, fp_load(box->low + j), fp_load(box->high + j));
        stopped = fp_or(stopped, fp_differs(wanted, reached));
        fp_store(to + j, reached);
    }
    return fp_any(stopped);
}

static void count_less(const double *numbers, size_t count, uint64_t *less) {
    for (size_t i = 0; i < count; i += 4 * FP_LANES) {
        fp_bits sums[4];
        fp_vec own[4];
        for (size_t v = 0; v < 4; v++) {
            sums[v] = fp_splat_bits(0);
            own[v] = fp_load(numbers + i + v * FP_LANES);
        }
        for (size_t k = 0; k < count; k++)
            for (size_t v = 0; v < 4; v++) /* a mask is -1 */
                sums[v] = fp_sub_bits(sums[v], fp_less(fp_splat(numbers[k]), own[v]));
        for (size_t v = 0; v < 4; v++)
            fp_store_bits(less + i + v * FP_LANES, sums[v]);
    }
}

const fp_algebra FP_THIS_BUILD(fp_algebra_portable, fp_algebra_simd) = {dot,    add,   combine,
                                                                        factor, place, count_less};
