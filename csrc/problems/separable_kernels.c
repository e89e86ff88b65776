/* Sphere and Rastrigin without a rotation, straight from the rows.
 *
 * These two cost so little that storing the columns first would be a large part of their time.
 */

#include "problems/block.h"

/* Even and odd coordinates are summed apart, so that neither waits for the other. */
typedef struct {
    fp_vec squares[2], ripples[2];
} separable_sums;

/* Add `count` coordinates, from i on. The flags are constants wherever this is inlined. */
FP_INLINE void add_coordinates(separable_sums *sums, const double *const rows[FP_LANES], size_t i,
                               size_t count, const double *shift, bool shifted, bool rippled) {
    fp_vec z[4];
    fp_load_columns(rows, i, z);
    for (size_t k = 0; k < count; k++) {
        if (shifted)
            z[k] = fp_sub(z[k], fp_splat(shift[i + k]));
        sums->squares[k % 2] = fp_add_square(sums->squares[k % 2], z[k]);
        if (rippled)
            sums->ripples[k % 2] =
                fp_add_square(sums->ripples[k % 2], fp_arch(fp_off_integer(z[k])));
    }
}

FP_INLINE fp_vec total(const fp_vec sums[2]) {
    return fp_add(fp_uncushioned(sums[0]), fp_uncushioned(sums[1]));
}

FP_INLINE void sum_rows(const fp_batch *batch, size_t dim, const double *shift, bool shifted,
                        bool rippled) {
    size_t whole = dim - dim % 4;
    for (size_t first = 0; first < batch->count; first += FP_LANES) {
        const double *rows[FP_LANES];
        fp_block_rows(batch, dim, first, rows);
        separable_sums sums = {{fp_cushion(), fp_cushion()}, {fp_cushion(), fp_cushion()}};
        for (size_t i = 0; i < whole; i += 4)
            add_coordinates(&sums, rows, i, 4, shift, shifted, rippled);
        if (dim - whole == 1)
            add_coordinates(&sums, rows, whole, 1, shift, shifted, rippled);
        else if (dim - whole == 2)
            add_coordinates(&sums, rows, whole, 2, shift, shifted, rippled);
        else if (dim - whole == 3)
            add_coordinates(&sums, rows, whole, 3, shift, shifted, rippled);
        fp_vec value = total(sums.squares);
        if (rippled) /* fp_min makes 1e300 of the NaN that an infinite coordinate may give */
            value = fp_add_times(value, fp_min(total(sums.ripples), fp_splat(1e300)), 20);
        fp_store_values(batch, first, &value, 1);
    }
}

/* The data is the shift, or NULL. */
FP_INLINE void separable(const fp_problem *problem, const fp_batch *batch, bool rippled) {
    if (problem->data)
        sum_rows(batch, problem->objective.dim, problem->data, true, rippled);
    else
        sum_rows(batch, problem->objective.dim, NULL, false, rippled);
}

static void plain_sphere(const fp_problem *problem, const fp_batch *batch) {
    separable(problem, batch, false);
}

static void plain_rastrigin(const fp_problem *problem, const fp_batch *batch) {
    separable(problem, batch, true);
}

const fp_formula FP_THIS_WIDE_BUILD(fp_separable_portable, fp_separable_simd,
                                    fp_separable_avx512)[] = {
    {"sphere", plain_sphere},
    {"rastrigin", plain_rastrigin},
    {NULL, NULL},
};
