/* A cloud that stays wide enough to see through noise, and the mean of its centres. */
#ifndef FP_AUTO_HAZE_H
#define FP_AUTO_HAZE_H

#include "methods/auto/cloud.h"
#include "methods/auto/odds.h"

#define FP_HAZE_LEAST 6

typedef struct {
    fp_arena arena;
    fp_cloud cloud;
    fp_odds odds;
    double least_size, size; /* the size grows past what a batch can hold */
    double success;          /* the share of recent points that beat the centre */
    double drowned;          /* and that differed from it by less than two of its copies did */
    double window;           /* evaluations behind the estimate */
    double leniency;         /* the violation that its ranks overlook */
    double *centre, *estimate;
    double *haven; /* a recent point that was feasible and did not fail */
    int64_t is_resolved;
} fp_haze;

void fp_haze_setup(fp_run *run, fp_haze *haze);
void fp_haze_begin(fp_run *run, fp_haze *haze, const double *centre, double sigma);

/* Fills haze->arena.points: the cloud, then copies of its centre. Smaller if `room` is. */
size_t fp_haze_propose(fp_run *run, fp_haze *haze, double room);
void fp_haze_accept(fp_run *run, fp_haze *haze, const fp_score *scores);

#endif
