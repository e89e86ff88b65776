#include "methods/auto/lattice.h"

#define MARK_BITS 12
/* The shortest step of a real variable, as a share of the longest. */
#define FINEST 0.003

void fp_lattice_setup(fp_run *run, fp_lattice *lattice, const fp_arena *arena) {
    lattice->arena = arena;
    fp_declare_indices(&run->state, "lattice.marks", &lattice->marks, 1 << MARK_BITS, 0, INT64_MAX);
}

static int64_t hash(const fp_box *box, const double *x) {
    uint64_t sum = 1;
    for (size_t j = 0; j < box->dim; j++) {
        double gene = fp_gene(box, x, j);
        uint64_t bits;
        memcpy(&bits, &gene, sizeof bits);
        sum = (sum ^ sum >> 29 ^ bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    }
    return (int64_t)(sum >> 1);
}

bool fp_lattice_knows(const fp_lattice *lattice, const fp_box *box, const double *x) {
    int64_t mark = hash(box, x);
    return lattice->marks[mark >> (63 - MARK_BITS)] == mark;
}

void fp_lattice_mark(fp_lattice *lattice, const fp_box *box, const double *x) {
    int64_t mark = hash(box, x);
    lattice->marks[mark >> (63 - MARK_BITS)] = mark;
}

void fp_mutate(fp_run *run, const fp_lattice *lattice, double *x, size_t j) {
    const fp_box *box = &run->box;
    double gene = fp_gene(box, x, j), u = fp_uniform(&run->rng);
    double longest = lattice->arena->width[j] / 2;
    if (fp_is_choice(box, j)) {
        double first = ceil(box->low[j]), other = first + floor(u * (floor(box->high[j]) - first));
        x[j] = fp_box_clamp(box, j, other + (other >= gene));
        return;
    }
    /* The length's logarithm is spread out: toward 1 for an integer, and the longest for a real. */
    double step = box->is_integer[j] ? (longest < 2 ? 1 : floor(pow(longest + 1, u * sqrt(u))))
                                     : longest * pow(FINEST, u * sqrt(u));
    step = fp_below(&run->rng, 2) ? step : -step;
    if (fp_box_clamp(box, j, gene + step) != gene + step &&
        (box->is_integer[j] || gene == box->low[j] || gene == box->high[j]))
        step = -step;
    x[j] = fp_box_clamp(box, j, gene + step);
}
