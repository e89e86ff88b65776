#include "engine/constraints.h"

double fp_linear_violation(const fp_constraint *constraint, const double *point) {
    const fp_matrix *matrix = &constraint->matrix;
    double sum = 0;
    for (size_t i = 0; i < matrix->n_rows; i++) {
        double value = 0;
        for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
            value += matrix->weights[k] * point[matrix->columns[k]];
        sum += fp_miss(constraint, i, value);
    }
    return sum;
}
