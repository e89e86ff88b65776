/* How points are ranked. */
#ifndef FP_SCORE_H
#define FP_SCORE_H

#include "simd/vec.h"

/* Neither member is ever NaN. A point whose value is NaN or +inf has +inf in both. */
typedef struct {
    double value;
    double violation;
} fp_score;

#define FP_WORST_SCORE ((fp_score){INFINITY, INFINITY})

/* Whether `a` strictly beats `b`: by violation, then by value. Violations up to
 * `tolerance` count as none. */
FP_INLINE bool fp_better(fp_score a, fp_score b, double tolerance) {
    double excess_a = a.violation > tolerance ? a.violation : tolerance;
    double excess_b = b.violation > tolerance ? b.violation : tolerance;
    return (excess_a < excess_b) | ((excess_a <= excess_b) & (a.value < b.value));
}

/* The value as the papers' formulas see it: +inf for an infeasible point. */
FP_INLINE double fp_raw_value(fp_score score, double tolerance) {
    return score.violation <= tolerance ? score.value : INFINITY;
}

/* The index of the best of `count` >= 1 scores; the first of equals. */
size_t fp_best_of(const fp_score *scores, size_t count, double tolerance);

/* The mean of the finite raw values, or NaN if there is none. */
double fp_mean_value(const fp_score *scores, size_t count, double tolerance);

/* best / mean for positive values, extended to any sign. It is in [0, 1], and 1 when
 * both are zero or either is not finite. */
double fp_closeness(double best, double mean);

#endif
