/* A hybrid of a genetic algorithm and PSO (Juang 2004): the better half moves as a swarm, and
 * its offspring replace the rest.
 *
 * The original was not at hand, and Dziwinski et al. 2020 give only its parameters. So the steps
 * are our reading: the two-point crossover, the mutation whose reach shrinks over the run, and
 * that a child starts at rest with no memory.
 */
#include "engine/order.h"
#include "swarm/genetic.h"
#include "swarm/standard.h"

typedef struct {
    fp_standard standard;
    size_t n_elite; /* they are the first rows */
    size_t tournament_size;
    double p_c, p_m, mutation_decay;
    int64_t second; /* whether the iteration is at its second batch */
    size_t *order;  /* scratch */
} hgapso;

static void setup(fp_run *run, void *self) {
    hgapso *m = self;
    fp_standard_setup(run, &m->standard, 2);
    size_t size = m->standard.flock.swarm.size;
    m->n_elite = (size + 1) / 2;
    m->tournament_size = fp_count(run, "tournament_size", 1, FP_MAX_TOURNAMENT);
    m->p_c = fp_number(run, "p_c");
    m->p_m = fp_number(run, "p_m");
    m->mutation_decay = fp_number(run, "mutation_decay");
    fp_wait_for_mutations(run);
    fp_declare_index(&run->state, "second_batch", &m->second, 0, 1);
    fp_declare_scratch(&run->state, &m->order, size, 2 * sizeof(size_t));
}

/* Members of the better half that are among the last rows take the places of the others. */
static void gather_elite(const fp_run *run, hgapso *m) {
    fp_swarm *swarm = &m->standard.flock.swarm;
    fp_order(swarm->score, swarm->size, run->tolerance, m->order);
    const size_t *dropped = m->order + m->n_elite;
    for (size_t k = 0; k < m->n_elite; k++) {
        size_t from = m->order[k];
        if (from < m->n_elite)
            continue;
        while (*dropped >= m->n_elite)
            dropped++;
        size_t to = *dropped++;
        fp_copy_row(&run->box, fp_row(run, swarm->x, to), fp_row(run, swarm->x, from));
        fp_copy_row(&run->box, fp_row(run, swarm->v, to), fp_row(run, swarm->v, from));
        fp_copy_row(&run->box, fp_row(run, swarm->p, to), fp_row(run, swarm->p, from));
        swarm->p_score[to] = swarm->p_score[from];
    }
}

static const double *parent(fp_run *run, const hgapso *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    return fp_row(run, swarm->x, fp_tournament(run, swarm->score, m->n_elite, m->tournament_size));
}

/* `reach` is that of a mutation, as a share of the box's width. */
static void breed(fp_run *run, hgapso *m, size_t i, double reach) {
    fp_swarm *swarm = &m->standard.flock.swarm;
    double *child = fp_row(run, swarm->x, i);
    size_t dim = run->box.dim;
    fp_copy_row(&run->box, child, parent(run, m));
    if (fp_uniform(&run->rng) < m->p_c) {
        const double *other = parent(run, m);
        size_t a = fp_below(&run->rng, dim + 1), b = fp_below(&run->rng, dim + 1);
        size_t first = a < b ? a : b, end = a < b ? b : a;
        memcpy(child + first, other + first, (end - first) * sizeof *child);
    }
    for (size_t j = 0; j < dim; j++)
        if (fp_uniform(&run->rng) < m->p_m)
            fp_redraw_near(run, child, j, reach * (run->box.high[j] - run->box.low[j]));
    memset(fp_row(run, swarm->v, i), 0, run->box.stride * sizeof(double));
    fp_copy_row(&run->box, fp_row(run, swarm->p, i), child);
    swarm->p_score[i] = FP_WORST_SCORE;
}

static fp_proposal propose(fp_run *run, void *self) {
    hgapso *m = self;
    const fp_swarm *swarm = &m->standard.flock.swarm;
    if (m->second) {
        double reach = pow(1 - run->share, m->mutation_decay);
        for (size_t i = m->n_elite; i < swarm->size; i++)
            breed(run, m, i, reach);
        return (fp_proposal){fp_row(run, swarm->x, m->n_elite), swarm->size - m->n_elite};
    }
    fp_weights weights = fp_standard_weights(run, &m->standard);
    gather_elite(run, m);
    fp_move move = fp_swarm_plan(swarm, 0, m->n_elite, &weights);
    return fp_swarm_move(run, swarm, &move);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    hgapso *m = self;
    fp_swarm *swarm = &m->standard.flock.swarm;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    m->second = !m->second;
    if (m->second) {
        fp_swarm_update_p(run, swarm, 0, m->n_elite, scores);
        return false;
    }
    fp_swarm_update_p(run, swarm, m->n_elite, swarm->size - m->n_elite, scores);
    fp_swarm_update_g(run, swarm);
    return true;
}

const fp_method fp_hgapso = {"hgapso", sizeof(hgapso), setup, fp_flock_start,
                             propose,  accept,         NULL};
