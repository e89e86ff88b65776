/* The nearest neighbours of every point in a set. */
#ifndef FP_NEAREST_H
#define FP_NEAREST_H

#include "engine/box.h"

typedef struct {
    double key;
    size_t row;
} fp_keyed_row;

typedef struct {
    const fp_box *box;
    const double *points; /* `count` rows without NaN */
    size_t count;
    size_t k;              /* from 1 to count - 1 */
    double norm;           /* Minkowski's p, from 1 to infinity */
    fp_keyed_row *scratch; /* count + k */
} fp_nearest_query;

/* Lists, for each point in turn, the k other rows that are nearest to it, in no special order. */
void fp_find_nearest(const fp_nearest_query *query, int64_t *found);

#endif
