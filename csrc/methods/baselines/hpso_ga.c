/* PSO in which particles get a small genetic algorithm each: HPSO-GA (Garg 2016).
 *
 * The original was not at hand. The schedules and the populations follow three public programs
 * that agree on them, and the settings are those of Dziwinski et al. 2020. Our choices: the
 * particles are the currently best, each takes back its own population's best member, and the
 * operators are tournaments, one-point crossover, uniform mutation and one elite.
 */
#include "engine/order.h"
#include "swarm/genetic.h"
#include "swarm/standard.h"

#include <stdio.h>

#define MAX_COUNT 1000

/* A count that goes from `first` to `last` as share^power. */
typedef struct {
    size_t first, last;
    double power;
    int64_t now;
} schedule;

/* A population is its particle's x, which is the elite, and `members.now - 1` rows of `others`. */
typedef struct {
    fp_standard standard;
    schedule particles, members, generations;
    size_t tournament_size;
    double p_c, p_m;
    int64_t batch; /* of the iteration: the move, the first populations, then the generations */
    int64_t *owners;
    double *others;
    fp_score *scores;
    double *spare; /* scratch, as are the rest */
    fp_score *entrants;
    size_t *order;
} hpso_ga;

enum { MOVE, POPULATE };

/* Returns the largest count. */
static size_t schedule_setup(fp_run *run, schedule *s, const char *name, const char *power,
                             size_t least) {
    char member[FP_NAME_SIZE];
    snprintf(member, sizeof member, "%s.0", name);
    s->first = fp_count(run, member, least, MAX_COUNT);
    snprintf(member, sizeof member, "%s.1", name);
    s->last = fp_count(run, member, least, MAX_COUNT);
    s->power = fp_number(run, power);
    s->now = (int64_t)s->first;
    size_t most = s->first > s->last ? s->first : s->last;
    fp_declare_index(&run->state, name, &s->now, (int64_t)least, (int64_t)most);
    return most;
}

static void schedule_advance(const fp_run *run, schedule *s) {
    double way = pow(run->share, s->power), span = (double)s->last - (double)s->first;
    s->now = (int64_t)((double)s->first + span * way + 0.5);
}

static void setup(fp_run *run, void *self) {
    hpso_ga *m = self;
    fp_state *state = &run->state;
    fp_standard_setup(run, &m->standard, 1);
    size_t size = m->standard.flock.swarm.size;
    size_t particles = schedule_setup(run, &m->particles, "particles", "gamma", 1);
    size_t members = schedule_setup(run, &m->members, "members", "gamma", 2);
    size_t generations = schedule_setup(run, &m->generations, "generations", "beta", 0);
    m->tournament_size = fp_count(run, "tournament_size", 1, FP_MAX_TOURNAMENT);
    m->p_c = fp_number(run, "p_c");
    m->p_m = fp_number(run, "p_m");

    particles = particles < size ? particles : size;
    size_t rows = particles * (members - 1);
    run->max_batch = rows > size ? rows : size;
    fp_declare_index(state, "ga.batch", &m->batch, MOVE, POPULATE + (int64_t)generations);
    fp_declare_indices(state, "ga.owner", &m->owners, particles, 0, (int64_t)size - 1);
    fp_declare_points(state, "ga.x", &m->others, rows);
    fp_declare_scores(state, "ga.score", &m->scores, rows);
    fp_declare_scratch(state, &m->spare, members, run->box.stride * sizeof(double));
    fp_declare_scratch(state, &m->entrants, members, sizeof(fp_score));
    fp_declare_scratch(state, &m->order, size, 2 * sizeof(size_t));
}

static size_t n_populations(const hpso_ga *m) {
    size_t size = m->standard.flock.swarm.size, wanted = (size_t)m->particles.now;
    return wanted < size ? wanted : size;
}

static const double *parent(fp_run *run, const hpso_ga *m) {
    size_t count = (size_t)m->members.now;
    return fp_row(run, m->spare, fp_tournament(run, m->entrants, count, m->tournament_size));
}

/* Replaces all of population k but its elite by children. */
static void breed(fp_run *run, hpso_ga *m, size_t k) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    size_t n = (size_t)m->members.now - 1, owner = (size_t)m->owners[k], dim = run->box.dim;
    double *child = fp_row(run, m->others, k * n);
    fp_copy_row(&run->box, m->spare, fp_row(run, swarm->x, owner));
    memcpy(fp_row(run, m->spare, 1), child, n * run->box.stride * sizeof *child);
    m->entrants[0] = swarm->score[owner];
    memcpy(m->entrants + 1, m->scores + k * n, n * sizeof *m->scores);
    for (size_t i = 0; i < n; i++, child += run->box.stride) {
        fp_copy_row(&run->box, child, parent(run, m));
        if (dim > 1 && fp_uniform(&run->rng) < m->p_c) {
            const double *other = parent(run, m);
            size_t cut = 1 + fp_below(&run->rng, dim - 1);
            memcpy(child + cut, other + cut, (dim - cut) * sizeof *child);
        }
        for (size_t j = 0; j < dim; j++)
            if (fp_uniform(&run->rng) < m->p_m)
                fp_redraw(run, child, j);
    }
}

/* The populations are independent, so one generation of all is one batch. */
static fp_proposal propose(fp_run *run, void *self) {
    hpso_ga *m = self;
    const fp_box *box = &run->box;
    if (m->batch == MOVE)
        return fp_standard_propose(run, self);
    size_t rows = n_populations(m) * ((size_t)m->members.now - 1);
    if (m->batch == POPULATE)
        fp_moves()->scatter(m->others, rows, box->stride, box->low, box->high, &run->rng);
    else
        for (size_t k = 0; k < n_populations(m); k++)
            breed(run, m, k);
    return (fp_proposal){m->others, rows};
}

static void choose_particles(const fp_run *run, hpso_ga *m) {
    const fp_swarm *swarm = &m->standard.flock.swarm;
    schedule_advance(run, &m->particles);
    schedule_advance(run, &m->members);
    schedule_advance(run, &m->generations);
    fp_order(swarm->score, swarm->size, run->tolerance, m->order);
    for (size_t k = 0; k < n_populations(m); k++)
        m->owners[k] = (int64_t)m->order[k];
}

/* The best member of population k changes places with the particle's x, if it is better. */
static void renew_elite(const fp_run *run, hpso_ga *m, size_t k) {
    fp_swarm *swarm = &m->standard.flock.swarm;
    size_t n = (size_t)m->members.now - 1, owner = (size_t)m->owners[k];
    size_t best = k * n + fp_best_of(m->scores + k * n, n, run->tolerance);
    fp_score score = m->scores[best];
    if (!fp_better(score, swarm->score[owner], run->tolerance))
        return;
    double *x = fp_row(run, swarm->x, owner), *member = fp_row(run, m->others, best);
    fp_copy_row(&run->box, m->spare, x);
    fp_copy_row(&run->box, x, member);
    fp_copy_row(&run->box, member, m->spare);
    m->scores[best] = swarm->score[owner];
    fp_swarm_update_p(run, swarm, owner, 1, &score);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    hpso_ga *m = self;
    fp_swarm *swarm = &m->standard.flock.swarm;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    if (m->batch == MOVE) {
        fp_swarm_update_p(run, swarm, 0, swarm->size, scores);
        choose_particles(run, m);
    } else {
        memcpy(m->scores, scores, n_populations(m) * ((size_t)m->members.now - 1) * sizeof *scores);
        for (size_t k = 0; k < n_populations(m); k++)
            renew_elite(run, m, k);
    }
    m->batch = m->batch < POPULATE + m->generations.now ? m->batch + 1 : MOVE;
    if (m->batch != MOVE)
        return false;
    fp_swarm_update_g(run, swarm);
    return true;
}

const fp_method fp_hpso_ga = {"hpso-ga", sizeof(hpso_ga), setup, fp_flock_start,
                              propose,   accept,          NULL};
