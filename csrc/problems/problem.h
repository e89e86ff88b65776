/* A built-in problem: a named formula and its data, presented as an fp_objective.
 *
 * To add formulas, export a table of them from a *_kernels.c file and list it in problem.c.
 */
#ifndef FP_PROBLEM_H
#define FP_PROBLEM_H

#include <stdbool.h>

#include "engine/objective.h"
#include "simd/dispatch.h"

typedef struct fp_problem fp_problem;

/* A table of these ends with a NULL name. */
typedef struct {
    const char *name;
    void (*evaluate)(const fp_problem *problem, const fp_batch *batch);
} fp_formula;

struct fp_problem {
    fp_objective objective;
    const fp_formula *builds[FP_AVX512 + 1];
    const void *data; /* borrowed; its layout is the formula's own */
    bool costly;      /* beside what a method spends on a point */
};

/* Returns false if no formula has that name. `workspace` counts the vectors that the formula
 * needs besides a block's columns and values, and `cost` is about its nanoseconds per point. */
bool fp_problem_init(fp_problem *problem, const char *name, size_t dim, size_t n_values,
                     const void *data, size_t workspace, double cost);

#endif
