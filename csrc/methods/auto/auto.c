/* The default method: three unlike subswarms take turns, and share the best point.
 * This file decides whose turn it is, and when the run has converged. See docs/auto.md. */
#include "methods/auto/cloud.h"
#include "methods/auto/shoal.h"
#include "methods/auto/sweep.h"

#include <float.h>

/* The clouds' first deviations, as shares of the box's width. */
#define FIRST_SIGMA 0.15
#define RESTART_SIGMA 0.2
#define POLISH_SIGMA 0.001
/* No turn is planned for more evaluations per variable than this, however large the budget. */
#define HORIZON 20000
/* Turns that must end at the best point before a short shoal makes the last check. */
#define CONFIRMATIONS 2

/* Checkpoints store these numbers, so new ones go last. */
typedef enum { SCOUTS, FIRST_CLOUD, SWEEP, POLISH, LARGE_CLOUD, SMALL_CLOUD, SHOAL, TURNS } turn;

/* Histories store these. Auto._SUBSWARMS names them. */
typedef enum { BY_SCOUTS, BY_CLOUD, BY_SWEEP, BY_SHOAL } subswarm;

typedef struct {
    fp_arena arena;
    fp_cloud cloud;
    fp_sweep sweep;
    fp_shoal shoal;
    size_t least_size;
    int64_t turn, turn_is_over;
    double traced_subswarm;
    double *spent; /* evaluations, by kind of turn */
    int64_t large_size;
    double *record; /* the run's best point when the last turn ended */
    fp_score record_score;
    int64_t record_is_rough; /* no cloud has converged on it yet */
    int64_t confirmations;
    double scouted_value; /* the best of the first batch, which gives f a scale */
} hybrid;

static void choose_sizes(fp_run *run, hybrid *m) {
    size_t dim = run->box.dim;
    if (fp_find_parameter(run, "swarm_size")) {
        m->least_size = fp_count(run, "swarm_size", FP_SHOAL_LEAST, FP_MAX_SWARM_SIZE);
        run->max_batch = m->least_size;
    } else {
        m->least_size = (5 + (size_t)(3 * log((double)dim))) / 2 * 2;
        run->max_batch = dim > FP_FULL_COVARIANCE_LIMIT ? 100 : dim > 16 ? 600 : 100 + 30 * dim;
    }
}

static void setup(fp_run *run, void *self) {
    hybrid *m = self;
    fp_state *state = &run->state;
    choose_sizes(run, m);
    run->method_judges_convergence = true;
    m->record_score = FP_WORST_SCORE;
    fp_arena_setup(run, &m->arena);
    fp_cloud_setup(run, &m->cloud);
    fp_sweep_setup(run, &m->sweep);
    fp_shoal_setup(run, &m->shoal);
    fp_declare_index(state, "turn.kind", &m->turn, 0, TURNS - 1);
    fp_declare_index(state, "turn.is_over", &m->turn_is_over, 0, 1);
    fp_declare_reals(state, "turns.spent", &m->spent, TURNS, 1);
    fp_declare_index(state, "turns.large_size", &m->large_size, 0, (int64_t)run->max_batch);
    fp_declare_points(state, "record.x", &m->record, 1);
    fp_declare_score(state, "record.score", &m->record_score);
    fp_declare_index(state, "record.is_rough", &m->record_is_rough, 0, 1);
    fp_declare_index(state, "record.confirmations", &m->confirmations, 0, CONFIRMATIONS);
    fp_declare_real(state, "record.scouted_value", &m->scouted_value);
    fp_declare_real(state, "turn.subswarm", &m->traced_subswarm);
    fp_trace(run, "subswarm", &m->traced_subswarm);
}

static fp_proposal start(fp_run *run, void *self) {
    hybrid *m = self;
    m->large_size = (int64_t)m->least_size;
    return (fp_proposal){fp_arena_scatter(run, &m->arena, m->least_size), m->least_size};
}

/* The budget in evaluations; an estimate if it was given in iterations or seconds. */
static double budget(const fp_run *run) { return (double)run->nfev / run->share; }

static double budget_left(const fp_run *run) { return budget(run) - (double)run->nfev; }

static bool is_last_check(const fp_run *run, const hybrid *m) {
    return run->rules.on_convergence && m->confirmations == CONFIRMATIONS;
}

/* The clouds go first, since they are quicker. The shoal needs a long turn to beat them, except
 * under constraints and on whole numbers, where it is the stronger. */
static bool shoal_is_due(const fp_run *run, const hybrid *m) {
    double dim = (double)run->box.dim, by_clouds = (double)run->nfev - m->spent[SHOAL];
    double head_start = (run->constrained ? 0.15 : 0.3) * fmin(budget(run), HORIZON * dim);
    double shortest = (run->constrained || run->box.is_integer ? 500 : 2000) * dim;
    return by_clouds >= head_start + m->spent[SHOAL] / 2 && budget_left(run) > shortest;
}

static turn next_turn(const fp_run *run, const hybrid *m) {
    fp_part omitted = m->arena.omitted;
    if (omitted == FP_PART_CLOUDS)
        return SHOAL;
    if (m->turn == SCOUTS && run->box.is_integer && omitted != FP_PART_SHOAL)
        return SHOAL; /* a cloud learns little where few values are possible */
    if (m->spent[FIRST_CLOUD] == 0)
        return FIRST_CLOUD;
    if (m->turn == FIRST_CLOUD && omitted != FP_PART_SWEEP)
        return SWEEP;
    if (m->record_is_rough)
        return POLISH;
    if (omitted != FP_PART_SHOAL && (is_last_check(run, m) || shoal_is_due(run, m)))
        return SHOAL;
    if (omitted == FP_PART_LARGE_CLOUDS || omitted == FP_PART_SMALL_CLOUDS)
        return omitted == FP_PART_LARGE_CLOUDS ? SMALL_CLOUD : LARGE_CLOUD;
    return m->spent[SMALL_CLOUD] < m->spent[LARGE_CLOUD] / 2 ? SMALL_CLOUD : LARGE_CLOUD;
}

static size_t size_near(const fp_run *run, const hybrid *m, double wanted) {
    return (size_t)fmin(fmax(wanted, (double)m->least_size), (double)run->max_batch);
}

/* Four times the last one, if that leaves it 150 iterations. */
static void begin_large_cloud(fp_run *run, hybrid *m) {
    size_t size = size_near(run, m, fmin(4 * (double)m->large_size, budget_left(run) / 150));
    m->large_size = (int64_t)size;
    fp_cloud_begin(run, &m->cloud, fp_arena_scatter(run, &m->arena, 1), RESTART_SIGMA, size);
}

/* Of a random width. One in three searches around the best point, unless it is to confirm it. */
static void begin_small_cloud(fp_run *run, hybrid *m) {
    double sigma = RESTART_SIGMA * pow(0.01, fp_uniform(&run->rng));
    bool nearby = fp_below(&run->rng, 3) == 0 && !run->rules.on_convergence;
    const double *centre = nearby ? run->best.x : fp_arena_scatter(run, &m->arena, 1);
    fp_cloud_begin(run, &m->cloud, centre, sigma, m->least_size);
}

/* It leaves a twentieth of the budget for a polish, or most of it if no cloud has had a turn. */
static void begin_shoal(fp_run *run, hybrid *m) {
    double dim = (double)run->box.dim;
    bool opens = run->box.is_integer && m->spent[FIRST_CLOUD] == 0;
    double length = fmin((opens ? 0.3 : 0.95) * budget_left(run),
                         (is_last_check(run, m) ? 500 : HORIZON) * dim);
    size_t size = size_near(run, m, fmin(18 * dim, 0.7 * sqrt(length)));
    fp_shoal_begin(run, &m->shoal, size, run->share + length / budget(run));
}

/* Without a jump, a sweep gets a fiftieth of the budget, or 100 rounds. */
static void begin_sweep(fp_run *run, hybrid *m) {
    double rounds = budget(run) / 50 / (double)run->box.dim;
    fp_sweep_begin(run, &m->sweep, (int64_t)fmin(100, fmax(1, rounds)));
}

static void begin_first_cloud(fp_run *run, hybrid *m) {
    fp_cloud_begin(run, &m->cloud, run->best.x, FIRST_SIGMA, m->least_size);
}

static void begin_polish(fp_run *run, hybrid *m) {
    fp_cloud_begin(run, &m->cloud, run->best.x, POLISH_SIGMA, m->least_size);
}

static const struct {
    void (*begin)(fp_run *run, hybrid *m);
    subswarm by;
    bool goes_on_from_best, is_restart;
} turns[TURNS] = {
    [SCOUTS] = {.by = BY_SCOUTS},
    [FIRST_CLOUD] = {begin_first_cloud, .by = BY_CLOUD},
    [SWEEP] = {begin_sweep, BY_SWEEP, .goes_on_from_best = true},
    [POLISH] = {begin_polish, BY_CLOUD, .goes_on_from_best = true},
    [LARGE_CLOUD] = {begin_large_cloud, BY_CLOUD, .is_restart = true},
    [SMALL_CLOUD] = {begin_small_cloud, BY_CLOUD, .is_restart = true},
    [SHOAL] = {begin_shoal, BY_SHOAL, .is_restart = true},
};

static void begin_turn(fp_run *run, hybrid *m) {
    m->turn = next_turn(run, m);
    bool goes_on_from_best = turns[m->turn].goes_on_from_best;
    fp_copy_row(&run->box, m->arena.best, run->best.x);
    m->arena.best_score = goes_on_from_best ? run->best.score : FP_WORST_SCORE;
    if (run->constrained && !goes_on_from_best)
        fp_tolerance_reopen(run);
    turns[m->turn].begin(run, m);
}

static size_t let_propose(fp_run *run, hybrid *m) {
    switch (turns[m->turn].by) {
    case BY_SWEEP:
        return fp_sweep_propose(run, &m->sweep, &m->arena);
    case BY_SHOAL:
        return fp_shoal_propose(run, &m->shoal, &m->arena);
    default:
        return fp_cloud_propose(run, &m->cloud, &m->arena);
    }
}

/* Returns whether the turn is over. */
static bool let_accept(fp_run *run, hybrid *m, const fp_score *scores) {
    switch (turns[m->turn].by) {
    case BY_CLOUD:
        return fp_cloud_accept(run, &m->cloud, &m->arena, scores);
    case BY_SWEEP:
        return fp_sweep_accept(run, &m->sweep, &m->arena, scores);
    case BY_SHOAL:
        return fp_shoal_accept(run, &m->shoal, &m->arena, scores);
    default:
        return true;
    }
}

static fp_proposal propose(fp_run *run, void *self) {
    hybrid *m = self;
    if (m->turn_is_over)
        begin_turn(run, m);
    return (fp_proposal){m->arena.points, let_propose(run, m)};
}

/* Whether this turn has come to the record, or to another point that is as good. */
static bool matches_record(const fp_run *run, const hybrid *m) {
    double value = fp_raw_value(m->arena.best_score, 0), record = fp_raw_value(m->record_score, 0);
    double depth = m->scouted_value < INFINITY ? m->scouted_value - record : 0;
    double noise = DBL_EPSILON * fmax(64 * fabs(record), 4 * depth);
    return isfinite(record) && (fabs(value - record) <= noise ||
                                fp_box_near(&run->box, m->arena.best, m->record, 1e-6));
}

static void end_turn(fp_run *run, hybrid *m) {
    bool earned = fp_better(run->best.score, m->record_score, 0);
    if (matches_record(run, m))
        m->confirmations += turns[m->turn].is_restart && m->confirmations < CONFIRMATIONS;
    else if (earned)
        m->confirmations = 0;
    if (m->turn == SWEEP)
        m->record_is_rough |= m->sweep.has_jumped;
    else if (earned || m->turn == POLISH)
        m->record_is_rough = m->turn == SCOUTS || m->turn == SHOAL;
    run->converged = m->turn == SHOAL && is_last_check(run, m);
    m->record_score = run->best.score;
    fp_copy_row(&run->box, m->record, run->best.x);
}

/* A run that stops by itself need not repeat the way down to a point that it has. */
static bool is_repeating(const fp_run *run, const hybrid *m) {
    return run->rules.on_convergence && turns[m->turn].is_restart &&
           !fp_better(m->arena.best_score, m->record_score, 0) && matches_record(run, m);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    hybrid *m = self;
    fp_arena *arena = &m->arena;
    fp_arena_note_best(run, arena, scores);
    m->spent[m->turn] += (double)run->batch.count;
    if (m->turn == SCOUTS)
        m->scouted_value = arena->best_score.value;
    m->traced_subswarm = turns[m->turn].by;
    m->turn_is_over = let_accept(run, m, scores) || is_repeating(run, m);
    if (m->turn_is_over)
        end_turn(run, m);
    return true;
}

const fp_method fp_auto = {"auto", sizeof(hybrid), setup, start, propose, accept, NULL};
