/* A Gaussian process that picks the points of a short run, over variables of any kind. */
#ifndef FP_AUTO_KRIGING_H
#define FP_AUTO_KRIGING_H

#include "methods/auto/lattice.h"

#define FP_KRIGING_MOST_VARIABLES 24

typedef struct {
    int64_t count;
    double *x;
    fp_score *scores;
    double *settings; /* logarithms: each variable's weight, then the nugget and the warp */
    /* Scratch, which holds the fitted model while a batch is proposed. */
    size_t rows; /* of `root`: the points, and then those of the batch */
    double *weights, *root, *values, *excess, *trial;
    const double *widths; /* of the frame */
    size_t *order;
    double deviation, excess_deviation, excess_mean, best_value;
} fp_kriging;

void fp_kriging_setup(fp_run *run, fp_kriging *model);
void fp_kriging_propose(fp_run *run, fp_kriging *model, fp_lattice *lattice, double *points,
                        size_t count);
void fp_kriging_note(fp_run *run, fp_kriging *model, const double *x, fp_score score);

#endif
