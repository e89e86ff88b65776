/* The space that methods search. */
#ifndef FP_BOX_H
#define FP_BOX_H

#include "simd/vec.h"

/* A point is a row of `stride` doubles: `dim` coordinates, then zeros. So are `low` and
 * `high`, which makes the padding a set of variables fixed at zero.
 *
 * Methods search an integer variable as a real one, with half a unit added at each end
 * so that every whole number has an equal share. The objective gets a rounded copy. */
typedef struct {
    size_t dim, stride;
    double *low, *high;
    bool *is_integer; /* NULL if no variable is */
    /* Integers that number a user's choices, so that neighbours are not alike. NULL if none do. */
    bool *is_unordered;
    /* How far off the start point may be: a hint, and 0 where there is none. NULL if none is. */
    double *scale;
} fp_box;

/* A limit that the user gave as infinite stands here. */
#define FP_FAR 1e300

/* Fills low and high from (low, high) pairs, which are whole for integer variables. */
void fp_box_fill(fp_box *box, const double *pairs);

/* Copies `count` rows, rounding the integer variables. */
void fp_box_round(const fp_box *box, const double *from, double *to, size_t count);

bool fp_box_contains(const fp_box *box, const double *row);

/* Whether two points differ by at most `share` of the box's width in every variable. */
bool fp_box_near(const fp_box *box, const double *a, const double *b, double share);

FP_INLINE void fp_copy_row(const fp_box *box, double *to, const double *from) {
    memmove(to, from, box->stride * sizeof *to);
}

/* The number nearest to `value` that variable j can take; its lower bound for NaN. */
FP_INLINE double fp_box_clamp(const fp_box *box, size_t j, double value) {
    value = value > box->low[j] ? value : box->low[j];
    return value < box->high[j] ? value : box->high[j];
}

#endif
