/* Each variable gives up a share of its room toward a wall. For weights that must sum to 1 and are
 * too large, that is division by their sum. The nearest point would not do: it puts most variables
 * on a wall, where a method no longer sees what they do.
 *
 * The shares follow the pull A' m of multipliers m, which maximize a concave, piecewise quadratic
 * function whose gradient is the residual. Newton's method finds them.
 */
#include "engine/equalities.h"

#define MOST_STEPS 60
#define MOST_TRIALS 60
/* A long move loses digits. Once the residual has fallen so far, a new move starts from there. */
#define AFRESH 1e-6
/* The share of the tolerances that a moved point keeps to, rounding permitting. */
#define EXACT 1e-8

void fp_equalities_setup(fp_equalities *e, fp_state *state, const fp_system *system) {
    size_t n_rows = system->matrix.n_rows;
    double **rows[] = {&e->origin, &e->point, &e->pull, &e->change, &e->spread};
    e->system = *system;
    e->box = state->box;
    if (n_rows == 0)
        return;
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        fp_declare_scratch(state, rows[k], e->box->stride, sizeof(double));
    fp_declare_scratch(state, &e->residual, n_rows, sizeof(double));
    fp_declare_scratch(state, &e->direction, n_rows, sizeof(double));
    fp_declare_scratch(state, &e->factor, (size_t)system->envelope[n_rows], sizeof(double));
}

/* Sets the residuals of e->point. Returns the largest of those that matter, or 0. */
static double measure(fp_equalities *e, double share) {
    const fp_matrix *a = &e->system.matrix;
    double largest = 0;
    for (size_t i = 0; i < a->n_rows; i++) {
        double rest = e->system.targets[i], size = 0;
        for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++) {
            double term = a->weights[k] * e->point[a->columns[k]];
            rest -= term;
            size += fabs(term);
        }
        e->residual[i] = rest = fabs(rest) > 2e-16 * size ? rest : 0;
        if (fabs(rest) > 1e-15 * size + share * e->system.tolerances[i] && fabs(rest) > largest)
            largest = fabs(rest);
    }
    return largest;
}

/* How far variable j moves for a unit of pull, up or down. */
static double give(const fp_equalities *e, size_t j, bool up) {
    double room = up ? e->box->high[j] - e->origin[j] : e->origin[j] - e->box->low[j];
    double unit = e->system.units[j], share = room / e->system.far;
    return unit * (share < unit ? share : unit);
}

/* Sets where a pull takes variable j, and returns how fast it moves there. */
static double place(fp_equalities *e, size_t j, double pull) {
    if (e->system.units[j] == 0)
        return 0;
    double rate = give(e, j, pull > 0), loose = e->origin[j] + rate * pull;
    e->point[j] = fp_box_clamp(e->box, j, loose);
    return e->point[j] == loose ? rate : 0;
}

/* Row i of the factor, to be indexed by column, from `first` to i. */
static double *factor_row(const fp_equalities *e, size_t i, size_t *first) {
    const int64_t *envelope = e->system.envelope + i;
    *first = i + 1 - (size_t)(envelope[1] - envelope[0]);
    return e->factor + ((size_t)envelope[0] - *first);
}

/* Sets row i of L D L' = A diag(e->change) A', with 1 / D on the diagonal; or 0, for a row that
 * follows from earlier ones. */
static void factorize(fp_equalities *e, size_t i) {
    const fp_matrix *a = &e->system.matrix;
    size_t first, from;
    double *row = factor_row(e, i, &first);
    for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
        e->spread[a->columns[k]] += a->weights[k] * e->change[a->columns[k]];
    for (size_t other = first; other <= i; other++) {
        const double *above = factor_row(e, other, &from);
        double sum = 0;
        for (int64_t k = a->starts[other]; k < a->starts[other + 1]; k++)
            sum += a->weights[k] * e->spread[a->columns[k]];
        for (size_t k = from > first ? from : first; k < other && other < i; k++)
            sum -= row[k] * above[k];
        row[other] = sum;
    }
    for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
        e->spread[a->columns[k]] = 0;
    double pivot = row[i];
    for (size_t k = first; k < i; k++) {
        double share = row[k] * factor_row(e, k, &from)[k];
        pivot -= share * row[k];
        row[k] = share;
    }
    row[i] = pivot > 1e-14 * row[i] + 1e-300 ? 1 / pivot : 0;
}

/* Sets e->change to Newton's step in the pulls, per unit of the `largest` residual, and returns
 * the slope along it. Variables on walls keep a `damping` share of their give, and a trace of the
 * other side's in case they began there. */
static double find_step(fp_equalities *e, double largest, double damping) {
    const fp_matrix *a = &e->system.matrix;
    double *direction = e->direction, slope = 0;
    size_t first;
    for (size_t j = 0; j < e->box->dim; j++) {
        double mean = (give(e, j, true) + give(e, j, false)) / 2;
        double rate = e->pull[j] == 0 ? mean : place(e, j, e->pull[j]);
        e->change[j] = rate > 0 ? rate : damping * (give(e, j, e->pull[j] > 0) + 1e-6 * mean);
    }
    for (size_t i = 0; i < a->n_rows; i++) {
        factorize(e, i);
        const double *row = factor_row(e, i, &first);
        direction[i] = e->residual[i] / largest;
        for (size_t k = first; k < i; k++)
            direction[i] -= row[k] * direction[k];
    }
    for (size_t i = 0; i < a->n_rows; i++)
        direction[i] *= factor_row(e, i, &first)[i];
    memset(e->change, 0, e->box->dim * sizeof(double));
    for (size_t i = a->n_rows; i-- > 0;) {
        const double *row = factor_row(e, i, &first);
        for (size_t k = first; k < i; k++)
            direction[k] -= row[k] * direction[i];
        for (int64_t k = a->starts[i]; k < a->starts[i + 1]; k++)
            e->change[a->columns[k]] += a->weights[k] * direction[i];
        slope += direction[i] * e->residual[i];
    }
    return slope;
}

/* Goes along the step until most of the slope is gone. False if the walls do not allow that. */
static bool take_step(fp_equalities *e, double length, double slope) {
    double below = 0, above = INFINITY, rest = slope;
    for (int trial = 0; trial < MOST_TRIALS && slope > 0; trial++) {
        double bend = 0;
        for (size_t j = 0; j < e->box->dim; j++) {
            double before = e->point[j], change = e->change[j];
            bend += change * place(e, j, e->pull[j] + length * change) * change;
            rest -= change * (e->point[j] - before);
        }
        if (-0.01 * slope <= rest && rest <= 0.1 * slope) {
            for (size_t j = 0; j < e->box->dim; j++)
                e->pull[j] += length * e->change[j];
            return true;
        }
        *(rest > 0 ? &below : &above) = length;
        length += rest / bend;
        if (!(below < length && length < above))
            length = above == INFINITY ? 8 * below : below ? below / 2 + above / 2 : above / 8;
    }
    for (size_t j = 0; j < e->box->dim; j++)
        place(e, j, e->pull[j]);
    return false;
}

void fp_equalities_meet(fp_equalities *e, double *row, const double *values, double share) {
    fp_copy_row(e->box, e->point, values);
    double largest = measure(e, share > EXACT ? share : EXACT), at_origin = INFINITY;
    bool stuck = false;
    for (int step = 0; step < MOST_STEPS && largest < INFINITY; step++) {
        bool afresh = largest <= (stuck ? 0.5 : AFRESH) * at_origin;
        for (size_t j = 0; afresh && j < e->box->dim; j++) {
            e->origin[j] = row[j] = e->system.units[j] ? e->point[j] : row[j];
            e->pull[j] = 0;
        }
        if (largest == 0 || (stuck && !afresh))
            return;
        at_origin = afresh ? largest : at_origin;
        double damping = 1e-4 * (largest < at_origin ? largest / at_origin : 1);
        stuck = !take_step(e, largest, find_step(e, largest, damping));
        largest = measure(e, EXACT);
    }
}
