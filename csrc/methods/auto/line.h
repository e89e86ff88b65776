/* A search for the lowest point along a ray, by parabolas. */
#ifndef FP_AUTO_LINE_H
#define FP_AUTO_LINE_H

#include "engine/run.h"

/* How far along the ray, and how much higher than at its start. */
typedef struct {
    double at, rise;
} fp_trial;

typedef struct {
    double slope; /* at the start */
    double next;  /* where to try */
    int64_t rounds;
    fp_trial before, best, after; /* `at` is negative where there is none */
} fp_line;

void fp_line_setup(fp_run *run, fp_line *line);
void fp_line_begin(fp_line *line, double slope, double first);

/* Where the i-th of `count` trials of this round goes. */
double fp_line_trial(const fp_line *line, size_t i, size_t count);
void fp_line_note(fp_line *line, fp_trial trial);

/* Ends a round. False if another is expected to add under `worth` of the gain so far. */
bool fp_line_goes_on(fp_line *line, double worth);

#endif
