#include "engine/constraints.h"

#include <math.h>

static double miss(const fp_constraint *constraint, size_t i, double value) {
    size_t k = constraint->n_limits > 1 ? i : 0;
    double low = constraint->low[k], high = constraint->high[k];
    if (low <= value && value <= high)
        return 0;
    if (isnan(value))
        return INFINITY;
    double excess =
        (value < low ? low - value : value - high) - (low == high ? constraint->eq_tol : 0);
    return excess > 0 ? excess : 0;
}

double fp_violation(const fp_constraint *constraint, const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += miss(constraint, i, values[i]);
    return sum;
}

double fp_linear_violation(const fp_constraint *constraint, const double *point) {
    const fp_matrix *matrix = &constraint->matrix;
    double sum = 0;
    for (size_t i = 0; i < matrix->n_rows; i++) {
        double value = 0;
        for (int64_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
            value += matrix->weights[k] * point[matrix->columns[k]];
        sum += miss(constraint, i, value);
    }
    return sum;
}
