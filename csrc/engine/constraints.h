/* Constraints, and by how much a point misses them. */
#ifndef FP_CONSTRAINTS_H
#define FP_CONSTRAINTS_H

#include "engine/objective.h"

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

/* The sum of the amounts by which `count` values miss the limits. NaN misses by +inf. */
double fp_violation(const fp_constraint *constraint, const double *values, size_t count);

double fp_linear_violation(const fp_constraint *constraint, const double *point);

#endif
