/* A user's compiled function as an objective. */
#ifndef FP_NATIVE_H
#define FP_NATIVE_H

#include "engine/objective.h"

typedef struct {
    double (*plain)(int, double *); /* one of these two is NULL */
    double (*with_data)(int, double *, void *);
    void *data;
    size_t dim;
} fp_native;

/* `native` must outlive the result. */
fp_objective fp_native_objective(fp_native *native);

#endif
