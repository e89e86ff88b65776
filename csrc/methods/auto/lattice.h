/* Moves that suit each kind of variable, and a memory of the points that have been tried. */
#ifndef FP_AUTO_LATTICE_H
#define FP_AUTO_LATTICE_H

#include "methods/auto/arena.h"

typedef struct {
    const fp_arena *arena; /* whose frame sets the longest steps */
    int64_t *marks; /* hashes of recent points; a later one may take an earlier one's place */
} fp_lattice;

void fp_lattice_setup(fp_run *run, fp_lattice *lattice, const fp_arena *arena);

bool fp_lattice_knows(const fp_lattice *lattice, const fp_box *box, const double *x);
void fp_lattice_mark(fp_lattice *lattice, const fp_box *box, const double *x);

/* Variable j of a searched row, as the objective gets it. */
FP_INLINE double fp_gene(const fp_box *box, const double *x, size_t j) {
    return box->is_integer[j] ? rint(x[j]) + 0.0 : x[j];
}

/* Whether variable j is a choice whose order would mislead. That of two values cannot. */
FP_INLINE bool fp_is_choice(const fp_box *box, size_t j) {
    return box->is_unordered && box->is_unordered[j] && box->high[j] - box->low[j] > 2;
}

/* Gives variable j another value, unless it is fixed: any other choice, or a number at a distance
 * of any order of magnitude. */
void fp_mutate(fp_run *run, const fp_lattice *lattice, double *x, size_t j);

#endif
