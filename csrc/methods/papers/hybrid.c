/* PSO and a genetic algorithm under fuzzy control: HPSO-E, FSHPSO-E and its auto-adaptive form
 * (Dziwinski, Bartczuk and Paszkowski 2020).
 *
 * This file measures the efficiency e of the genetic operators. The controller, in Python,
 * turns it into their influence p_e. Our choices: when nothing gains, e is 1 and the strategies'
 * chances become equal; the least gain that counts; the floor under a chance; and the tournaments'
 * size.
 */
#include "swarm/genetic.h"
#include "swarm/roulette.h"
#include "swarm/standard.h"

#include <stdio.h>

#define MAX_WINDOW 1000000
#define CHILDREN_PER_ROUND 3
/* Gains are cut off here, so that no sum of them overflows. */
#define LARGEST_GAIN 1e280
/* Gains below this share of the value only polish a minimum. Counting them makes a stuck swarm
 * look efficient, and holds back the mutations: Rastrigin then takes a tenth more evaluations. */
#define LEAST_GAIN 1e-8

typedef struct {
    fp_weights weights;
    double p_c, p_m;
    size_t n_c, n_m;
    int64_t w_m, w_o;
} strategy;

/* The columns of the log, which has a row for each of the latest iterations. */
enum { PSO_GAIN, GA_GAIN, CHILDREN, LOG_WIDTH };

typedef struct {
    fp_flock flock;
    strategy strategies[FP_MAX_SLOTS];
    fp_roulette wheel;
    size_t tournament_size;
    int64_t w_n;
    bool controlled;
    fp_genes genes;

    int64_t active; /* this iteration's strategy */
    double p_e, e;
    double *log;
    int64_t log_rows;
    double *children;
    int64_t *owners;
    int64_t n_children; /* 0 unless they are the iteration's next or pending batch */
} hybrid;

static const char *member(char name[FP_NAME_SIZE], size_t k, const char *field) {
    snprintf(name, FP_NAME_SIZE, "strategies.%zu.%s", k, field);
    return name;
}

static strategy read_strategy(fp_run *run, size_t k) {
    char name[FP_NAME_SIZE];
    strategy s;
    s.weights.w = fp_number(run, member(name, k, "w"));
    s.weights.c1 = fp_number(run, member(name, k, "c1"));
    s.weights.c2 = fp_number(run, member(name, k, "c2"));
    s.p_c = fp_number(run, member(name, k, "p_c"));
    s.p_m = fp_number(run, member(name, k, "p_m"));
    s.n_c = fp_count(run, member(name, k, "n_c"), 1, FP_MAX_DIM);
    s.n_m = fp_count(run, member(name, k, "n_m"), 1, FP_MAX_DIM);
    s.w_m = (int64_t)fp_count(run, member(name, k, "w_m"), 1, MAX_WINDOW);
    s.w_o = (int64_t)fp_count(run, member(name, k, "w_o"), 1, MAX_WINDOW);
    return s;
}

static void setup(fp_run *run, void *self) {
    hybrid *m = self;
    fp_state *state = &run->state;
    fp_flock_setup(run, &m->flock, 1);
    size_t count = fp_count(run, "strategies.count", 1, FP_MAX_SLOTS), size = m->flock.swarm.size;
    for (size_t k = 0; k < count; k++) {
        m->strategies[k] = read_strategy(run, k);
        m->log_rows = m->strategies[k].w_o > m->log_rows ? m->strategies[k].w_o : m->log_rows;
    }
    m->tournament_size = fp_count(run, "tournament_size", 1, FP_MAX_TOURNAMENT);
    m->w_n = (int64_t)fp_count(run, "w_n", 1, MAX_WINDOW);
    m->controlled = fp_number(run, "controlled") != 0;
    m->p_e = fp_number(run, "p_e");
    m->e = 1;

    run->max_batch = CHILDREN_PER_ROUND * size;
    fp_wait_for_mutations(run);
    fp_genes_setup(run, &m->genes);
    fp_declare_index(state, "strategy", &m->active, 0, (int64_t)count - 1);
    fp_declare_real(state, "p_e", &m->p_e);
    fp_declare_real(state, "e", &m->e);
    fp_declare_reals(state, "gains", &m->log, (size_t)m->log_rows, LOG_WIDTH);
    fp_declare_points(state, "children.x", &m->children, run->max_batch);
    fp_declare_indices(state, "children.owner", &m->owners, run->max_batch, 0, (int64_t)size - 1);
    fp_declare_index(state, "children.count", &m->n_children, 0, (int64_t)run->max_batch);
    fp_trace(run, "p_e", &m->p_e);
    fp_trace(run, "e", &m->e);
    fp_roulette_setup(run, &m->wheel, count, fp_number(run, "eta_min"));
}

static size_t winner(fp_run *run, const hybrid *m) {
    return fp_tournament(run, m->flock.swarm.p_score, m->flock.swarm.size, m->tournament_size);
}

/* A new child of `owner`, as a copy of the best point of `parent`. */
static double *add_child(const fp_run *run, hybrid *m, size_t owner, size_t parent) {
    double *child = fp_row(run, m->children, (size_t)m->n_children);
    m->owners[m->n_children++] = (int64_t)owner;
    fp_copy_row(&run->box, child, fp_row(run, m->flock.swarm.p, parent));
    return child;
}

static void mutate(fp_run *run, hybrid *m, size_t most_genes) {
    size_t parent = winner(run, m);
    double *child = add_child(run, m, parent, parent);
    fp_genes_draw(run, &m->genes, most_genes);
    for (size_t k = 0; k < m->genes.count; k++)
        fp_redraw(run, child, m->genes.list[k]);
}

/* Eq. 4: a child has its owner's values on the drawn genes, and the other parent's elsewhere. */
static void cross(fp_run *run, hybrid *m, size_t most_genes) {
    size_t a = winner(run, m), b = winner(run, m);
    double *of_a = add_child(run, m, a, b), *of_b = add_child(run, m, b, a);
    fp_genes_draw(run, &m->genes, most_genes);
    for (size_t k = 0; k < m->genes.count; k++) {
        size_t j = m->genes.list[k];
        double from_b = of_a[j];
        of_a[j] = of_b[j];
        of_b[j] = from_b;
    }
}

static void breed(fp_run *run, hybrid *m) {
    const strategy *s = &m->strategies[m->active];
    double p_e = m->p_e > 1 ? 1 : m->p_e > 0 ? m->p_e : 0;
    for (size_t rounds = (size_t)(p_e * (double)m->flock.swarm.size + 1e-9); rounds; rounds--) {
        if (fp_uniform(&run->rng) < s->p_m)
            mutate(run, m, s->n_m);
        if (fp_uniform(&run->rng) < s->p_c)
            cross(run, m, s->n_c);
    }
}

static fp_proposal propose(fp_run *run, void *self) {
    hybrid *m = self;
    const fp_swarm *swarm = &m->flock.swarm;
    if (m->n_children)
        return (fp_proposal){m->children, (size_t)m->n_children};
    m->active = (int64_t)fp_roulette_spin(run, &m->wheel);
    fp_move move = fp_swarm_plan(swarm, 0, swarm->size, &m->strategies[m->active].weights);
    return fp_swarm_move(run, swarm, &move);
}

/* Eq. 13: a child that beats its owner's best point takes the place of that and of x. */
static void adopt_children(const fp_run *run, hybrid *m, const fp_score *scores) {
    fp_swarm *swarm = &m->flock.swarm;
    for (size_t k = 0; k < (size_t)m->n_children; k++) {
        size_t owner = (size_t)m->owners[k];
        if (fp_better(scores[k], swarm->p_score[owner], run->tolerance)) {
            swarm->score[owner] = swarm->p_score[owner] = scores[k];
            fp_copy_row(&run->box, fp_row(run, swarm->x, owner), fp_row(run, m->children, k));
            fp_copy_row(&run->box, fp_row(run, swarm->p, owner), fp_row(run, m->children, k));
        }
    }
}

/* By how much, in sum, the points beat g. That has not moved since the iteration began. */
static double gain(const fp_run *run, const hybrid *m, const fp_score *scores, size_t count) {
    double before = fp_raw_value(m->flock.swarm.g_score, run->tolerance), sum = 0;
    for (size_t i = 0; i < count; i++) {
        double term = before - fp_raw_value(scores[i], run->tolerance);
        if (term > LEAST_GAIN * fabs(before) && term < INFINITY)
            sum += term < LARGEST_GAIN ? term : LARGEST_GAIN;
    }
    return sum;
}

static double *log_row(const hybrid *m, int64_t iteration) {
    return m->log + iteration % m->log_rows * LOG_WIDTH;
}

/* The children's share of the gain per evaluation, over the last `window` iterations. */
static double efficiency(const fp_run *run, const hybrid *m, int64_t window) {
    double sums[LOG_WIDTH] = {0};
    window = window < run->iteration ? window : run->iteration;
    for (int64_t back = 0; back < window; back++)
        for (int column = 0; column < LOG_WIDTH; column++)
            sums[column] += log_row(m, run->iteration - back)[column];
    double per_child = sums[CHILDREN] > 0 ? sums[GA_GAIN] / sums[CHILDREN] : 0;
    double per_move = sums[PSO_GAIN] / ((double)window * (double)m->flock.swarm.size);
    return per_child + per_move > 0 ? per_child / (per_child + per_move) : 1;
}

static void adapt(fp_run *run, hybrid *m, const double *row) {
    const strategy *s = &m->strategies[m->active];
    if (run->iteration % s->w_m == 0) {
        m->e = efficiency(run, m, s->w_o);
        run->control_due = m->controlled;
    }
    m->wheel.gain[m->active] += row[PSO_GAIN] + row[GA_GAIN];
    m->wheel.cost[m->active] += (double)m->flock.swarm.size + row[CHILDREN];
    if (run->iteration % m->w_n == 0)
        fp_roulette_adjust(&m->wheel);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    hybrid *m = self;
    fp_swarm *swarm = &m->flock.swarm;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    double *row = log_row(m, run->iteration);
    if (!m->n_children) {
        row[PSO_GAIN] = gain(run, m, scores, swarm->size);
        fp_swarm_update_p(run, swarm, 0, swarm->size, scores);
        breed(run, m);
        if (m->n_children)
            return false;
    }
    row[GA_GAIN] = gain(run, m, scores, (size_t)m->n_children);
    row[CHILDREN] = (double)m->n_children;
    adopt_children(run, m, scores);
    m->n_children = 0;
    fp_swarm_update_g(run, swarm);
    adapt(run, m, row);
    return true;
}

const fp_method fp_hybrid = {"hybrid", sizeof(hybrid), setup, fp_flock_start,
                             propose,  accept,         NULL};
