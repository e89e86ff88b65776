/* A quadratic with a local correction, fitted by kernel regression to the points around a cloud.
 *
 * As in lq-CMA-ES (Hansen 2019), it is trusted as far as it has ranked new points rightly. As in
 * saACM-ES (Loshchilov, Schoenauer and Sebag 2012), it lives in the cloud's own coordinates, and
 * stands in for the function for whole iterations, so that real batches keep their size.
 */
#include "methods/auto/model.h"

#define MOST_VARIABLES 40
#define ROOM 48 /* for new points between fits */
#define MOST_POINTS 150.0
#define RADIUS 3.0 /* the unit of its coordinates, in steps of the cloud */
/* Distant points need not be fitted closely: their noise grows with the sixth power. */
#define SLACK 1e-3
#define USELESS 0.45 /* a share of misranked pairs */
#define MOST_REHEARSALS 8.0
/* A rehearsal ends when its points lie this far out, squared. A large cloud would run away. */
#define FURTHEST 0.25

static const fp_model_kernels *kernels(void) { return FP_CHOOSE(fp_model_portable, fp_model_simd); }

void fp_model_setup(fp_run *run, fp_model *model, const fp_arena *arena) {
    fp_state *state = &run->state;
    model->arena = arena;
    size_t dim = run->box.dim, terms = (dim + 1) * (dim + 2) / 2;
    if (dim > MOST_VARIABLES)
        return;
    size_t capacity = model->capacity = ROOM + (size_t)fmin(MOST_POINTS, 10 + 2 * (double)terms);
    size_t stride = fp_padded(capacity) + FP_LANES, row_size = run->box.stride * sizeof(double);
    fp_declare_index(state, "model.count", &model->count, 0, (int64_t)capacity);
    fp_declare_index(state, "model.seen", &model->seen, 0, (int64_t)capacity);
    fp_declare_rows(state, "model.points", &model->points, capacity);
    fp_declare_scores(state, "model.scores", &model->scores, capacity);
    fp_declare_reals(state, "model.errors", &model->errors, FP_MODEL_FORMS, 1);
    fp_declare_real(state, "model.served", &model->served);
    fp_declare_scratch(state, &model->centre, 1, row_size);
    fp_declare_scratch(state, &model->reach, 1, row_size);
    fp_declare_scratch(state, &model->root, dim, row_size);
    fp_declare_scratch(state, &model->columns, dim * stride, sizeof(double));
    fp_declare_scratch(state, &model->trials, dim * fp_padded(run->max_batch), sizeof(double));
    fp_declare_scratch(state, &model->norms, stride, sizeof(double));
    fp_declare_scratch(state, &model->matrix, capacity * stride, sizeof(double));
    fp_declare_scratch(state, &model->weights, stride, sizeof(double));
    fp_declare_scratch(state, &model->row, stride, sizeof(double));
    fp_declare_scratch(state, &model->guesses, capacity + run->max_batch, sizeof(fp_score));
    fp_declare_scratch(state, &model->order, 2 * capacity, sizeof(size_t));
}

void fp_model_forget(fp_model *model) {
    model->count = model->seen = 0;
    for (size_t form = 0; model->capacity && form < FP_MODEL_FORMS; form++)
        model->errors[form] = 0.3;
}

static void note_point(const fp_box *box, fp_model *model, const double *point, fp_score score) {
    size_t i = (size_t)model->count;
    if (i < model->capacity)
        model->count++;
    else if (i-- == 0)
        return;
    else
        for (size_t k = 0; k < model->capacity; k++)
            i = fp_better(model->scores[i], model->scores[k], 0) ? k : i;
    fp_copy_row(box, model->points + i * box->stride, point);
    model->scores[i] = score;
}

void fp_model_note(const fp_run *run, fp_model *model, const fp_score *scores) {
    for (size_t i = 0; i < (size_t)run->batch.count; i++)
        note_point(&run->box, model, run->batch.shown + i * run->box.stride, scores[i]);
}

/* Writes `count` points as columns of the model's coordinates. In those, as in the cloud's, an
 * optimum on a wall is the bottom of a bowl. */
static void whiten(const fp_box *box, const fp_model *model, const double *points, size_t count,
                   double *columns, size_t stride) {
    double shares[MOST_VARIABLES];
    for (size_t j = 0; j < box->dim; j++) {
        double *row = columns + j * stride, pivot = 1 / model->root[j * box->stride + j];
        for (size_t k = 0; k < j; k++)
            shares[k] = -model->root[k * box->stride + j] * pivot;
        fp_the_algebra()->combine(row, columns, shares, j, stride);
        double unit = model->reach[j] > 0 ? pivot / model->reach[j] : 0;
        for (size_t i = 0; i < count; i++) {
            double x = fp_cloud_unfold(box, model->arena, j, points[i * box->stride + j]);
            row[i] += (x - model->centre[j]) * unit;
        }
    }
}

static void place_points(const fp_box *box, fp_model *model) {
    size_t size = model->size = (size_t)model->count;
    size_t stride = model->stride = fp_padded(size) + FP_LANES;
    whiten(box, model, model->points, size, model->columns, stride);
    memset(model->norms, 0, stride * sizeof(double));
    for (size_t j = 0; j < box->dim; j++)
        for (size_t i = 0; i < size; i++)
            model->norms[i] += model->columns[j * stride + i] * model->columns[j * stride + i];
}

/* Drops the furthest points that there is no room for, and keeps the others in order. */
static void drop_furthest(const fp_box *box, fp_model *model) {
    size_t size = model->size, most = model->capacity - ROOM, kept = 0, seen = 0;
    double limit = 1e3;
    for (size_t i = 0; i < size; i++)
        model->guesses[i] = (fp_score){model->norms[i] < limit ? model->norms[i] : limit, 0};
    fp_rank(model->guesses, size, 0, model->order);
    if (size > most)
        limit = model->guesses[model->order[most]].value;
    for (size_t i = 0; i < size; i++)
        if (model->guesses[i].value < limit) {
            seen += i < (size_t)model->seen;
            model->scores[kept] = model->scores[i];
            fp_copy_row(box, model->points + kept++ * box->stride, model->points + i * box->stride);
        }
    model->count = (int64_t)kept;
    model->seen = (int64_t)seen;
    if (kept < size)
        place_points(box, model);
}

/* Puts the values beside the matrix: as they are, flattened, and steepened. */
static void set_targets(const fp_run *run, fp_model *model) {
    size_t size = model->size, *order = model->order, usable = 0;
    fp_rank(model->scores, size, run->tolerance, order);
    while (usable < size && model->scores[order[usable]].violation <= run->tolerance)
        usable++;
    double least = model->scores[order[0]].value;
    double unit = usable ? model->scores[order[usable / 2]].value - least : 0;
    for (size_t rank = 0; rank < size; rank++) {
        double *targets = model->matrix + (order[rank] + 1) * model->stride - FP_LANES;
        double value =
            unit > 0
                ? (model->scores[order[rank < usable ? rank : usable - 1]].value - least) / unit
                : 0;
        targets[0] = value;
        targets[1] = sqrt(value + 0.3);
        targets[2] = (value + 0.3) * (value + 0.3);
        targets[3] = 0;
    }
}

/* The share of pairs of new points that the earlier points alone put in the wrong order. */
static double test(const fp_run *run, fp_model *model, size_t form) {
    size_t size = model->size, stride = model->stride, seen = (size_t)model->seen;
    double *guesses = model->row, wrong = 0, pairs = 0;
    for (size_t i = seen; i < size; i++) {
        guesses[i] = 0;
        for (size_t k = 0; k < seen; k++)
            guesses[i] +=
                model->matrix[k * stride + i] * model->matrix[(k + 1) * stride - FP_LANES + form];
        for (size_t k = seen; k < i; k++) {
            bool better = fp_better(model->scores[i], model->scores[k], run->tolerance);
            bool worse = fp_better(model->scores[k], model->scores[i], run->tolerance);
            wrong += better ? !(guesses[i] < guesses[k]) : worse ? !(guesses[i] > guesses[k]) : 0.5;
            pairs++;
        }
    }
    return pairs > 0 ? wrong / pairs : 0.5;
}

/* Returns the error to expect. */
static double fit(const fp_run *run, fp_model *model, const fp_cloud *cloud) {
    const fp_box *box = &run->box;
    for (size_t j = 0; j < box->dim; j++)
        model->reach[j] = cloud->reach[j] * RADIUS * sqrt((double)cloud->n_free);
    fp_copy_row(box, model->centre, cloud->mean);
    memcpy(model->root, cloud->root, box->dim * box->stride * sizeof(double));
    place_points(box, model);
    drop_furthest(box, model);
    size_t size = model->size, stride = model->stride, best = 0;
    if (size < 4)
        return 1;
    for (size_t i = 0; i < size; i++) {
        double *row = model->matrix + i * stride;
        kernels()->relate(model, box->dim, model->columns, stride, i, row);
        row[i] *= 1 + 1e-10;
        row[i] += SLACK * model->norms[i] * model->norms[i] * model->norms[i];
    }
    set_targets(run, model);
    bool factored =
        fp_the_algebra()->factor(model->matrix, model->matrix, size, stride, model->row);
    for (size_t form = 0; factored && form < FP_MODEL_FORMS; form++) {
        model->errors[form] += 0.5 * (test(run, model, form) - model->errors[form]);
        best = model->errors[form] < model->errors[best] ? form : best;
    }
    model->seen = model->count;
    if (!factored)
        return 1;
    memset(model->weights, 0, stride * sizeof(double));
    for (size_t i = size; i-- > 0;) {
        const double *row = model->matrix + i * stride;
        size_t first = fp_vector_start(i);
        double known =
            fp_the_algebra()->dot(row + first, model->weights + first, stride - FP_LANES - first);
        model->weights[i] = (row[stride - FP_LANES + best] - known) / row[i];
    }
    return model->errors[best];
}

static double mean_square(const double *columns, size_t dim, size_t count, size_t stride) {
    double sum = 0;
    for (size_t j = 0; j < dim; j++)
        for (size_t i = 0; i < count; i++)
            sum += columns[j * stride + i] * columns[j * stride + i];
    return sum / (double)count;
}

bool fp_model_rehearse(fp_run *run, fp_model *model, fp_cloud *cloud, const fp_arena *arena) {
    const fp_box *box = &run->box;
    if (!model->capacity)
        return false;
    model->served += (double)run->batch.count;
    double trust = 1 - fit(run, model, cloud) / USELESS;
    double rounds = trust > 0 ? MOST_REHEARSALS * trust * sqrt(trust) + fp_uniform(&run->rng) : 0;
    for (; rounds >= 1; rounds--) {
        size_t count = fp_cloud_propose(run, cloud, arena), stride = fp_padded(count);
        fp_run_meet_equalities(run, arena->points, count, 0);
        whiten(box, model, arena->points, count, model->trials, stride);
        if (!(mean_square(model->trials, box->dim, count, stride) < FURTHEST))
            break;
        for (size_t i = 0; i < count; i++) {
            kernels()->relate(model, box->dim, model->trials, stride, i, model->row);
            double guess =
                fp_the_algebra()->dot(model->row, model->weights, fp_padded(model->size));
            model->guesses[i] = (fp_score){guess < INFINITY ? guess : INFINITY, 0};
        }
        if (fp_cloud_learn(run, cloud, arena, model->guesses, false))
            return true;
    }
    return false;
}
