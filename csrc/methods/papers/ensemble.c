/* An ensemble of inertia weights (Aydilek 2018): each particle tries one move per weight.
 *
 * The text has the whole swarm keep the trials of one weight. Letting each particle keep
 * its own best trial is our default.
 */
#include "swarm/standard.h"

#include <stdio.h>

#define MAX_WEIGHTS 32

enum { BY_PARTICLE, BY_SWARM };

typedef struct {
    fp_flock flock;
    double c1, c2;
    int selection;
    size_t count;
    fp_inertia inertia[MAX_WEIGHTS];
    double wins[MAX_WEIGHTS];
    double *trial_x, *trial_v; /* a swarm's worth of rows per weight */
} ensemble;

static void setup_weight(fp_run *run, ensemble *m, size_t k) {
    char name[FP_NAME_SIZE];
    snprintf(name, sizeof name, "inertia.%zu", k);
    fp_inertia_setup(run, &m->inertia[k], name);
    snprintf(name, sizeof name, "inertia.%zu.wins", k);
    fp_declare_real(&run->state, name, &m->wins[k]);

    snprintf(name, sizeof name, "label.%zu", k);
    const fp_parameter *label = fp_find_parameter(run, name);
    if (!label || !label->text) {
        fp_refuse(run, name, "must be text");
        return;
    }
    snprintf(name, sizeof name, "w_%s", label->text);
    fp_trace(run, name, &m->inertia[k].w);
    snprintf(name, sizeof name, "wins_%s", label->text);
    fp_trace(run, name, &m->wins[k]);
}

static void setup(fp_run *run, void *self) {
    static const char *const selections[] = {"particle", "swarm", NULL};
    ensemble *m = self;
    fp_flock_setup(run, &m->flock, 1);
    m->c1 = fp_number(run, "c1");
    m->c2 = fp_number(run, "c2");
    m->selection = fp_option(run, "selection", selections);
    m->count = fp_count(run, "inertia.count", 1, MAX_WEIGHTS);
    for (size_t k = 0; k < m->count; k++)
        setup_weight(run, m, k);
    run->max_batch = m->count * m->flock.swarm.size;
    fp_declare_points(&run->state, "trial.x", &m->trial_x, run->max_batch);
    fp_declare_rows(&run->state, "trial.v", &m->trial_v, run->max_batch);
}

static fp_proposal propose(fp_run *run, void *self) {
    ensemble *m = self;
    const fp_swarm *swarm = &m->flock.swarm;
    for (size_t k = 0; k < m->count; k++) {
        fp_weights weights = {fp_inertia_next(run, &m->inertia[k], swarm), m->c1, m->c2};
        fp_move move = fp_swarm_plan(swarm, 0, swarm->size, &weights);
        move.new_x = fp_row(run, m->trial_x, k * swarm->size);
        move.new_v = fp_row(run, m->trial_v, k * swarm->size);
        fp_swarm_move(run, swarm, &move);
    }
    return (fp_proposal){m->trial_x, m->count * swarm->size};
}

/* The weight whose trial for particle i is best; the first of equals. */
static size_t best_weight(const fp_run *run, const ensemble *m, const fp_score *scores, size_t i) {
    size_t size = m->flock.swarm.size, best = 0;
    for (size_t k = 1; k < m->count; k++)
        best = fp_better(scores[k * size + i], scores[best * size + i], run->tolerance) ? k : best;
    return best;
}

static void keep_trials(const fp_run *run, ensemble *m, const fp_score *scores) {
    fp_swarm *swarm = &m->flock.swarm;
    size_t winner = 0;
    if (m->selection == BY_SWARM) {
        winner = fp_best_of(scores, m->count * swarm->size, run->tolerance) / swarm->size;
        m->wins[winner] += 1;
    }
    for (size_t i = 0; i < swarm->size; i++) {
        if (m->selection == BY_PARTICLE) {
            winner = best_weight(run, m, scores, i);
            m->wins[winner] += 1;
        }
        size_t trial = winner * swarm->size + i;
        fp_copy_row(&run->box, fp_row(run, swarm->x, i), fp_row(run, m->trial_x, trial));
        fp_copy_row(&run->box, fp_row(run, swarm->v, i), fp_row(run, m->trial_v, trial));
        swarm->score[i] = scores[trial];
    }
}

static bool accept(fp_run *run, void *self, const fp_score *scores) {
    ensemble *m = self;
    if (run->iteration == 0)
        return fp_flock_accept(run, self, scores);
    keep_trials(run, m, scores);
    return fp_flock_accept(run, self, m->flock.swarm.score);
}

const fp_method fp_ensemble = {"ensemble", sizeof(ensemble), setup, fp_flock_start,
                               propose,    accept,           NULL};
