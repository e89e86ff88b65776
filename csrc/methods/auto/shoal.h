/* The subswarm of particles that remember their best points. */
#ifndef FP_AUTO_SHOAL_H
#define FP_AUTO_SHOAL_H

#include "methods/auto/arena.h"
#include "simd/dispatch.h"

#define FP_SHOAL_LEAST 4
#define FP_SHOAL_MEMORY 6

typedef enum { FP_DIFFERENTIAL, FP_ONE_GENE, FP_STRATEGY_COUNT } fp_strategy;

typedef struct {
    int64_t size, first_size, archived, age;
    double first_share, last_share; /* of the run's budget: the span of this turn */
    double *p, *archive;
    fp_score *p_score;
    int64_t *strategy;    /* per particle: what made its pending point, */
    double *factor, *mix; /* and with which F and CR */
    double *good_factors, *good_mixes;
    double *earned, *spent; /* per strategy, fading */
} fp_shoal;

void fp_shoal_setup(fp_run *run, fp_shoal *shoal);

/* The shoal shrinks from `size` to FP_SHOAL_LEAST by the time `last_share` is spent. */
void fp_shoal_begin(fp_run *run, fp_shoal *shoal, size_t size, double last_share);
size_t fp_shoal_propose(fp_run *run, fp_shoal *shoal, const fp_arena *arena);
bool fp_shoal_accept(fp_run *run, fp_shoal *shoal, const fp_arena *arena, const fp_score *scores);

/* x = p + factor (leader - p + a - b) in coordinate `forced` and a share `mix` of the
 * others, and p elsewhere. A coordinate that would leave the box goes halfway to the wall. */
typedef struct {
    double *x;
    const double *p, *leader, *a, *b;
    double factor, mix;
    size_t forced;
} fp_shoal_move;

typedef struct {
    void (*move)(const fp_shoal_move *move, const fp_box *box, fp_rng *rng);
} fp_shoal_kernels;

extern const fp_shoal_kernels fp_shoal_portable, fp_shoal_simd;

#endif
