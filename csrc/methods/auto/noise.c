/* `noisy=True`: a method around `auto`, which decides what is evaluated and what is believed.
 *
 * `auto` itself searches for as long as its gains stand out from the noise. It takes every value at
 * its word, so it is given a best point and a budget of its own. Then a haze takes over. If the
 * budget is ample, `auto` later gets a part of it to look for a better basin. Now and then, and at
 * the end, the point that is believed to be best is audited.
 */
#include "methods/auto/audit.h"
#include "methods/auto/haze.h"
#include "methods/auto/lattice.h"

/* A haze's first deviation, as a share of the frame: to search, and to go on from a good point. */
#define WIDE_SIGMA 0.15
#define NARROW_SIGMA 0.01
/* Evaluations per variable. With the first, a haze takes over as soon as noise shows. With fewer,
 * `auto` goes on while each audit leads the last by CLEAR_GAIN standard errors. */
#define AMPLE 300
#define CLEAR_GAIN 10
#define AMPLE_FOR_CHALLENGE 500
#define CHALLENGE_SHARE 0.35 /* of what is left */

/* Checkpoints store these numbers. */
typedef enum { OPENING, FIRST_HAZE, CHALLENGE, LAST_HAZE } stage;
typedef enum { NO_AUDIT, AUDIT, LAST_AUDIT } auditing;

/* What `auto` is shown in place of the run's own figures. */
typedef struct {
    fp_best best;
    int64_t nfev, max_evals;
    double share;
} view;

typedef struct {
    const fp_method *inner; /* its struct follows this one */
    view view;
    fp_haze haze;
    fp_audit audit;
    int64_t stage, auditing;
    int64_t is_cut;                /* the pending batch is only a part of what was proposed */
    int64_t is_noisy;              /* two evaluations of one point have differed */
    int64_t retreats;              /* of this audit, from points that were infeasible or failed */
    double audit_size, next_audit; /* in evaluations */
    double challenge_ends;         /* at this view.nfev */
} noisy;

static void setup(fp_run *run, void *self) {
    noisy *m = self;
    fp_state *state = &run->state;
    m->inner = run->config->method;
    if (fp_find_parameter(run, "swarm_size"))
        fp_count(run, "swarm_size", FP_HAZE_LEAST, FP_MAX_SWARM_SIZE);
    m->inner->setup(run, m + 1);
    fp_haze_setup(run, &m->haze);
    fp_audit_setup(run, &m->audit);
    m->view.best.score = FP_WORST_SCORE;
    fp_declare_points(state, "noise.luckiest.x", &m->view.best.x, 1);
    fp_declare_score(state, "noise.luckiest.score", &m->view.best.score);
    fp_declare_index(state, "noise.searched", &m->view.nfev, 0, FP_UNLIMITED);
    fp_declare_index(state, "noise.stage", &m->stage, 0, LAST_HAZE);
    fp_declare_index(state, "noise.auditing", &m->auditing, 0, LAST_AUDIT);
    fp_declare_index(state, "noise.is_cut", &m->is_cut, 0, 1);
    fp_declare_index(state, "noise.is_noisy", &m->is_noisy, 0, 1);
    fp_declare_index(state, "noise.retreats", &m->retreats, 0, 4);
    fp_declare_real(state, "noise.audit_size", &m->audit_size);
    fp_declare_real(state, "noise.next_audit", &m->next_audit);
    fp_declare_real(state, "noise.challenge_ends", &m->challenge_ends);
}

/* In evaluations; an estimate if it was given in iterations or seconds. */
static double budget(const fp_run *run) {
    double given = (double)run->rules.max_evals;
    bool is_exact = run->rules.max_iter == FP_UNLIMITED && run->rules.max_time == INFINITY;
    return is_exact || !(run->share > 0) ? given : fmin(given, (double)run->nfev / run->share);
}

/* The size of the last audit of a run of this length. */
static double reserve(const noisy *m, double length) {
    double wanted = m->is_noisy ? fmax(0.7 * sqrt(length), 0.03 * length) : 2;
    return fmin(floor(length / 2), fmax(2, floor(wanted)));
}

/* The evaluations that max_evals leaves before the last audit. */
static double room(const fp_run *run, const noisy *m) {
    double most = (double)run->rules.max_evals;
    return most - reserve(m, most) - (double)(run->nfev + run->crowd);
}

/* Exchanges the run's figures and the view's; so call it again after `auto`. */
static void swap_view(fp_run *run, noisy *m) {
    view own = {run->best, run->nfev, run->rules.max_evals, run->share};
    run->best = m->view.best;
    run->nfev = m->view.nfev;
    run->rules.max_evals = m->view.max_evals;
    run->share = m->view.share;
    m->view = own;
}

static void show_view(fp_run *run, noisy *m) {
    view *v = &m->view;
    double left = fmin(budget(run) - (double)run->nfev, room(run, m));
    double ends = m->stage == CHALLENGE ? m->challenge_ends : (double)v->nfev + left;
    v->max_evals = (int64_t)fmin(fmax(ends, (double)v->nfev + 1), (double)FP_UNLIMITED);
    v->share = (double)v->nfev / (double)v->max_evals;
    v->best.value = v->best.score.value;
    v->best.violation = v->best.score.violation;
    swap_view(run, m);
}

static fp_proposal cut_to_fit(const fp_run *run, noisy *m, fp_proposal proposal) {
    double most = fmax(1, room(run, m));
    m->is_cut = (double)proposal.count > most;
    return (fp_proposal){proposal.points, m->is_cut ? (size_t)most : proposal.count};
}

static fp_proposal start(fp_run *run, void *self) {
    noisy *m = self;
    run->best.error = INFINITY;
    fp_arena_start(run, &m->haze.arena, 1);
    fp_proposal first = cut_to_fit(run, m, m->inner->start(run, m + 1));
    m->is_cut = false; /* any number of random points will do */
    m->next_audit = (double)(first.count + run->n_starts + 1); /* `auto` first reads their scores */
    return first;
}

static bool is_searching(const noisy *m) { return m->stage == OPENING || m->stage == CHALLENGE; }

static bool is_ending(const fp_run *run, const noisy *m) {
    const fp_rules *rules = &run->rules;
    return room(run, m) < 1 || (double)run->iteration >= 0.97 * (double)rules->max_iter ||
           (rules->max_time < INFINITY && fp_run_elapsed(run) >= 0.93 * rules->max_time);
}

static void begin_audit(fp_run *run, noisy *m, auditing kind) {
    bool trusts_search = m->stage == OPENING || (m->stage == CHALLENGE && kind == AUDIT);
    fp_audit_begin(run, &m->audit, trusts_search ? m->view.best.x : m->haze.estimate);
    m->auditing = kind;
    m->retreats = 0;
    m->audit_size =
        kind == AUDIT ? fmax(2, reserve(m, (double)run->nfev) / 3) : reserve(m, (double)run->nfev);
}

static fp_proposal propose_audit(fp_run *run, noisy *m) {
    double wanted = m->audit_size - m->audit.trials;
    if (m->auditing == LAST_AUDIT)
        wanted = room(run, m) < 1 ? (double)(run->rules.max_evals - run->nfev) : m->haze.size;
    if (m->audit.trials == 0 && m->stage != OPENING && !m->haze.arena.keeps_batches_full)
        wanted = fmin(wanted, 3); /* the point may be infeasible, or fail */
    size_t count = (size_t)fmin(fmax(wanted, 2), (double)run->max_batch);
    for (size_t i = 0; i < count; i++)
        fp_copy_row(&run->box, m->haze.arena.points + i * run->box.stride, m->audit.x);
    return (fp_proposal){m->haze.arena.points, count};
}

static fp_proposal propose(fp_run *run, void *self) {
    noisy *m = self;
    bool ends = is_ending(run, m);
    if (m->auditing == LAST_AUDIT && !ends)
        m->auditing = NO_AUDIT; /* the budget was raised */
    if (ends ? m->auditing != LAST_AUDIT : !m->auditing && (double)run->nfev >= m->next_audit)
        begin_audit(run, m, ends ? LAST_AUDIT : AUDIT);
    m->is_cut = false;
    if (m->auditing)
        return propose_audit(run, m);
    if (!is_searching(m)) {
        size_t count = fp_haze_propose(run, &m->haze, room(run, m));
        return cut_to_fit(run, m, (fp_proposal){m->haze.arena.points, count});
    }
    show_view(run, m);
    fp_proposal proposal = m->inner->propose(run, m + 1);
    swap_view(run, m);
    return cut_to_fit(run, m, proposal);
}

static void observe(fp_run *run, void *self, const double *point, const double *values,
                    fp_score score) {
    noisy *m = self;
    if (run->iteration == 0)
        fp_doubt_target(run, INFINITY);
    if (m->auditing) {
        fp_audit_note(run, &m->audit, point, score);
        if (m->audit.is_reported)
            fp_audit_report(run, &m->audit);
    } else if (is_searching(m)) {
        if (fp_better(score, m->view.best.score, 0) || m->view.nfev == 0) {
            m->view.best.score = score;
            fp_copy_row(&run->box, m->view.best.x, point);
        }
        m->view.nfev += m->view.nfev < FP_UNLIMITED;
        if (m->inner->observe)
            m->inner->observe(run, m + 1, point, values, score);
    }
}

/* An estimate may lie just across a constraint. It then moves toward a point that did not. */
static bool retreats(fp_run *run, noisy *m) {
    const double *haven = m->haze.haven;
    if (is_searching(m) || fp_audit_score(&m->audit).violation == 0 || m->retreats == 4)
        return false;
    double *x = m->audit.x, kept = ++m->retreats < 4 ? 1 - 0.15 * (double)m->retreats : 0;
    for (size_t j = 0; j < run->box.dim; j++)
        x[j] = fp_box_clamp(&run->box, j,
                            haven[j] + (fp_is_choice(&run->box, j) ? 0 : kept) * (x[j] - haven[j]));
    fp_audit_begin(run, &m->audit, x);
    return true;
}

/* Decides, from an audit of its luckiest point, whether `auto` goes on. */
static void judge_search(fp_run *run, noisy *m) {
    double lead = fp_audit_lead(run, &m->audit), dim = (double)run->box.dim;
    fp_score score = fp_audit_score(&m->audit);
    if (m->stage == CHALLENGE) {
        bool wins = score.violation != run->best.violation ? score.violation < run->best.violation
                                                           : lead > 1;
        if (wins)
            fp_haze_begin(run, &m->haze, m->audit.x, NARROW_SIGMA);
        m->stage = LAST_HAZE;
    } else if (m->is_noisy && score.violation == 0) {
        bool is_ample = budget(run) > AMPLE * dim;
        if (is_ample || (m->audit.reported > 0 && lead < CLEAR_GAIN)) {
            fp_haze_begin(run, &m->haze, m->audit.x, is_ample ? WIDE_SIGMA : WIDE_SIGMA / 2);
            m->stage = FIRST_HAZE;
        }
    }
}

static void accept_audit(fp_run *run, noisy *m) {
    const fp_audit *audit = &m->audit;
    bool differs = is_searching(m) && fp_audit_score(audit).value != m->view.best.score.value;
    m->is_noisy |= differs || audit->squares > 0;
    if (retreats(run, m))
        return;
    bool is_complete = audit->trials >= m->audit_size;
    if (m->auditing == LAST_AUDIT) {
        fp_audit_report(run, &m->audit);
    } else if (is_complete) {
        bool was_challenge = m->stage == CHALLENGE, lost = fp_audit_lead(run, audit) < 0;
        if (is_searching(m))
            judge_search(run, m);
        if (!(was_challenge && lost))
            fp_audit_report(run, &m->audit);
        m->auditing = NO_AUDIT;
        m->next_audit = 1.5 * (double)run->nfev + 40;
    }
}

static void accept_haze(fp_run *run, noisy *m, const fp_score *scores) {
    fp_haze *haze = &m->haze;
    double dim = (double)run->box.dim, left = budget(run) - (double)run->nfev;
    fp_haze_accept(run, haze, scores);
    bool is_stuck = haze->is_resolved || haze->window > 50 * dim;
    if (m->stage == FIRST_HAZE && is_stuck && left > AMPLE_FOR_CHALLENGE * dim) {
        m->stage = CHALLENGE;
        m->next_audit = (double)run->nfev + CHALLENGE_SHARE * left;
        m->challenge_ends = (double)m->view.nfev + CHALLENGE_SHARE * left;
    } else if (haze->is_resolved) {
        fp_haze_begin(run, haze, haze->estimate, NARROW_SIGMA);
    }
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    noisy *m = self;
    if (m->auditing) {
        accept_audit(run, m);
        return m->auditing == LAST_AUDIT;
    }
    if (m->is_cut)
        return true;
    if (!is_searching(m)) {
        accept_haze(run, m, scores);
        return true;
    }
    show_view(run, m);
    bool ends_iteration = m->inner->accept(run, m + 1, scores);
    swap_view(run, m);
    run->converged = false;
    return ends_iteration;
}

const fp_method fp_noisy = {"noisy", sizeof(noisy), setup, start, propose, accept, observe};
