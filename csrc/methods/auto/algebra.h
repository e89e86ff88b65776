/* Linear algebra on padded rows, for the subswarms that learn a shape. */
#ifndef FP_AUTO_ALGEBRA_H
#define FP_AUTO_ALGEBRA_H

#include "engine/box.h"
#include "simd/dispatch.h"
#include "simd/vec.h"

/* Above this many variables no square matrix is kept. */
#define FP_FULL_MATRIX_LIMIT 100

typedef struct {
    double (*dot)(const double *a, const double *b, size_t stride);

    /* to += weight row. */
    void (*add)(double *to, double weight, const double *row, size_t stride);

    /* sum = the rows, weighted. */
    void (*combine)(double *sum, const double *rows, const double *weights, size_t count,
                    size_t stride);

    /* The upper triangle R with R'R = `matrix`, in `count` rows. Both are read and written from
     * the vector that holds the diagonal on, and may be the same. Columns past `count` come out
     * multiplied by the inverse of R'. `work` has room for `count` numbers. False if the matrix
     * is not positive definite. */
    bool (*factor)(double *root, const double *matrix, size_t count, size_t stride, double *work);

    /* to = x + length way, stopped at the walls. Returns whether any stopped it. */
    bool (*place)(const fp_box *box, double *to, const double *x, double length, const double *way);

    /* For each of `count` numbers, how many are less. Both arrays are padded to 16 numbers. */
    void (*count_less)(const double *numbers, size_t count, uint64_t *less);
} fp_algebra;

extern const fp_algebra fp_algebra_portable, fp_algebra_simd;

static inline const fp_algebra *fp_the_algebra(void) {
    return FP_CHOOSE(fp_algebra_portable, fp_algebra_simd);
}

/* The rest is for *_kernels.c files. */

FP_INLINE size_t fp_vector_start(size_t j) { return j / FP_LANES * FP_LANES; }

FP_INLINE double fp_dot(const double *a, const double *b, size_t stride) {
    fp_vec sum = fp_zero();
    for (size_t j = 0; j < stride; j += FP_LANES)
        sum = fp_fma(fp_load(a + j), fp_load(b + j), sum);
    return fp_sum(sum);
}

FP_INLINE void fp_accumulate_block(double *to, double keep, const double *from, const double *rows,
                                   const double *weights, size_t count, size_t stride, size_t j,
                                   size_t vectors) {
    fp_vec sums[4];
    for (size_t v = 0; v < vectors; v++)
        sums[v] = from ? fp_mul(fp_splat(keep), fp_load(from + j + v * FP_LANES)) : fp_zero();
    for (size_t k = 0; k < count; k++)
        for (size_t v = 0; v < vectors; v++)
            sums[v] = fp_fma(fp_splat(weights[k]), fp_load(rows + k * stride + j + v * FP_LANES),
                             sums[v]);
    for (size_t v = 0; v < vectors; v++)
        fp_store(to + j + v * FP_LANES, sums[v]);
}

/* to = keep from + the weighted rows, in columns `first` to `end`. `from` may be `to`, or NULL.
 * Several vectors at a time, so that the additions do not wait for each other. */
FP_INLINE void fp_accumulate(double *to, double keep, const double *from, const double *rows,
                             const double *weights, size_t count, size_t stride, size_t first,
                             size_t end) {
    size_t j = first;
    for (; j + 4 * FP_LANES <= end; j += 4 * FP_LANES)
        fp_accumulate_block(to, keep, from, rows, weights, count, stride, j, 4);
    if (end - j == 3 * FP_LANES)
        fp_accumulate_block(to, keep, from, rows, weights, count, stride, j, 3);
    else if (end - j == 2 * FP_LANES)
        fp_accumulate_block(to, keep, from, rows, weights, count, stride, j, 2);
    else if (end - j == FP_LANES)
        fp_accumulate_block(to, keep, from, rows, weights, count, stride, j, 1);
}

/* A product of matrices: row i of `to` is `keep` times itself, plus the `count` rows, each weighted
 * by weights[i * per_output + k * per_row]. */
typedef struct {
    double *to, keep;
    const double *rows, *weights;
    size_t count, per_output, per_row, stride;
} fp_product;

FP_INLINE void fp_multiply_tile(fp_product p, size_t i, size_t j, size_t vectors) {
    fp_vec sums[4][3];
    double *to = p.to + i * p.stride + j;
    for (size_t o = 0; o < 4; o++)
        for (size_t v = 0; v < vectors; v++)
            sums[o][v] = p.keep == 0
                             ? fp_zero()
                             : fp_mul(fp_splat(p.keep), fp_load(to + o * p.stride + v * FP_LANES));
    const double *row = p.rows + j, *weights = p.weights + i * p.per_output;
    for (size_t k = 0; k < p.count; k++, row += p.stride, weights += p.per_row)
        for (size_t o = 0; o < 4; o++)
            for (size_t v = 0; v < vectors; v++)
                sums[o][v] = fp_fma(fp_splat(weights[o * p.per_output]),
                                    fp_load(row + v * FP_LANES), sums[o][v]);
    for (size_t o = 0; o < 4; o++)
        for (size_t v = 0; v < vectors; v++)
            fp_store(to + o * p.stride + v * FP_LANES, sums[o][v]);
}

/* Four rows from i on, in up to three vectors from column j on. They stay in registers. */
FP_INLINE void fp_multiply(fp_product p, size_t i, size_t j, size_t end) {
    if (end - j >= 3 * FP_LANES)
        fp_multiply_tile(p, i, j, 3);
    else if (end - j == 2 * FP_LANES)
        fp_multiply_tile(p, i, j, 2);
    else
        fp_multiply_tile(p, i, j, 1);
}

#endif
