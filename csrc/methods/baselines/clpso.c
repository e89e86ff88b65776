/* Comprehensive learning PSO (Liang, Qin, Suganthan and Baskar 2006): each coordinate of a
 * particle follows the best point of its own exemplar, and nothing follows g.
 *
 * Departure: particles meet a wall rule, where the paper lets them leave the box unevaluated.
 */
#include "swarm/standard.h"

typedef struct {
    fp_flock flock;
    fp_inertia inertia;
    double c;
    int64_t gap;
    int64_t *exemplars; /* D per particle */
    int64_t *failures;  /* in a row, since the exemplars were drawn */
    double *targets;    /* scratch: the coordinates that each particle follows */
} clpso;

static void setup(fp_run *run, void *self) {
    clpso *m = self;
    fp_state *state = &run->state;
    fp_flock_setup(run, &m->flock, 2);
    fp_inertia_setup(run, &m->inertia, "inertia");
    m->c = fp_number(run, "c");
    m->gap = (int64_t)fp_count(run, "refresh_gap", 1, SIZE_MAX);
    size_t size = m->flock.swarm.size;
    fp_declare_indices(state, "exemplars", &m->exemplars, size * run->box.dim, 0,
                       (int64_t)size - 1);
    fp_declare_indices(state, "failures", &m->failures, size, 0, m->gap - 1);
    fp_declare_scratch(state, &m->targets, size, run->box.stride * sizeof(double));
    fp_trace(run, "w", &m->inertia.w);
}

/* The better of two random particles other than i. */
static int64_t foreign_exemplar(fp_run *run, const fp_swarm *swarm, size_t i) {
    size_t a = fp_below(&run->rng, swarm->size - 1), b = fp_below(&run->rng, swarm->size - 1);
    a += a >= i;
    b += b >= i;
    return (int64_t)(fp_better(swarm->p_score[b], swarm->p_score[a], run->tolerance) ? b : a);
}

static void draw_exemplars(fp_run *run, clpso *m, size_t i) {
    const fp_swarm *swarm = &m->flock.swarm;
    double chance = 0.05 + 0.45 * expm1(10 * (double)i / (double)(swarm->size - 1)) / expm1(10);
    int64_t *exemplars = m->exemplars + i * run->box.dim;
    bool any_foreign = false;
    for (size_t j = 0; j < run->box.dim; j++) {
        bool foreign = fp_uniform(&run->rng) < chance;
        exemplars[j] = foreign ? foreign_exemplar(run, swarm, i) : (int64_t)i;
        any_foreign |= foreign;
    }
    if (!any_foreign) {
        size_t j = fp_below(&run->rng, run->box.dim);
        exemplars[j] = foreign_exemplar(run, swarm, i);
    }
}

static fp_proposal propose(fp_run *run, void *self) {
    clpso *m = self;
    const fp_swarm *swarm = &m->flock.swarm;
    size_t dim = run->box.dim, stride = run->box.stride;
    for (size_t i = 0; i < swarm->size; i++)
        for (size_t j = 0; j < dim; j++)
            m->targets[i * stride + j] = swarm->p[(size_t)m->exemplars[i * dim + j] * stride + j];
    fp_weights weights = {fp_inertia_next(run, &m->inertia, swarm), m->c, 0};
    fp_move move = fp_swarm_plan(swarm, 0, swarm->size, &weights);
    move.p = m->targets;
    return fp_swarm_move(run, swarm, &move);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    clpso *m = self;
    fp_swarm *swarm = &m->flock.swarm;
    size_t n_improved = fp_swarm_update_p(run, swarm, 0, swarm->size, scores);
    fp_swarm_update_g(run, swarm);
    for (size_t k = 0; k < n_improved; k++)
        m->failures[swarm->improved[k]] = -1;
    for (size_t i = 0; i < swarm->size; i++)
        if (++m->failures[i] == m->gap || run->iteration == 0) {
            m->failures[i] = 0;
            draw_exemplars(run, m, i);
        }
    return true;
}

const fp_method fp_clpso = {"clpso", sizeof(clpso), setup, fp_flock_start, propose, accept, NULL};
