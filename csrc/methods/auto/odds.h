/* The odds of each value of each unordered choice, learned from ranks: population-based
 * incremental learning (Baluja 1994). They stand in for a cloud's numbers in those variables. */
#ifndef FP_AUTO_ODDS_H
#define FP_AUTO_ODDS_H

#include "engine/run.h"

typedef struct {
    double *table; /* the choices' odds, one after another */
} fp_odds;

void fp_odds_setup(fp_run *run, fp_odds *odds);

/* The smaller `sigma` is, the more the choices of `centre` are favoured. */
void fp_odds_begin(const fp_run *run, fp_odds *odds, const double *centre, double sigma);

/* These overwrite the choices of rows. */
void fp_odds_draw(fp_run *run, const fp_odds *odds, double *points, size_t count);
void fp_odds_favourites(const fp_box *box, const fp_odds *odds, double *x);

/* From the first `count` rows of the batch in `order`, whose weights sum to 1. */
void fp_odds_learn(const fp_run *run, fp_odds *odds, const size_t *order, const double *weights,
                   size_t count);

#endif
