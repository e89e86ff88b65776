/* The BFGS update, on conjugate directions (Powell 1987) or, for many variables, with a limited
 * memory (Nocedal 1980). */
#include "methods/auto/basis.h"

#include "methods/auto/algebra.h"

#define MEMORY 24
/* BFGS is slow to lengthen directions that are too short. If a step finds less curvature than was
 * expected, that is lowered for all of them, by this power of the ratio. */
#define SELF_SCALING 0.85

void fp_basis_setup(fp_run *run, fp_basis *basis) {
    fp_state *state = &run->state;
    size_t dim = run->box.dim;
    basis->full = dim <= FP_FULL_MATRIX_LIMIT;
    fp_declare_real(state, "basis.curvature", &basis->curvature);
    fp_declare_rows(state, "basis.axes", &basis->axes, 1);
    fp_declare_indices(state, "basis.freedom", &basis->freedom, dim, FP_FREE, FP_HELD);
    fp_declare_scratch(state, &basis->work, run->box.stride, sizeof(double));
    if (basis->full) {
        fp_declare_rows(state, "basis.rows", &basis->rows, dim);
    } else {
        fp_declare_index(state, "basis.n_pairs", &basis->n_pairs, 0, FP_UNLIMITED);
        fp_declare_rows(state, "basis.steps", &basis->steps, MEMORY);
        fp_declare_rows(state, "basis.changes", &basis->changes, MEMORY);
    }
}

static void lay_on_axis(const fp_box *box, fp_basis *basis, size_t j) {
    memset(basis->rows + j * box->stride, 0, box->stride * sizeof(double));
    basis->rows[j * box->stride + j] = basis->axes[j];
}

void fp_basis_begin(const fp_box *box, fp_basis *basis, const fp_arena *arena) {
    basis->curvature = 0;
    basis->n_pairs = 0;
    for (size_t j = 0; j < box->dim; j++) {
        bool held = box->low[j] == box->high[j] || (box->is_integer && box->is_integer[j]);
        basis->freedom[j] = held ? FP_HELD : FP_FREE;
        basis->axes[j] = held ? 0 : arena->width[j];
        if (basis->full)
            lay_on_axis(box, basis, j);
    }
}

const double *fp_basis_direction(const fp_box *box, const fp_basis *basis, size_t k, size_t *first,
                                 size_t *end) {
    *first = basis->full ? 0 : k;
    *end = basis->full ? box->dim : k + 1;
    return basis->full ? basis->rows + k * box->stride : basis->axes;
}

void fp_basis_stretch(const fp_box *box, fp_basis *basis, size_t k, double factor) {
    if (!basis->full || basis->n_pairs == 0 || basis->freedom[k] == FP_AT_WALL)
        basis->axes[k] *= factor;
    for (size_t j = 0; basis->full && j < box->dim; j++)
        basis->rows[k * box->stride + j] *= factor;
    for (size_t i = 0; !basis->full && i < MEMORY && i < (size_t)basis->n_pairs; i++) {
        basis->steps[i * box->stride + k] /= factor;
        basis->changes[i * box->stride + k] *= factor;
    }
}

void fp_basis_learn(const fp_box *box, fp_basis *basis, const double *step, double *before,
                    double *slopes) {
    const fp_algebra *algebra = fp_the_algebra();
    size_t stride = box->stride;
    double *change = before;
    for (size_t k = 0; k < box->dim; k++)
        change[k] = basis->freedom[k] == FP_FREE ? slopes[k] - before[k] : 0;
    double bend = algebra->dot(step, change, stride), length = algebra->dot(step, step, stride);
    if (!(bend > 0 && bend < INFINITY && length > 0))
        return;
    if (!basis->full) {
        size_t at = (size_t)(basis->n_pairs % MEMORY) * stride;
        fp_copy_row(box, basis->steps + at, step);
        fp_copy_row(box, basis->changes + at, change);
        basis->n_pairs += basis->n_pairs < FP_UNLIMITED;
        return;
    }
    basis->n_pairs = 1;
    double flatter = bend / length / basis->curvature;
    if (flatter < 1)
        basis->curvature *= pow(fmax(flatter, 0.01), SELF_SCALING);
    double along = sqrt(basis->curvature / bend / length),
           slope = algebra->dot(step, slopes, stride);
    algebra->combine(basis->work, basis->rows, step, box->dim, stride);
    for (size_t k = 0; k < box->dim; k++) {
        double share = along * step[k] - change[k] / bend;
        algebra->add(basis->rows + k * stride, share, basis->work, stride);
        slopes[k] += share * slope;
    }
}

/* Nocedal's two loops, which turn minus the slopes into the step. */
static void recall(const fp_box *box, const fp_basis *basis, double *step) {
    const fp_algebra *algebra = fp_the_algebra();
    size_t stride = box->stride, count = basis->n_pairs < MEMORY ? (size_t)basis->n_pairs : MEMORY;
    double bends[MEMORY], shares[MEMORY];
    for (size_t i = 0; i < count; i++) {
        size_t at = ((size_t)basis->n_pairs - 1 - i) % MEMORY * stride;
        bends[i] = algebra->dot(basis->steps + at, basis->changes + at, stride);
        shares[i] = algebra->dot(basis->steps + at, step, stride) / bends[i];
        algebra->add(step, -shares[i], basis->changes + at, stride);
    }
    const double *last = basis->changes + ((size_t)basis->n_pairs - 1) % MEMORY * stride;
    double curvature = count ? algebra->dot(last, last, stride) / bends[0] : basis->curvature;
    for (size_t k = 0; k < box->dim; k++)
        step[k] /= curvature;
    for (size_t i = count; i-- > 0;) {
        size_t at = ((size_t)basis->n_pairs - 1 - i) % MEMORY * stride;
        double back = algebra->dot(basis->changes + at, step, stride) / bends[i];
        algebra->add(step, shares[i] - back, basis->steps + at, stride);
    }
}

void fp_basis_aim(const fp_box *box, const fp_basis *basis, const double *slopes, double *step,
                  double *move) {
    for (size_t k = 0; k < box->dim; k++)
        step[k] =
            basis->freedom[k] != FP_FREE ? 0 : -slopes[k] / (basis->full ? basis->curvature : 1);
    if (basis->full) {
        fp_the_algebra()->combine(move, basis->rows, step, box->dim, box->stride);
        return;
    }
    recall(box, basis, step);
    for (size_t k = 0; k < box->dim; k++) {
        step[k] = basis->freedom[k] == FP_FREE ? step[k] : 0;
        move[k] = step[k] * basis->axes[k];
    }
}

/* Rotates the directions among themselves, until only the variable's own moves it. */
void fp_basis_pin(const fp_box *box, fp_basis *basis, size_t j) {
    basis->freedom[j] = FP_AT_WALL;
    if (!basis->full)
        return;
    double *own = basis->rows + j * box->stride;
    for (size_t k = 0; k < box->dim; k++) {
        double *other = basis->rows + k * box->stride;
        if (k == j || other[j] == 0)
            continue;
        double size = fabs(own[j]) + fabs(other[j]), a = own[j] / size, b = other[j] / size;
        double cosine = a / sqrt(a * a + b * b), sine = b / sqrt(a * a + b * b);
        for (size_t i = 0; i < box->dim; i++) {
            double turned = cosine * own[i] + sine * other[i];
            other[i] = cosine * other[i] - sine * own[i];
            own[i] = turned;
        }
        other[j] = 0;
    }
    lay_on_axis(box, basis, j);
}
