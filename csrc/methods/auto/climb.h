/* The subswarm of mutants that walks from whole number to whole number. */
#ifndef FP_AUTO_CLIMB_H
#define FP_AUTO_CLIMB_H

#include "methods/auto/lattice.h"

typedef struct {
    double *x;
    fp_score score;
} fp_foothold;

typedef struct {
    fp_foothold parent;
    fp_foothold way_out; /* the least bad mutant since the parent moved */
    fp_foothold summit;  /* the best point of this climb */
    double *child;       /* all the changes that gained in the last batch */
    double *due;         /* per variable: its place in the queue */
    /* In evaluations: since the climb began, since the parent moved, and since other whole numbers
     * gave a better summit. */
    double length, stuck, stalled;
    double detours;         /* steps downhill since the parent was the summit */
    double *tried, *gained; /* fading counts, for one change and for several */
} fp_climb;

void fp_climb_setup(fp_run *run, fp_climb *climb);

/* Real variables stay as they are in `from`, unless `with_reals`. */
void fp_climb_begin(fp_run *run, fp_climb *climb, const double *from, fp_score score,
                    bool with_reals);
void fp_climb_propose(fp_run *run, fp_climb *climb, fp_lattice *lattice, double *points,
                      size_t count);
void fp_climb_accept(fp_run *run, fp_climb *climb, const fp_score *scores);

#endif
