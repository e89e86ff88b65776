/* Constraints, and by how much a point misses them. */
#ifndef FP_CONSTRAINTS_H
#define FP_CONSTRAINTS_H

#include "engine/objective.h"
#include "simd/vec.h"

/* Compressed sparse rows: row i has the weights and columns from starts[i] up to starts[i + 1]. */
typedef struct {
    size_t n_rows;
    const int64_t *starts, *columns;
    const double *weights;
} fp_matrix;

/* low <= function(x) <= high, or the same for matrix x. Equal limits hold to eq_tol. */
typedef struct {
    const fp_objective *function; /* NULL if it is linear */
    fp_matrix matrix;
    const double *low, *high;
    size_t n_limits; /* one for each value, or 1 for them all */
    double eq_tol;
    bool guards; /* it comes first, and nothing else is called where it does not hold */
} fp_constraint;

/* The amount by which value i misses its limits. NaN misses by +inf. Near an optimum a branch on
 * that would be mispredicted half the time. */
FP_INLINE double fp_miss(const fp_constraint *constraint, size_t i, double value) {
    size_t k = constraint->n_limits > 1 ? i : 0;
    double low = constraint->low[k], high = constraint->high[k];
    double slack = low == high ? constraint->eq_tol : 0;
    double under = low - value - slack, over = value - high - slack;
    under = under > 0 ? under : 0; /* also where both are infinite */
    over = over > 0 ? over : 0;
    return isnan(value) ? INFINITY : under + over;
}

FP_INLINE double fp_violation(const fp_constraint *constraint, const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fp_miss(constraint, i, values[i]);
    return sum;
}

double fp_linear_violation(const fp_constraint *constraint, const double *point);

#endif
