#include "methods/auto/discrete.h"

/* Kriging is slow, so it serves only budgets up to the first number, and for so many points. */
#define SHORT_RUN 1000
#define MOST_KRIGED 200
/* In neighbourhoods: how long a climb may go without a gain before another subswarm has a turn,
 * and, if there is none to give it to, before it starts afresh. */
#define PATIENCE 3
#define LONE_PATIENCE 100

typedef struct {
    double reals;
    double steps;   /* points that are a step away in one integer of over two values */
    double changes; /* and those that differ in one bit or choice */
} census;

static census count_neighbours(const fp_box *box) {
    census n = {0, 0, 0};
    for (size_t j = 0; j < box->dim; j++) {
        double width = box->high[j] - box->low[j];
        if (!box->is_integer[j])
            n.reals += width > 0;
        else if (fp_is_choice(box, j) || width <= 2)
            n.changes += floor(box->high[j]) - ceil(box->low[j]);
        else
            n.steps += 2;
    }
    return n;
}

void fp_discrete_setup(fp_run *run, fp_discrete *discrete, const fp_arena *arena) {
    fp_state *state = &run->state;
    if (!run->config->is_integer)
        return;
    discrete->size = arena->keeps_batches_full ? run->max_batch : 4;
    for (size_t j = 0; j < run->box.dim; j++)
        discrete->share += run->config->is_integer[j] / (double)run->box.dim;
    discrete->record = FP_WORST_SCORE;
    fp_lattice_setup(run, &discrete->lattice, arena);
    fp_climb_setup(run, &discrete->climb);
    if (run->box.dim <= FP_KRIGING_MOST_VARIABLES)
        fp_kriging_setup(run, &discrete->kriging);
    fp_declare_index(state, "discrete.stage", &discrete->stage, 0, FP_DISCRETE_CLIMB);
    fp_declare_index(state, "discrete.hold", &discrete->hold, 0, FP_BEST_INTEGERS);
    fp_declare_score(state, "discrete.record", &discrete->record);
    fp_declare_real(state, "discrete.record_found", &discrete->record_found);
    fp_declare_points(state, "discrete.held", &discrete->held, 1);
    fp_declare_scratch(state, &discrete->low, run->box.stride, sizeof(double));
    fp_declare_scratch(state, &discrete->high, run->box.stride, sizeof(double));
}

void fp_discrete_plan(fp_run *run, fp_discrete *discrete, fp_hold hold) {
    const fp_box *box = &run->box;
    if (!box->is_integer)
        return;
    bool leaves_nothing = hold == FP_BEST_INTEGERS && count_neighbours(box).reals == 0;
    discrete->hold = leaves_nothing ? FP_BEST_CHOICES : hold;
    fp_copy_row(box, discrete->held, run->best.x);
    /* A restart changes none of the best point's choices, or any share of them. */
    double changed = hold == FP_OTHER_CHOICES ? fp_uniform(&run->rng) : 0;
    for (size_t j = 0; j < box->dim; j++)
        if (fp_is_choice(box, j) && fp_uniform(&run->rng) < changed)
            fp_mutate(run, &discrete->lattice, discrete->held, j);
}

static bool holds_any(const fp_box *box, const fp_discrete *discrete) {
    return discrete->hold == FP_BEST_INTEGERS || (discrete->hold > FP_NOTHING && box->is_unordered);
}

void fp_discrete_release(fp_run *run, fp_discrete *discrete) {
    fp_box *box = &run->box;
    if (!holds_any(box, discrete))
        return;
    double *low = box->low, *high = box->high;
    box->low = discrete->low;
    box->high = discrete->high;
    discrete->low = low;
    discrete->high = high;
}

void fp_discrete_hold(fp_run *run, fp_discrete *discrete) {
    const fp_box *box = &run->box;
    for (size_t j = 0; holds_any(box, discrete) && j < box->dim; j++) {
        bool is_held =
            discrete->hold == FP_BEST_INTEGERS ? box->is_integer[j] : fp_is_choice(box, j);
        discrete->low[j] = is_held ? discrete->held[j] : box->low[j];
        discrete->high[j] = is_held ? discrete->held[j] : box->high[j];
    }
    fp_discrete_release(run, discrete); /* the same exchange */
}

size_t fp_discrete_propose(fp_run *run, fp_discrete *discrete, const fp_arena *arena) {
    fp_lattice *lattice = &discrete->lattice;
    if (discrete->stage == FP_DISCRETE_KRIGING && discrete->kriging.count > 0)
        fp_kriging_propose(run, &discrete->kriging, lattice, arena->points, discrete->size);
    else
        fp_climb_propose(run, &discrete->climb, lattice, arena->points, discrete->size);
    return discrete->size;
}

/* It leaves real variables enough for a descent. Points out of turn are a sign of a slow function,
 * whatever the budget. */
static bool kriging_is_due(const fp_run *run, const fp_discrete *discrete, census n) {
    double budget = run->share > 0 ? (double)run->nfev / run->share : (double)run->rules.max_evals;
    double descent = discrete->hold == FP_OPENING ? fmin(0.3 * budget, 20 * n.reals) : 0;
    return discrete->kriging.x && discrete->stage != FP_DISCRETE_CLIMB &&
           (budget <= SHORT_RUN || run->loose) &&
           (double)run->nfev < fmin(MOST_KRIGED, budget - descent);
}

/* With nothing but bits and choices, the other subswarms have little to add. */
static void climb_alone(fp_run *run, fp_discrete *discrete, double *scratch, double neighbours) {
    if (fp_better(run->best.score, discrete->record, 0)) {
        discrete->record = run->best.score;
        discrete->record_found = (double)run->nfev;
    }
    run->converged =
        (double)run->nfev > 2 * discrete->record_found + 2 * LONE_PATIENCE * neighbours;
    if (discrete->climb.stalled <= LONE_PATIENCE * neighbours)
        return;
    double share = fp_uniform(&run->rng) / 2;
    fp_copy_row(&run->box, scratch, run->best.x);
    for (size_t j = 0; j < run->box.dim; j++)
        if (fp_uniform(&run->rng) < share)
            fp_mutate(run, &discrete->lattice, scratch, j);
    fp_climb_begin(run, &discrete->climb, scratch, FP_WORST_SCORE, false);
}

/* Along a valley of wide integers, a climb would gain a little for ever. */
static bool climb_is_over(const fp_climb *climb, census n) {
    return climb->stalled > PATIENCE * (n.steps + n.changes) ||
           climb->length > 6 * n.steps + 30 * n.changes;
}

bool fp_discrete_accept(fp_run *run, fp_discrete *discrete, fp_arena *arena,
                        const fp_score *scores) {
    const fp_box *box = &run->box;
    if (!box->is_integer)
        return true;
    census n = count_neighbours(box);
    bool opens = discrete->hold == FP_OPENING, is_alone = n.reals + n.steps == 0;
    if (opens && discrete->stage == FP_DISCRETE_IDLE)
        fp_arena_frame(run, arena, arena->best, FP_VAST, 1);
    for (size_t i = 0; i < (size_t)run->batch.count; i++)
        fp_lattice_mark(&discrete->lattice, box, run->batch.points + i * box->stride);
    if (kriging_is_due(run, discrete, n)) {
        if (opens || discrete->stage == FP_DISCRETE_KRIGING)
            for (size_t i = 0; i < (size_t)run->batch.count; i++)
                fp_kriging_note(run, &discrete->kriging, run->batch.points + i * box->stride,
                                scores[i]);
        else /* the last steps of a descent would crowd out everything else */
            fp_kriging_note(run, &discrete->kriging, arena->best, arena->best_score);
        discrete->stage = FP_DISCRETE_KRIGING;
        return false;
    }
    bool is_over =
        n.steps + n.changes == 0 || (discrete->stage == FP_DISCRETE_KRIGING && n.reals > 0);
    if (discrete->stage == FP_DISCRETE_CLIMB)
        fp_climb_accept(run, &discrete->climb, scores);
    else
        fp_climb_begin(run, &discrete->climb, arena->best, arena->best_score, opens);
    if (is_alone)
        climb_alone(run, discrete, discrete->held, n.changes);
    else
        is_over |= climb_is_over(&discrete->climb, n);
    discrete->stage = is_over ? FP_DISCRETE_IDLE : FP_DISCRETE_CLIMB;
    return is_over;
}
