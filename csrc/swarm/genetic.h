/* Selection, crossover and mutation. */
#ifndef FP_GENETIC_H
#define FP_GENETIC_H

#include "engine/run.h"

#define FP_MAX_TOURNAMENT 1000

/* Puts off the stop on convergence, since mutation can free a swarm long after it has gathered.
 * The wait for one particular gene grows with their number. */
FP_INLINE void fp_wait_for_mutations(fp_run *run) { run->patience = 80 * (int64_t)run->box.dim; }

/* The best of `size` entrants, drawn with replacement from `count`; the first of equals. */
size_t fp_tournament(fp_run *run, const fp_score *scores, size_t count, size_t size);

/* A set of distinct genes. Both arrays are scratch. */
typedef struct {
    size_t count;
    size_t *list;
    bool *taken; /* all false between calls */
} fp_genes;

void fp_genes_setup(fp_run *run, fp_genes *genes);

/* Draws k uniformly from 1 to min(most, D), and then k distinct genes. */
void fp_genes_draw(fp_run *run, fp_genes *genes, size_t most);

/* Draws gene j anew, uniformly within `reach` of its value and inside the box. */
FP_INLINE void fp_redraw_near(fp_run *run, double *point, size_t j, double reach) {
    double low = fp_box_clamp(&run->box, j, point[j] - reach);
    double high = fp_box_clamp(&run->box, j, point[j] + reach);
    point[j] = fp_box_clamp(&run->box, j, low + fp_uniform(&run->rng) * (high - low));
}

/* Draws gene j anew, uniformly in the box. */
FP_INLINE void fp_redraw(fp_run *run, double *point, size_t j) {
    double low = run->box.low[j], high = run->box.high[j];
    point[j] = fp_box_clamp(&run->box, j, low + fp_uniform(&run->rng) * (high - low));
}

#endif
