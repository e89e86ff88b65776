/* From the coordinates that methods search to the values that the user declared. */
#ifndef FP_VARIABLES_H
#define FP_VARIABLES_H

#include "engine/box.h"

/* A row of the table that fastpso/_inputs/space.py makes, which is why all are doubles. */
typedef struct {
    double low, high; /* of the value */
    double is_log;    /* then the coordinate is the value's logarithm */
    /* With a step, value number k is (first + k step) / divisor, which keeps decimals exact.
     * The coordinate is k, unless it is a logarithm. */
    double first, step, divisor;
    double levels; /* how many values there are; +inf for a continuum */
    /* A run of `extra` numbers. For a choice, its values. For a logarithm, sorted pairs of a
     * coordinate and the user's own value, where exp(log(x)) would not give x back. */
    double extra_start, extra_count;
} fp_variable;

typedef struct {
    const fp_variable *each; /* NULL if coordinates are values */
    const double *extra;
} fp_variables;

/* Turns `count` rounded rows into values. `from` may be `to`. */
void fp_variables_decode(const fp_variables *variables, const fp_box *box, const double *from,
                         double *to, size_t count);

/* How many values variable j can take, and the coordinate of value number k. */
double fp_variable_levels(const fp_variables *variables, const fp_box *box, size_t j);
double fp_variable_at_level(const fp_variables *variables, const fp_box *box, size_t j, double k);

#endif
