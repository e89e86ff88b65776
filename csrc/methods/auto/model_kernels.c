#include "methods/auto/model.h"

#define QUADRATIC 100.0 /* its weight, against the local correction's */

static void relate(const fp_model *model, size_t dim, const double *columns, size_t stride,
                   size_t i, double *row) {
    double u[FP_FULL_MATRIX_LIMIT], norm = 0;
    for (size_t j = 0; j < dim; j++) {
        u[j] = columns[j * stride + i];
        norm += u[j] * u[j];
    }
    size_t end = fp_padded(model->size);
    fp_accumulate(row, 0, NULL, model->columns, u, dim, model->stride, 0, end);
    fp_vec one = fp_splat(1);
    for (size_t k = 0; k < end; k += FP_LANES) {
        fp_vec product = fp_load(row + k),
               norms = fp_add(fp_splat(norm), fp_load(model->norms + k));
        fp_vec apart = fp_max(fp_fnma(fp_splat(2), product, norms), fp_zero());
        fp_vec local = fp_div(one, fp_add(one, apart)), quadratic = fp_square(fp_add(one, product));
        fp_store(row + k, fp_fma(fp_splat(QUADRATIC), quadratic, local));
    }
}

const fp_model_kernels FP_THIS_BUILD(fp_model_portable, fp_model_simd) = {relate};
