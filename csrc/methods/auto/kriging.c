/* Efficient global optimization (Jones, Schonlau and Welch 1998): the next point has the largest
 * expected improvement under a Gaussian process, times its chance of being feasible.
 *
 * Two unlike choices are always equally far apart. Values are warped by a logarithm, whose offset
 * is fitted with the other settings by a random search on the likelihood. Within a batch, the
 * model believes its own predictions (Ginsbourger, Le Riche and Carraro 2010).
 */
#include "methods/auto/kriging.h"

#define CAPACITY 64 /* points that are remembered */
#define BELIEVED 32 /* and points of the batch that are allowed for */
#define ROWS (CAPACITY + BELIEVED)
#define FITS 3   /* trials of other settings, per point proposed */
#define STEPS 80 /* of the search for each point */

void fp_kriging_setup(fp_run *run, fp_kriging *model) {
    fp_state *state = &run->state;
    fp_declare_index(state, "kriging.count", &model->count, 0, CAPACITY);
    fp_declare_points(state, "kriging.x", &model->x, ROWS);
    fp_declare_scores(state, "kriging.scores", &model->scores, CAPACITY);
    fp_declare_reals(state, "kriging.settings", &model->settings, run->box.dim + 2, 1);
    fp_declare_scratch(state, &model->weights, run->box.stride, sizeof(double));
    fp_declare_scratch(state, &model->trial, run->box.stride, sizeof(double));
    fp_declare_scratch(state, &model->root, ROWS * ROWS, sizeof(double));
    fp_declare_scratch(state, &model->values, ROWS, sizeof(double));
    fp_declare_scratch(state, &model->excess, ROWS, sizeof(double));
    fp_declare_scratch(state, &model->order, 2 * CAPACITY, sizeof(size_t));
}

static double dot(const double *a, const double *b, size_t count) {
    double sums[4] = {0, 0, 0, 0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Squared. A negative weight marks a choice. */
static double distance(const fp_kriging *model, size_t dim, const double *a, const double *b) {
    double sum = 0;
    for (size_t j = 0; j < dim; j++) {
        double weight = model->weights[j], gap = weight * (weight < 0 ? a[j] != b[j] : a[j] - b[j]);
        sum += gap * gap;
    }
    return sum;
}

static double nugget(const fp_kriging *model, size_t dim) {
    return 1e-10 + 1e-4 * exp(4 * model->settings[dim]);
}

/* Writes the row that x would add to the Cholesky factor, but for its diagonal. Returns the share
 * of the variance that is left at x. */
static double project(const fp_kriging *model, const fp_box *box, const double *x, double *row) {
    for (size_t i = 0; i < model->rows; i++) { /* Matern 5/2 */
        double r = sqrt(distance(model, box->dim, x, model->x + i * box->stride));
        row[i] = (1 + r + r * r / 3) * exp(-r);
    }
    for (size_t i = 0; i < model->rows; i++) {
        const double *earlier = model->root + i * ROWS;
        row[i] = (row[i] - dot(row, earlier, i)) * earlier[i];
    }
    return fmax(1 - dot(row, row, model->rows), 1e-14);
}

/* Takes in the next row of model->x. The diagonal is kept inverted. */
static double extend(fp_kriging *model, const fp_box *box) {
    double *row = model->root + model->rows * ROWS;
    double left = project(model, box, model->x + model->rows * box->stride, row);
    return row[model->rows++] = 1 / sqrt(left + nugget(model, box->dim));
}

/* Makes the numbers independent, in place, about their mean. Returns their deviation. */
static double whiten(const fp_kriging *model, double *y, double *mean) {
    size_t n = model->rows;
    *mean = 0;
    for (size_t i = 0; i < n; i++)
        *mean += y[i] / (double)n;
    for (size_t i = 0; i < n; i++)
        y[i] = (y[i] - *mean - dot(y, model->root + i * ROWS, i)) * model->root[i * ROWS + i];
    return sqrt(dot(y, y, n) / (double)n + 1e-100);
}

/* Fills model->values. Returns the logarithm of the warp's Jacobian. */
static double warp(fp_kriging *model, size_t dim) {
    size_t n = (size_t)model->count, below = 0;
    double least = INFINITY, most = -INFINITY, usual = 0, jacobian = 0;
    for (size_t i = 0; i < n; i++) {
        double value = model->scores[i].value;
        least = fmin(least, value);
        most = value < INFINITY ? fmax(most, value) : most;
    }
    for (size_t i = 0; i < n; i++) {
        double rise = fmin(model->scores[i].value, most) - least;
        model->values[i] = rise > 0 ? fmin(rise, 1e300) : 0;
        usual += rise > 0 ? log(model->values[i]) : 0;
        below += rise > 0;
    }
    double offset = exp(usual / fmax(1, (double)below) + model->settings[dim + 1]);
    for (size_t i = 0; i < n; i++) {
        model->values[i] = log1p(model->values[i] / offset);
        jacobian -= model->values[i] + log(offset);
    }
    return jacobian;
}

/* Builds the model. Returns the logarithm of its settings' posterior density, up to a constant. */
static double fit(fp_kriging *model, const fp_box *box) {
    size_t n = (size_t)model->count, dim = box->dim;
    double density = warp(model, dim), centre = 0, mean;
    for (size_t j = 0; j < dim; j++) {
        double weight = 3 * exp(model->settings[j]) / sqrt((double)dim);
        double span = model->widths[j];
        model->weights[j] = fp_is_choice(box, j) ? -weight / 2 : span > 0 ? weight / span : 0;
        centre += model->settings[j] / (double)dim;
    }
    density -= centre * centre / 2;
    for (size_t j = 0; j < dim + 2; j++) {
        double off = model->settings[j] - (j < dim ? centre : 0);
        density -= off * off * (j < dim ? 0.7 : 0.5);
    }
    for (model->rows = 0; model->rows < n;)
        density += log(extend(model, box));
    double best = model->values[model->order[0]];
    model->deviation = whiten(model, model->values, &mean);
    model->best_value = best - mean;
    return density - (double)n * log(model->deviation);
}

/* A random search from the last settings. */
static void refit(fp_run *run, fp_kriging *model, size_t trials) {
    double density = fit(model, &run->box);
    size_t dim = run->box.dim;
    bool is_current = true;
    for (; trials > 0; trials--) {
        /* One setting, or all the weights together. */
        size_t k = fp_below(&run->rng, dim + 3), first = k < dim + 2 ? k : 0;
        size_t end = k < dim + 2 ? k + 1 : dim;
        double step = (2 * fp_uniform(&run->rng) - 1) * (k < dim + 2 ? 1 : 0.5);
        for (size_t j = first; j < end; j++)
            model->settings[j] += step;
        double other = fit(model, &run->box);
        is_current = other > density;
        density = is_current ? other : density;
        for (size_t j = first; j < end && !is_current; j++)
            model->settings[j] -= step;
    }
    if (!is_current)
        fit(model, &run->box);
}

/* A second process, for a number that is positive where points fail or are infeasible. */
static void fit_excess(fp_kriging *model) {
    double most = 0;
    for (size_t i = 0; i < model->rows; i++)
        if (model->scores[i].violation < INFINITY)
            most = fmax(most, model->scores[i].violation);
    for (size_t i = 0; i < model->rows; i++) {
        double violation = model->scores[i].violation;
        model->excess[i] = violation > 0 ? 0.2 + sqrt(fmin(violation / most, 1)) : -0.2;
    }
    model->excess_deviation = whiten(model, model->excess, &model->excess_mean);
}

static double normal_below(double z) { return erfc(-z * 0.7071067811865476) / 2; }

/* The expected improvement, with the deviation scaled by `boldness`, times the chance of being
 * feasible. Where that underflows, or no point is feasible yet, a number that leads there. */
static double promise(fp_kriging *model, const fp_box *box, const double *x, double boldness) {
    size_t n = (size_t)model->count;
    double *row = model->root + (ROWS - 1) * ROWS, left = sqrt(project(model, box, x, row));
    double excess = model->excess_mean + dot(row, model->excess, n);
    double chance = normal_below(-excess / (left * model->excess_deviation));
    if (model->scores[model->order[0]].violation > 0)
        return left * model->excess_deviation - excess;
    double spread = boldness * left * model->deviation;
    double z = (model->best_value - dot(row, model->values, n)) / spread;
    double gain = spread * (z * normal_below(z) + 0.3989422804014327 * exp(-z * z / 2));
    return z > -6 ? chance * gain : z;
}

/* Climbs the promise from one of the best points. */
static void search(fp_run *run, fp_kriging *model, const fp_lattice *lattice, double *x) {
    const fp_box *box = &run->box;
    fp_rng *rng = &run->rng;
    double *trial = model->trial, highest = -INFINITY, boldness = pow(0.3, fp_uniform(rng));
    for (int step = 0; step < STEPS; step++) {
        double u = fp_uniform(rng);
        size_t leader = model->order[(size_t)(u * u * u * u * (double)model->count)];
        fp_copy_row(box, trial, step < STEPS / 3 ? model->x + leader * box->stride : x);
        do
            fp_mutate(run, lattice, trial, fp_below(rng, box->dim));
        while (fp_below(rng, 2));
        bool is_new = !fp_lattice_knows(lattice, box, trial);
        double height = is_new ? promise(model, box, trial, boldness) : -INFINITY;
        if (step == 0 || height >= highest) {
            highest = height;
            fp_copy_row(box, x, trial);
        }
    }
}

void fp_kriging_propose(fp_run *run, fp_kriging *model, fp_lattice *lattice, double *points,
                        size_t count) {
    const fp_box *box = &run->box;
    model->widths = lattice->arena->width;
    fp_order(model->scores, (size_t)model->count, 0, model->order);
    refit(run, model, FITS * (count < 4 ? count : 4));
    fit_excess(model);
    for (size_t i = 0; i < count; i++, points += box->stride) {
        search(run, model, lattice, points);
        fp_lattice_mark(lattice, box, points);
        if (model->rows < ROWS - 1) {
            fp_copy_row(box, model->x + model->rows * box->stride, points);
            extend(model, box);
        }
    }
}

void fp_kriging_note(fp_run *run, fp_kriging *model, const double *x, fp_score score) {
    const fp_box *box = &run->box;
    size_t row = (size_t)model->count;
    if (row < CAPACITY) {
        model->count++;
    } else { /* one of the worse half is forgotten */
        fp_order(model->scores, CAPACITY, 0, model->order);
        row = model->order[CAPACITY - 1 - fp_below(&run->rng, CAPACITY / 2)];
    }
    fp_box_round(box, x, model->x + row * box->stride, 1);
    model->scores[row] = score;
}
