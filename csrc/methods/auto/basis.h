/* What a descent knows of the curvature: a direction per variable, chosen so that the function
 * is about as curved along each, and a step along one leaves the slopes along the others alone.
 * Slopes and steps are rows with a number per direction. */
#ifndef FP_AUTO_BASIS_H
#define FP_AUTO_BASIS_H

#include "methods/auto/arena.h"

/* The direction of a variable at a wall is its axis, and no other direction moves it. */
typedef enum { FP_FREE, FP_AT_WALL, FP_HELD } fp_freedom;

typedef struct {
    bool full;        /* if not, the directions stay on the axes, and recent steps correct them */
    double curvature; /* along any direction */
    double *axes;     /* the length of a variable's direction while that is its axis */
    double *rows;     /* if `full`: the directions */
    int64_t *freedom;
    int64_t n_pairs;         /* if not: how many steps there have been, */
    double *steps, *changes; /* and the last of them, with what each did to the slopes */
    double *work;            /* scratch row */
} fp_basis;

void fp_basis_setup(fp_run *run, fp_basis *basis);

/* Starts from the axes, as long as the frame is wide. Holds integer and fixed variables. */
void fp_basis_begin(const fp_box *box, fp_basis *basis, const fp_arena *arena);

/* Direction k, which lasts until the next call. It is zero outside `first` to `end`. */
const double *fp_basis_direction(const fp_box *box, const fp_basis *basis, size_t k, size_t *first,
                                 size_t *end);

/* Makes direction k longer by `factor`. */
void fp_basis_stretch(const fp_box *box, fp_basis *basis, size_t k, double factor);

/* Learns that `step` changed the slopes from `before`, which is overwritten, to `slopes`.
 * Those are then restated for the new directions. */
void fp_basis_learn(const fp_box *box, fp_basis *basis, const double *step, double *before,
                    double *slopes);

/* The step to the expected minimum over the free variables, and the same as a change of x. */
void fp_basis_aim(const fp_box *box, const fp_basis *basis, const double *slopes, double *step,
                  double *move);

/* Sets variable j at a wall. If the directions change, slopes along them are void. */
void fp_basis_pin(const fp_box *box, fp_basis *basis, size_t j);

#endif
