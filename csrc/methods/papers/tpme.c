/* Targeted, position-mutated elitism (Shaqarin and Noack 2022, arXiv:2207.00900).
 *
 * Departures: the fair class reaches P (mean - least) around the mean, where the paper's
 * P mean depends on the objective's offset; bad particles go near g, not near the best current
 * position; all are fair while no value is finite; and the `invariant` form is ours.
 */
#include "swarm/blends.h"
#include "swarm/standard.h"

enum { GOOD, FAIR, BAD, CLASSES };

typedef struct {
    fp_standard standard;
    double p, n_e, a;
    bool invariant;
    double sizes[CLASSES];
    fp_weights *weights; /* scratch, as are the rest */
    size_t *bad;
    double *kept_v;
} tpme;

static void setup(fp_run *run, void *self) {
    static const char *const class_names[] = {"good", "fair", "bad"};
    tpme *m = self;
    fp_standard_setup(run, &m->standard, 1);
    m->p = fp_number(run, "p");
    m->n_e = fp_number(run, "n_e");
    m->a = fp_number(run, "a");
    m->invariant = fp_number(run, "invariant") != 0;
    for (int k = 0; k < CLASSES; k++) {
        fp_declare_real(&run->state, class_names[k], &m->sizes[k]);
        fp_trace(run, class_names[k], &m->sizes[k]);
    }
    size_t size = m->standard.flock.swarm.size;
    fp_declare_scratch(&run->state, &m->weights, size, sizeof(fp_weights));
    fp_declare_scratch(&run->state, &m->bad, size, sizeof(size_t));
    fp_declare_scratch(&run->state, &m->kept_v, size, run->box.stride * sizeof(double));
}

/* Gives each particle the weights of its class, lists the bad ones, and returns their number. */
static size_t classify(fp_run *run, tpme *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    fp_weights all = fp_standard_weights(run, &m->standard);
    fp_weights by_class[CLASSES] = {{all.w, all.c1, 0}, all, {all.w, 0, all.c2}};
    fp_spread spread = fp_swarm_spread(run, swarm);
    double reach = m->p * spread.mean - m->p * spread.least;
    double low = spread.mean - reach, high = spread.mean + reach;
    size_t n_good = 0, n_bad = 0;
    for (size_t i = 0; i < swarm->size; i++) {
        double value = fp_raw_value(swarm->score[i], run->tolerance);
        bool good = value<low, bad = value> high;
        m->weights[i] = by_class[FAIR - good + bad];
        m->bad[n_bad] = i;
        n_good += good;
        n_bad += bad;
    }
    m->sizes[GOOD] = (double)n_good;
    m->sizes[FAIR] = (double)(swarm->size - n_good - n_bad);
    m->sizes[BAD] = (double)n_bad;
    return n_bad;
}

static void relocate(fp_run *run, const tpme *m, double *x) {
    const fp_box *box = &run->box;
    const double *g = m->standard.flock.swarm.g;
    double offset = m->a * (2 * fp_uniform(&run->rng) - 1);
    if (!m->invariant) {
        fp_blends()->scale(box, x, 1 + offset, g);
        return;
    }
    size_t j = fp_below(&run->rng, box->dim);
    double step = offset * (box->high[j] - box->low[j]) * pow(10, -3 * fp_uniform(&run->rng));
    fp_copy_row(box, x, g);
    x[j] = fp_box_clamp(box, j, g[j] + step);
}

/* Every row moves in one pass, which is then undone for the relocated ones. */
static fp_proposal propose(fp_run *run, void *self) {
    tpme *m = self;
    const fp_swarm *swarm = &m->standard.flock.swarm;
    size_t n_bad = classify(run, m), n_relocated = (double)run->iteration >= m->n_e ? n_bad : 0;
    fp_moves()->copy_rows(m->kept_v, swarm->v, run->box.stride, m->bad, n_relocated);
    fp_proposal proposal = fp_move_each(run, swarm, m->weights);
    fp_moves()->copy_rows(swarm->v, m->kept_v, run->box.stride, m->bad, n_relocated);
    for (size_t k = 0; k < n_relocated; k++)
        relocate(run, m, fp_row(run, swarm->x, m->bad[k]));
    return m->invariant ? proposal : fp_snap_to_origin(run, proposal);
}

const fp_method fp_tpme = {"tpme",  sizeof(tpme),    setup, fp_flock_start,
                           propose, fp_flock_accept, NULL};
