/* The default method: four unlike subswarms take turns, and share the best point.
 * This file decides whose turn it is, and when the run has converged. See docs/auto.md. */
#include "methods/auto/cloud.h"
#include "methods/auto/descent.h"
#include "methods/auto/discrete.h"
#include "methods/auto/model.h"
#include "methods/auto/shoal.h"
#include "methods/auto/sweep.h"

#include <float.h>

/* The clouds' first deviations, as shares of the frame's width. */
#define FIRST_SIGMA 0.15
#define RESTART_SIGMA 0.2
#define POLISH_SIGMA 0.001
/* The descent's first spacing likewise: from among the scouts, and from a point that was given. */
#define SCOUTED_SPACING 0.2
#define GIVEN_SPACING 0.01
#define MOST_ZOOM 100.0 /* of a restart's frame, where the box is no guide */
/* The model costs tens of microseconds per evaluation. It serves so many of them per variable, and
 * in all, less the budget: a large one says that they are cheap. */
#define MODELLED_PER_VARIABLE 500.0
#define MODELLED 8000.0
/* Out of turn, a subswarm has at least this share of the points that are being evaluated at once.
 */
#define OF_THE_CROWD 0.75
/* No turn is planned for more evaluations per variable than this, however large the budget. */
#define HORIZON 20000
/* Turns that must end at the best point before a short shoal makes the last check. */
#define CONFIRMATIONS 2

/* Checkpoints store these numbers, so new ones go last. */
typedef enum {
    SCOUTS,
    FIRST_CLOUD,
    SWEEP,
    POLISH,
    LARGE_CLOUD,
    SMALL_CLOUD,
    SHOAL,
    DESCENT,
    FRESH_DESCENT,
    TURNS
} turn;

/* Histories store these. Auto._SUBSWARMS names them. */
typedef enum { BY_SCOUTS, BY_CLOUD, BY_SWEEP, BY_SHOAL, BY_DESCENT, BY_KRIGING, BY_CLIMB } subswarm;

typedef struct {
    fp_arena arena;
    fp_cloud cloud;
    fp_sweep sweep;
    fp_shoal shoal;
    fp_model model;
    fp_descent descent;
    fp_discrete discrete;
    size_t least_size;
    int64_t turn, turn_is_over;
    double traced_subswarm;
    double *spent; /* evaluations, by kind of turn */
    int64_t large_size;
    double *record; /* the run's best point when the last turn ended */
    fp_score record_score;
    int64_t record_is_rough;  /* no cloud has converged on it yet */
    int64_t record_is_coarse; /* the frame in which it was found cannot resolve it */
    int64_t is_on_plateau;    /* every point so far has had the same score */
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
        run->max_batch = dim > FP_FULL_MATRIX_LIMIT ? 100 : dim > 16 ? 600 : 100 + 30 * dim;
    }
}

static void setup(fp_run *run, void *self) {
    hybrid *m = self;
    fp_state *state = &run->state;
    choose_sizes(run, m);
    run->method_judges_convergence = true;
    m->record_score = FP_WORST_SCORE;
    fp_arena_setup(run, &m->arena);
    fp_cloud_setup(run, &m->cloud, &m->arena);
    fp_sweep_setup(run, &m->sweep);
    fp_shoal_setup(run, &m->shoal);
    fp_model_setup(run, &m->model, &m->arena);
    fp_descent_setup(run, &m->descent);
    fp_discrete_setup(run, &m->discrete, &m->arena);
    fp_declare_index(state, "turn.kind", &m->turn, 0, TURNS - 1);
    fp_declare_index(state, "turn.is_over", &m->turn_is_over, 0, 1);
    fp_declare_reals(state, "turns.spent", &m->spent, TURNS, 1);
    fp_declare_index(state, "turns.large_size", &m->large_size, 0, (int64_t)run->max_batch);
    fp_declare_points(state, "record.x", &m->record, 1);
    fp_declare_score(state, "record.score", &m->record_score);
    fp_declare_index(state, "record.is_rough", &m->record_is_rough, 0, 1);
    fp_declare_index(state, "record.is_coarse", &m->record_is_coarse, 0, 1);
    fp_declare_index(state, "record.is_on_plateau", &m->is_on_plateau, 0, 1);
    fp_declare_index(state, "record.confirmations", &m->confirmations, 0, CONFIRMATIONS);
    fp_declare_real(state, "record.scouted_value", &m->scouted_value);
    fp_declare_real(state, "turn.subswarm", &m->traced_subswarm);
    fp_trace(run, "subswarm", &m->traced_subswarm);
}

static fp_proposal start(fp_run *run, void *self) {
    hybrid *m = self;
    m->large_size = (int64_t)m->least_size;
    fp_arena_start(run, &m->arena, m->least_size);
    fp_model_forget(&m->model);
    return (fp_proposal){m->arena.points, m->least_size};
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

/* Points that are evaluated side by side, out of turn, are slow ones. Each comes back to a later
 * state than it left, which a descent could not use. */
static bool is_crowded(const fp_run *run) { return run->crowd > 1; }

/* On a function with flat steps, the model would hurry a cloud onto one. */
static bool model_serves(const fp_run *run, const hybrid *m) {
    double most = fmin(MODELLED_PER_VARIABLE * (double)run->box.dim, MODELLED);
    return (is_crowded(run) || m->model.served < most - budget(run)) && !m->descent.is_terraced &&
           m->arena.omitted != FP_PART_MODEL;
}

/* Descents that reach a smooth bottom are cheap restarts, and earn a few more. */
static bool descent_is_due(const fp_run *run, const hybrid *m) {
    return (m->turn == DESCENT || m->turn == FRESH_DESCENT) && !run->box.is_integer &&
           fp_descent_has_converged(&m->descent) &&
           m->spent[FRESH_DESCENT] < fmin(0.2 * budget(run), 2 * m->spent[DESCENT]);
}

static turn next_turn(const fp_run *run, const hybrid *m) {
    fp_part omitted = m->arena.omitted;
    if (omitted == FP_PART_CLOUDS)
        return SHOAL;
    if (m->turn == SCOUTS && m->is_on_plateau)
        return SCOUTS;
    if (m->turn == SCOUTS && omitted != FP_PART_DESCENT && run->best.score.violation == 0 &&
        !is_crowded(run))
        return DESCENT;
    if (m->record_is_coarse)
        return POLISH;
    if (m->spent[SHOAL] == 0 && m->discrete.share > 0.25 && omitted != FP_PART_SHOAL)
        return SHOAL; /* a cloud learns little where few values are possible */
    if (descent_is_due(run, m))
        return FRESH_DESCENT;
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
    double least = fmax((double)m->least_size, OF_THE_CROWD * (double)run->crowd);
    return (size_t)fmin(fmax(wanted, least), (double)run->max_batch);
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
    fp_cloud_begin(run, &m->cloud, centre, sigma, size_near(run, m, 0));
}

/* It leaves a twentieth of the budget for a polish, or more if no cloud has had a turn. */
static void begin_shoal(fp_run *run, hybrid *m) {
    double dim = (double)run->box.dim;
    bool opens = run->box.is_integer && m->spent[FIRST_CLOUD] == 0;
    double length = fmin((opens ? 0.6 * m->discrete.share : 0.95) * budget_left(run),
                         (is_last_check(run, m) ? 500 : HORIZON) * dim);
    size_t size = size_near(run, m, fmin(18 * dim, 0.7 * sqrt(length)));
    fp_shoal_begin(run, &m->shoal, size, run->share + length / budget(run));
}

/* Without a jump, a sweep gets a fiftieth of the budget, or 100 rounds. */
static void begin_sweep(fp_run *run, hybrid *m) {
    double rounds = budget(run) / 50 / (double)run->box.dim;
    fp_sweep_begin(run, &m->sweep, (int64_t)fmin(100, fmax(1, rounds)));
}

/* A small one would settle on the first whole numbers that it meets. */
static void begin_first_cloud(fp_run *run, hybrid *m) {
    size_t size = size_near(run, m, (1 + 2.5 * m->discrete.share) * (double)m->least_size);
    bool is_trapped = m->spent[DESCENT] > 0 && !run->box.is_integer && !run->constrained;
    fp_cloud_begin(run, &m->cloud, run->best.x, is_trapped ? RESTART_SIGMA : FIRST_SIGMA, size);
}

static void begin_polish(fp_run *run, hybrid *m) {
    fp_cloud_begin(run, &m->cloud, run->best.x, POLISH_SIGMA, size_near(run, m, 0));
}

/* The mean of the scouts, weighted by rank, which is more likely to be near an optimum than any. */
static const double *blend_scouts(fp_run *run, hybrid *m) {
    size_t count = m->least_size, *order = m->arena.order;
    double *mean = m->descent.move, total = 0;
    fp_order(run->batch.scores, count, 0, order);
    for (size_t rank = 0; rank < count; rank++)
        total += log(((double)count + 0.5) / (double)(rank + 1));
    memset(mean, 0, run->box.stride * sizeof *mean);
    for (size_t rank = 0; rank < count; rank++)
        fp_the_algebra()->add(mean, log(((double)count + 0.5) / (double)(rank + 1)) / total,
                              m->arena.points + order[rank] * run->box.stride, run->box.stride);
    return mean;
}

/* From the best start point, at its own scale, even if a scout has done better. */
static void begin_descent(fp_run *run, hybrid *m) {
    fp_arena *arena = &m->arena;
    size_t given = run->n_starts < m->least_size ? run->n_starts : m->least_size;
    size_t row = given ? fp_best_of(run->batch.scores, given, 0) : 0;
    bool is_given = given && run->iteration == 1 && run->batch.scores[row].violation == 0;
    if (is_given) {
        fp_copy_row(&run->box, arena->best, arena->points + row * run->box.stride);
        arena->best_score = run->batch.scores[row];
    }
    if (is_given || run->box.is_integer) { /* then the opening has chosen the whole numbers */
        fp_arena_frame(run, arena, arena->best, FP_MUCH_WIDER, 1);
        fp_descent_begin(run, &m->descent, arena, arena->best, arena->best_score.value,
                         GIVEN_SPACING);
    } else {
        fp_descent_begin(run, &m->descent, arena, blend_scouts(run, m), NAN, SCOUTED_SPACING);
    }
}

static void begin_fresh_descent(fp_run *run, hybrid *m) {
    const double *x = fp_arena_scatter(run, &m->arena, 1);
    fp_descent_begin(run, &m->descent, &m->arena, x, NAN, SCOUTED_SPACING);
}

static const struct {
    void (*begin)(fp_run *run, hybrid *m);
    subswarm by;
    fp_hold hold;
    bool goes_on_from_best, is_restart;
} turns[TURNS] = {
    [SCOUTS] = {.by = BY_SCOUTS, FP_OPENING},
    [DESCENT] = {begin_descent, BY_DESCENT, FP_BEST_CHOICES, .goes_on_from_best = true},
    [FRESH_DESCENT] = {begin_fresh_descent, BY_DESCENT, .hold = FP_NOTHING},
    [FIRST_CLOUD] = {begin_first_cloud, BY_CLOUD, .hold = FP_BEST_CHOICES},
    [SWEEP] = {begin_sweep, BY_SWEEP, FP_BEST_CHOICES, .goes_on_from_best = true},
    [POLISH] = {begin_polish, BY_CLOUD, FP_BEST_INTEGERS, .goes_on_from_best = true},
    [LARGE_CLOUD] = {begin_large_cloud, BY_CLOUD, FP_OTHER_CHOICES, .is_restart = true},
    [SMALL_CLOUD] = {begin_small_cloud, BY_CLOUD, FP_OTHER_CHOICES, .is_restart = true},
    [SHOAL] = {begin_shoal, BY_SHOAL, FP_NOTHING, .is_restart = true},
};

/* In an ordinary box, each of these is the whole box. In a vast one, a quarter of the fresh starts
 * still are, and the others look around the best point at one scale after another. */
static void choose_frame(fp_run *run, hybrid *m) {
    double excess = m->turn == POLISH ? FP_MUCH_WIDER : FP_VAST, zoom = 1;
    const double *centre = m->turn == SCOUTS ? m->arena.origin : run->best.x;
    if (m->turn == SCOUTS || turns[m->turn].is_restart) {
        double draw = fmod((double)run->iteration * FP_GOLDEN_SECTION, 1) / 0.75;
        excess = draw < 1 ? FP_VAST : INFINITY;
        zoom = pow(MOST_ZOOM, draw);
    }
    fp_arena_frame(run, &m->arena, centre, excess, zoom);
}

static void begin_turn(fp_run *run, hybrid *m) {
    m->turn = next_turn(run, m);
    m->turn_is_over = false;
    bool goes_on_from_best = turns[m->turn].goes_on_from_best;
    fp_copy_row(&run->box, m->arena.best, run->best.x);
    m->arena.best_score = goes_on_from_best ? run->best.score : FP_WORST_SCORE;
    if (run->constrained && !goes_on_from_best)
        fp_tolerance_reopen(run);
    if (m->spent[FIRST_CLOUD] > 0)
        fp_model_forget(&m->model);
    choose_frame(run, m);
    fp_discrete_plan(run, &m->discrete, turns[m->turn].hold);
    fp_discrete_hold(run, &m->discrete);
    if (turns[m->turn].begin)
        turns[m->turn].begin(run, m);
    fp_discrete_release(run, &m->discrete);
}

static size_t let_propose(fp_run *run, hybrid *m) {
    switch (turns[m->turn].by) {
    case BY_SCOUTS:
        fp_arena_scatter(run, &m->arena, m->least_size);
        return m->least_size;
    case BY_SWEEP:
        return fp_sweep_propose(run, &m->sweep, &m->arena);
    case BY_SHOAL:
        return fp_shoal_propose(run, &m->shoal, &m->arena);
    case BY_DESCENT:
        return fp_descent_propose(run, &m->descent, &m->arena);
    default:
        return fp_cloud_propose(run, &m->cloud, &m->arena);
    }
}

/* Returns whether the turn is over. */
static bool let_accept(fp_run *run, hybrid *m, const fp_score *scores) {
    switch (turns[m->turn].by) {
    case BY_CLOUD:
        if (fp_cloud_accept(run, &m->cloud, &m->arena, scores))
            return true;
        return model_serves(run, m) && fp_model_rehearse(run, &m->model, &m->cloud, &m->arena);
    case BY_SWEEP:
        return fp_sweep_accept(run, &m->sweep, &m->arena, scores);
    case BY_SHOAL:
        return fp_shoal_accept(run, &m->shoal, &m->arena, scores);
    case BY_DESCENT:
        return run->batch.is_mixed || fp_descent_accept(run, &m->descent, &m->arena, scores);
    default:
        return true;
    }
}

static fp_proposal propose(fp_run *run, void *self) {
    hybrid *m = self;
    if (m->turn_is_over)
        begin_turn(run, m);
    if (m->discrete.stage != FP_DISCRETE_IDLE)
        return (fp_proposal){m->arena.points, fp_discrete_propose(run, &m->discrete, &m->arena)};
    fp_discrete_hold(run, &m->discrete);
    size_t count = let_propose(run, m);
    fp_discrete_release(run, &m->discrete);
    return (fp_proposal){m->arena.points, count};
}

/* Whether this turn has come to the record, or to another point that is as good. */
static bool matches_record(const fp_run *run, const hybrid *m) {
    double value = fp_raw_value(m->arena.best_score, 0), record = fp_raw_value(m->record_score, 0);
    double depth = m->scouted_value < INFINITY ? m->scouted_value - record : 0;
    double noise = DBL_EPSILON * fmax(64 * fabs(record), 4 * depth);
    return isfinite(record) && (fabs(value - record) <= noise ||
                                fp_arena_is_near(run, &m->arena, m->arena.best, m->record));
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
        m->record_is_rough = turns[m->turn].by != BY_CLOUD;
    m->record_is_coarse =
        earned && m->turn != SCOUTS && fp_arena_is_coarse(run, &m->arena, run->best.x);
    if (m->record_is_coarse) { /* what it took for rounding may be the whole problem */
        m->scouted_value = run->best.score.value;
        m->confirmations = 0;
    }
    run->converged = m->turn == SHOAL && is_last_check(run, m);
    m->record_score = run->best.score;
    fp_copy_row(&run->box, m->record, run->best.x);
}

/* A run that stops by itself need not repeat the way down to a point that it has. */
static bool is_repeating(const fp_run *run, const hybrid *m) {
    return run->rules.on_convergence && turns[m->turn].is_restart &&
           !fp_better(m->arena.best_score, m->record_score, 0) && matches_record(run, m);
}

static void note_scouts(const fp_run *run, hybrid *m, const fp_score *scores) {
    m->scouted_value = m->arena.best_score.value;
    m->is_on_plateau = true;
    for (int64_t i = 0; i < run->batch.count; i++)
        m->is_on_plateau &= !fp_better(run->best.score, scores[i], 0);
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    hybrid *m = self;
    fp_arena *arena = &m->arena;
    fp_arena_note_best(run, arena, scores);
    m->spent[m->turn] += (double)run->batch.count;
    m->traced_subswarm = m->discrete.stage == FP_DISCRETE_KRIGING ? BY_KRIGING : BY_CLIMB;
    bool is_closing = m->discrete.stage != FP_DISCRETE_IDLE;
    if (!is_closing) {
        m->traced_subswarm = turns[m->turn].by;
        if (m->turn == SCOUTS)
            note_scouts(run, m, scores);
        if (m->turn == SCOUTS || (turns[m->turn].by == BY_CLOUD && model_serves(run, m)))
            fp_model_note(run, &m->model, scores);
        fp_discrete_hold(run, &m->discrete);
        is_closing = let_accept(run, m, scores) || is_repeating(run, m);
        fp_discrete_release(run, &m->discrete);
    }
    m->turn_is_over = is_closing && fp_discrete_accept(run, &m->discrete, arena, scores);
    if (m->turn_is_over)
        end_turn(run, m);
    run->starts_afresh = m->turn_is_over && m->turn != SCOUTS;
    return true;
}

const fp_method fp_auto = {"auto", sizeof(hybrid), setup, start, propose, accept, NULL};
