/* The default for several objectives: a swarm whose particles share out six kinds of move, by how
 * often each has lately improved the archive. docs/pareto.md says what each is for.
 *
 * Only one is the standard move. The others start from a guide or a personal best, and borrow
 * from genetic algorithms and from differential evolution (Storn and Price 1997).
 */
#include "methods/pareto/pareto_swarm.h"
#include "methods/pareto/recipe.h"
#include "methods/pareto/scouts.h"

typedef enum { FLY, MUTATE, CROSS, SHIFT, NUDGE, ROAM, N_MOVES } move_kind;

static const char *const move_names[N_MOVES] = {"fly", "mutate", "cross", "shift", "nudge", "roam"};
/* Success favours small steps, so the moves that escape a local front need a floor. */
static const double least_shares[N_MOVES] = {0.04, 0.15, 0.25, 0.05, 0.1, 0.05};
static const double reward_for[] = {[FP_JOINED] = 0.3, [FP_ADVANCED] = 1};
static const fp_weights flight = {.w = 0.3, .c1 = 1.5, .c2 = 1.8};

/* What is left of a success after one iteration. */
#define MEMORY 0.95
/* The share of the guides that are scouts, while there are any. */
#define SCOUTING 0.7
/* With fewer members, personal bests stand in as mates. */
#define ENOUGH_MEMBERS 5

typedef struct {
    fp_pareto_swarm flock;
    fp_scouts scouts;
    int64_t *moves;          /* each particle's move_kind in this iteration */
    double *tries, *rewards; /* of each kind, fading */
    double shares[N_MOVES];
} pareto_auto;

static void setup(fp_run *run, void *self) {
    pareto_auto *m = self;
    fp_swarm_setup(run, &m->flock.swarm, 1, 0.5, FP_SLIDE);
    fp_pareto_swarm_setup(run, &m->flock, &fp_by_repulsion);
    fp_scouts_setup(run, &m->scouts);
    fp_declare_indices(&run->state, "moves", &m->moves, m->flock.swarm.size, 0, N_MOVES - 1);
    fp_declare_reals(&run->state, "tries", &m->tries, 1, N_MOVES);
    fp_declare_reals(&run->state, "rewards", &m->rewards, 1, N_MOVES);
    for (size_t k = 0; k < N_MOVES; k++) {
        fp_declare_real(&run->state, move_names[k], m->shares + k);
        fp_trace(run, move_names[k], m->shares + k);
    }
}

static fp_proposal start(fp_run *run, void *self) {
    return fp_swarm_start(run, &((pareto_auto *)self)->flock.swarm, false);
}

static bool chance(fp_run *run, double probability) { return fp_uniform(&run->rng) < probability; }

/* Deals the moves in their order, so that the flying particles are the first and mostly the same
 * ones, and keep their momentum. */
static void share_out(fp_run *run, pareto_auto *m) {
    double rates[N_MOVES], sum = 0, spare = 1;
    for (size_t k = 0; k < N_MOVES; k++) {
        sum += rates[k] = (m->rewards[k] + 0.01) / (m->tries[k] + 1);
        spare -= least_shares[k];
        m->rewards[k] *= MEMORY;
        m->tries[k] *= MEMORY;
    }
    for (size_t k = 0; k < N_MOVES; k++)
        m->shares[k] = least_shares[k] + spare * rates[k] / sum;
    size_t size = m->flock.swarm.size, kind = 0;
    double offset = fp_uniform(&run->rng), reach = m->shares[0];
    for (size_t i = 0; i < size; i++) {
        while (kind + 1 < N_MOVES && (double)i + offset > reach * (double)size)
            reach += m->shares[++kind];
        m->moves[i] = (int64_t)kind;
    }
}

/* Of four random members, the other one whose values are nearest to this one's. */
static const double *neighbour(fp_run *run, const fp_archive *archive, size_t member) {
    size_t found = member;
    double least = INFINITY;
    for (int draw = 0; draw < 4; draw++) {
        size_t other = fp_below(&run->rng, (size_t)archive->count);
        double distance = 0;
        for (size_t k = 0; k < (size_t)*archive->n_values; k++) {
            const double *column = fp_archive_column(archive, k);
            distance += fabs(column[other] - column[member]) *
                        fp_unit_scale(archive->low[k], archive->high[k]);
        }
        if (other != member && distance < least) {
            least = distance;
            found = other;
        }
    }
    return archive->x + found * run->box.stride;
}

static const double *any_row(fp_run *run, const double *rows, size_t count) {
    return rows + fp_below(&run->rng, count) * run->box.stride;
}

static fp_recipe plan(fp_run *run, const fp_swarm *swarm, const fp_archive *archive,
                      size_t particle, move_kind kind) {
    size_t member = fp_archive_pick(archive, &run->rng), stride = run->box.stride;
    bool has_mates = archive->count >= ENOUGH_MEMBERS;
    double u = fp_uniform(&run->rng);
    fp_recipe r = {0};
    r.base = r.donor = kind == ROAM ? swarm->p + particle * stride : archive->x + member * stride;
    r.plus = any_row(run, swarm->p, swarm->size);
    r.minus = any_row(run, swarm->p, swarm->size);
    if (kind == CROSS) {
        r.donor = has_mates && u < 0.5 ? any_row(run, archive->x, (size_t)archive->count) : r.plus;
        r.rate = 0.5;
    } else if (kind == SHIFT) {
        if (has_mates && chance(run, 0.7)) {
            r.plus = neighbour(run, archive, member);
            r.minus = neighbour(run, archive, member);
        }
        r.factor = 0.1 + 0.7 * u;
        r.rate = 1;
    } else if (kind == NUDGE) {
        r.factor = u < 0.3 ? 1 : u; /* a whole difference leads from one local front to another */
        r.rate = 0.1;
    } else if (kind == ROAM) {
        r.factor = 0.5;
        r.rate = 0.9;
    }
    return r;
}

/* Changes one variable, by a step that is long, middling or short. */
static void mutate(fp_run *run, double *row) {
    size_t variable = fp_below(&run->rng, run->box.dim);
    double u = fp_uniform(&run->rng), index = u < 0.2 ? 1 : u < 0.8 ? 15 : 200;
    fp_mutate_polynomially(&run->box, row, variable, index, fp_uniform(&run->rng));
}

static void breed(fp_run *run, pareto_auto *m, size_t particle, move_kind kind) {
    const fp_swarm *swarm = &m->flock.swarm;
    bool scouting = m->scouts.archive.count && chance(run, SCOUTING);
    fp_recipe recipe =
        plan(run, swarm, scouting ? &m->scouts.archive : &m->flock.archive, particle, kind);
    double *row = swarm->x + particle * run->box.stride;
    fp_follow_recipe(row, &recipe, &run->box, &run->rng);
    if (kind == MUTATE || (kind == CROSS && chance(run, 0.3)) ||
        !memcmp(row, recipe.base, run->box.stride * sizeof *row))
        mutate(run, row);
}

static fp_proposal propose(fp_run *run, void *self) {
    pareto_auto *m = self;
    fp_pareto_swarm *flock = &m->flock;
    share_out(run, m);
    if (flock->archive.count == 0)
        return fp_swarm_start(run, &flock->swarm, false);
    size_t flying = 0;
    for (size_t i = 0; i < flock->swarm.size; i++)
        if (m->moves[i] == FLY)
            flock->guides[flying++] = (int64_t)fp_archive_pick(&flock->archive, &run->rng);
        else
            breed(run, m, i, (move_kind)m->moves[i]);
    fp_pareto_swarm_move(run, flock, flying, &flight);
    return (fp_proposal){flock->swarm.x, flock->swarm.size};
}

static void observe(fp_run *run, void *self, const double *point, const double *values,
                    fp_score score) {
    pareto_auto *m = self;
    fp_admission admission = fp_pareto_swarm_observe(run, &m->flock, point, values, score);
    fp_admission as_scout = fp_scouts_offer(run, &m->scouts, point, values, score);
    size_t particle = run->batch.observed;
    if (run->iteration > 0 && particle < m->flock.swarm.size) {
        m->tries[m->moves[particle]] += 1;
        m->rewards[m->moves[particle]] += reward_for[as_scout > admission ? as_scout : admission];
    }
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    pareto_auto *m = self;
    fp_scouts_review(run, &m->scouts);
    fp_pareto_swarm_accept(run, &m->flock, scores, m->scouts.limit > 0);
    return true;
}

const fp_method fp_pareto_auto = {"pareto-auto", sizeof(pareto_auto), setup, start, propose, accept,
                                  observe};
