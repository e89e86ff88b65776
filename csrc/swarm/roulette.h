/* A roulette wheel whose slots grow with their gain per evaluation. */
#ifndef FP_ROULETTE_H
#define FP_ROULETTE_H

#include "engine/run.h"

#define FP_MAX_SLOTS 64

typedef struct {
    size_t count;
    double floor;             /* no chance falls below it; at most 1 / count */
    double eta[FP_MAX_SLOTS]; /* the chances */
    double *gain, *cost;      /* per slot, since the last adjustment */
} fp_roulette;

/* Starts with equal chances. With several slots, traces them as eta, eta_1, eta_2 and so on. */
void fp_roulette_setup(fp_run *run, fp_roulette *wheel, size_t count, double floor);

size_t fp_roulette_spin(fp_run *run, const fp_roulette *wheel);

/* Makes the chances proportional to gain / cost, as far as the floor allows, and clears both.
 * Without any gain they become equal again: the slot that last gained may be the one that is stuck.
 */
void fp_roulette_adjust(fp_roulette *wheel);

#endif
