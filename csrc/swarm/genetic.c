#include "swarm/genetic.h"

size_t fp_tournament(fp_run *run, const fp_score *scores, size_t count, size_t size) {
    size_t winner = fp_below(&run->rng, count);
    for (size_t k = 1; k < size; k++) {
        size_t rival = fp_below(&run->rng, count);
        winner = fp_better(scores[rival], scores[winner], run->tolerance) ? rival : winner;
    }
    return winner;
}

void fp_genes_setup(fp_run *run, fp_genes *genes) {
    fp_declare_scratch(&run->state, &genes->list, run->box.dim, sizeof(size_t));
    fp_declare_scratch(&run->state, &genes->taken, 1, run->box.dim * sizeof(bool));
}

/* Floyd's sampling, which takes one draw per gene whatever the dimension. */
void fp_genes_draw(fp_run *run, fp_genes *genes, size_t most) {
    size_t dim = run->box.dim, count = 1 + fp_below(&run->rng, most < dim ? most : dim);
    size_t *list = genes->list;
    bool *taken = genes->taken;
    for (size_t k = 0, last = dim - count; k < count; k++, last++) {
        size_t gene = fp_below(&run->rng, last + 1);
        gene = taken[gene] ? last : gene;
        taken[gene] = true;
        list[k] = gene;
    }
    for (size_t k = 0; k < count; k++)
        taken[list[k]] = false;
    genes->count = count;
}
