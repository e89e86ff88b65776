/* Evaluation of a block of points at a time, one in each lane.
 *
 * The block is turned into columns: vector i holds coordinate i of all its points. A formula
 * then reads like its scalar definition, with no ragged ends and no sums across lanes.
 */
#ifndef FP_BLOCK_H
#define FP_BLOCK_H

#include "problems/problem.h"
#include "simd/vec_math.h"

typedef struct {
    const fp_problem *problem;
    size_t dim;
    fp_vec *x;      /* the columns, which the formula may overwrite */
    fp_vec *values; /* out: n_values of them */
    fp_vec *workspace;
    uint64_t noise_key, first_index;
} fp_block;

/* The rows of the block that starts at `first`. A short block repeats the last row. */
FP_INLINE void fp_block_rows(const fp_batch *batch, size_t dim, size_t first,
                             const double *rows[FP_LANES]) {
    for (size_t k = 0; k < FP_LANES; k++) {
        size_t row = first + k < batch->count ? first + k : batch->count - 1;
        rows[k] = batch->points + row * fp_padded(dim);
    }
}

FP_INLINE void fp_store_values(const fp_batch *batch, size_t first, const fp_vec *values,
                               size_t n_values) {
    if (n_values == 1 && first + FP_LANES <= batch->count) {
        fp_store(batch->values + first, *values);
        return;
    }
    for (size_t m = 0; m < n_values; m++) {
        double lanes[FP_LANES];
        fp_store(lanes, values[m]);
        for (size_t k = 0; k < FP_LANES && first + k < batch->count; k++)
            batch->values[(first + k) * n_values + m] = lanes[k];
    }
}

static inline void fp_each_block(const fp_problem *problem, const fp_batch *batch,
                                 void (*formula)(const fp_block *block)) {
    size_t dim = problem->objective.dim, n_values = problem->objective.n_values;
    fp_vec *x =
        (fp_vec *)((char *)batch->scratch + (0 - (uintptr_t)batch->scratch) % sizeof(fp_vec));
    fp_vec *values = x + fp_padded(dim);
    fp_block block = {problem, dim, x, values, values + n_values, batch->noise_key, 0};
    for (size_t first = 0; first < batch->count; first += FP_LANES) {
        const double *rows[FP_LANES];
        fp_block_rows(batch, dim, first, rows);
        for (size_t i = 0; i < dim; i += 4)
            fp_load_columns(rows, i, x + i);
        block.first_index = batch->first_index + first;
        formula(&block);
        fp_store_values(batch, first, values, n_values);
    }
}

#endif
