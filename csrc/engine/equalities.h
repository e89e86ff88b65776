/* Linear equalities, met by construction: proposed points move inside the box until A x = b. */
#ifndef FP_EQUALITIES_H
#define FP_EQUALITIES_H

#include "engine/constraints.h"
#include "engine/state.h"

/* As fastpso/_run/equalities.py prepares them. */
typedef struct {
    fp_matrix matrix; /* without rows if there are none */
    const double *targets, *tolerances;
    const int64_t *envelope; /* where each row's part of A A', up to the diagonal, starts */
    const double *units;     /* 1 / the largest weight of each variable; 0 if it must not move */
    double far;              /* more room than so many units counts no more */
} fp_system;

typedef struct {
    fp_system system;
    const fp_box *box;
    double *origin, *point, *pull, *change, *spread; /* of each variable */
    double *residual, *direction, *factor;
} fp_equalities;

void fp_equalities_setup(fp_equalities *equalities, fp_state *state, const fp_system *system);

/* Moves the variables of `row` that have a unit; `values` is that row as the user would get it.
 * One that is within `share` of the tolerances stays. One that cannot get there may come closer. */
void fp_equalities_meet(fp_equalities *equalities, double *row, const double *values, double share);

#endif
