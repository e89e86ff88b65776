#include "methods/auto/odds.h"

#include "methods/auto/lattice.h"

/* The share of a row's choices, in all, that are drawn without regard to the odds. */
#define BLIND_DRAWS 0.25

void fp_odds_setup(fp_run *run, fp_odds *odds) {
    const fp_config *config = run->config;
    double total = 0;
    for (size_t j = 0; config->is_unordered && j < config->dim; j++)
        total +=
            config->is_unordered[j] ? config->bounds[2 * j + 1] - config->bounds[2 * j] + 1 : 0;
    fp_declare_reals(&run->state, "odds", &odds->table, (size_t)fmin(total, FP_MAX_STATE_BYTES), 1);
}

/* The number of values of a choice; 0 for any other variable. */
static size_t arity(const fp_box *box, size_t j) {
    return fp_is_choice(box, j) ? (size_t)(floor(box->high[j]) - ceil(box->low[j])) + 1 : 0;
}

static size_t position(const fp_box *box, const double *x, size_t j) {
    return (size_t)(rint(x[j]) - ceil(box->low[j]));
}

void fp_odds_begin(const fp_run *run, fp_odds *odds, const double *centre, double sigma) {
    const fp_box *box = &run->box;
    double *p = odds->table, spread = fmin(0.9, 10 * sigma);
    for (size_t j = 0; j < box->dim; p += arity(box, j++))
        for (size_t v = 0, n = arity(box, j); v < n; v++)
            p[v] = spread / (double)n + (1 - spread) * (v == position(box, centre, j));
}

void fp_odds_draw(fp_run *run, const fp_odds *odds, double *points, size_t count) {
    const fp_box *box = &run->box;
    const double *p = odds->table;
    double choices = 0;
    for (size_t j = 0; j < box->dim; j++)
        choices += fp_is_choice(box, j);
    for (size_t j = 0; j < box->dim; p += arity(box, j++)) {
        for (size_t i = 0, n = arity(box, j); n && i < count; i++) {
            size_t v = 0;
            for (double u = fp_uniform(&run->rng); v < n - 1 && (u -= p[v]) > 0;)
                v++;
            if (fp_uniform(&run->rng) * choices < BLIND_DRAWS)
                v = (size_t)(fp_uniform(&run->rng) * (double)n);
            points[i * box->stride + j] = ceil(box->low[j]) + (double)v;
        }
    }
}

void fp_odds_favourites(const fp_box *box, const fp_odds *odds, double *x) {
    const double *p = odds->table;
    for (size_t j = 0; j < box->dim; p += arity(box, j++)) {
        for (size_t v = 0, best = 0, n = arity(box, j); v < n; v++) {
            best = p[v] > p[best] ? v : best;
            x[j] = ceil(box->low[j]) + (double)best;
        }
    }
}

void fp_odds_learn(const fp_run *run, fp_odds *odds, const size_t *order, const double *weights,
                   size_t count) {
    const fp_box *box = &run->box;
    double *p = odds->table, rate = 0.3 / sqrt((double)box->dim + 4);
    for (size_t j = 0; j < box->dim; p += arity(box, j++)) {
        size_t n = arity(box, j);
        for (size_t v = 0; v < n; v++)
            p[v] *= 1 - rate;
        for (size_t rank = 0; n && rank < count; rank++)
            p[position(box, run->batch.points + order[rank] * box->stride, j)] +=
                rate * weights[rank];
    }
}
