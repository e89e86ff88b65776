/* A quasi-Newton descent on finite differences along conjugate directions (after Coope 1987).
 *
 * A fine stencil has one probe per direction, close by. A wide one has two, about as far off as the
 * last step was long: it also measures the curvature, and sees past roughness. The first stencil is
 * wide, and so are later ones if the function is rough or a step has failed.
 */
#include "methods/auto/descent.h"

#include "methods/auto/algebra.h"

#include <float.h>

/* A probe this close, as a share of the first spacing, should change the value in proportion. */
#define ROUGHNESS_PROBE 1e-6
#define FINE 1e-6 /* the spacing of a fine stencil, as a share of the last step */
/* Where it is flat or concave, the first step may go so many spacings, and later ones. */
#define FIRST_REACH 2.0
#define REACH 10.0
#define MOST_STRETCH 4.0 /* of a direction, by any stencil but the first */
#define RESCALE_EVERY 8  /* steps, where the directions stay on the axes */
#define NARROWING 0.2    /* of a wide stencil that led nowhere */
#define MOST_FAILURES 2.0
#define HOPELESS 0.005 /* a gain per step, as a share of what it lacks to lead, times D */
/* A further trial on the line must promise this share of what the same effort gains otherwise. */
#define WORTH 0.15
#define ROUNDING (16 * DBL_EPSILON)

enum { STARTING, PROBING, STEPPING };

void fp_descent_setup(fp_run *run, fp_descent *descent) {
    fp_state *state = &run->state;
    size_t probes = 2 * run->box.dim + 1;
    fp_basis_setup(run, &descent->basis);
    fp_line_setup(run, &descent->line);
    fp_declare_index(state, "descent.phase", &descent->phase, STARTING, STEPPING);
    fp_declare_index(state, "descent.age", &descent->age, 0, FP_UNLIMITED / 2);
    fp_declare_index(state, "descent.cursor", &descent->cursor, 0, (int64_t)probes);
    fp_declare_index(state, "descent.wide_until", &descent->wide_until, 0, FP_UNLIMITED);
    fp_declare_index(state, "descent.is_rough", &descent->is_rough, 0, 1);
    fp_declare_index(state, "descent.is_terraced", &descent->is_terraced, 0, 1);
    fp_declare_index(state, "descent.failures", &descent->failures, 0, FP_UNLIMITED / 2);
    fp_declare_index(state, "descent.has_stepped", &descent->has_stepped, 0, 1);
    fp_declare_rows(state, "descent.x", &descent->x, 1);
    fp_declare_real(state, "descent.value", &descent->value);
    fp_declare_real(state, "descent.spacing", &descent->spacing);
    fp_declare_real(state, "descent.stride", &descent->stride);
    fp_declare_real(state, "descent.gain", &descent->gain);
    fp_declare_real(state, "descent.pace", &descent->pace);
    fp_declare_reals(state, "descent.offsets", &descent->offsets, probes, 1);
    fp_declare_reals(state, "descent.rises", &descent->rises, probes, 1);
    fp_declare_scratch(state, &descent->spare, run->box.stride, sizeof(double));
    fp_declare_rows(state, "descent.bends", &descent->bends, 1);
    fp_declare_rows(state, "descent.slopes", &descent->slopes, 1);
    fp_declare_rows(state, "descent.before", &descent->before, 1);
    fp_declare_rows(state, "descent.step", &descent->step, 1);
    fp_declare_rows(state, "descent.move", &descent->move, 1);
}

static bool is_wide(const fp_descent *descent) {
    return descent->is_rough || descent->age <= descent->wide_until ||
           (!descent->basis.full && descent->age % RESCALE_EVERY == 0);
}

/* to = x + length way, within the box, in variables `first` to `end`. */
static void place(const fp_box *box, double *to, const double *x, double length, const double *way,
                  size_t first, size_t end) {
    if (end - first == box->dim) {
        fp_the_algebra()->place(box, to, x, length, way);
        return;
    }
    for (size_t j = first; j < end; j++)
        to[j] = fp_box_clamp(box, j, x[j] + length * way[j]);
}

/* The longest multiple of direction k, up to `wanted`, that stays in the box. */
static double room(const fp_box *box, const fp_descent *descent, size_t k, double wanted) {
    size_t first, end;
    const double *way = fp_basis_direction(box, &descent->basis, k, &first, &end), *x = descent->x;
    if (descent->basis.full && !fp_the_algebra()->place(box, descent->spare, x, wanted, way))
        return wanted;
    for (size_t j = first; j < end; j++) {
        double reached = x[j] + wanted * way[j];
        if (reached < box->low[j] || reached > box->high[j])
            wanted = (fp_box_clamp(box, j, reached) - x[j]) / way[j];
    }
    return wanted;
}

/* Chooses the probes. One with an offset of zero is not made. False if none is. */
static bool plan_stencil(const fp_box *box, fp_descent *descent) {
    bool wide = is_wide(descent), any = false;
    double rounding = sqrt(ROUNDING * fabs(descent->value) / descent->basis.curvature);
    double h = wide ? descent->spacing : fmax(rounding, FINE * descent->stride);
    double *offsets = descent->offsets;
    for (size_t k = 0; k < box->dim; k++, offsets += 2) {
        offsets[0] = offsets[1] = 0;
        if (descent->basis.freedom[k] == FP_HELD)
            continue;
        double ahead = room(box, descent, k, h);
        double back = wide || ahead < h ? room(box, descent, k, -h) : 0;
        offsets[0] = ahead >= -back ? ahead : back;
        if (wide)
            offsets[1] = fmin(ahead, -back) > 0.1 * fabs(offsets[0])
                             ? (ahead >= -back ? back : ahead)
                             : offsets[0] / 2;
        any |= offsets[0] != 0;
    }
    *offsets = descent->age == 0 ? ROUGHNESS_PROBE * h : 0;
    descent->phase = PROBING;
    descent->cursor = 0;
    return any;
}

static void pin_at_walls(const fp_box *box, fp_descent *descent) {
    for (size_t j = 0; j < box->dim; j++)
        if (descent->basis.freedom[j] == FP_FREE &&
            (descent->x[j] <= box->low[j] || descent->x[j] >= box->high[j])) {
            fp_basis_pin(box, &descent->basis, j);
            descent->has_stepped = false;
        }
}

void fp_descent_begin(fp_run *run, fp_descent *descent, const fp_arena *arena, const double *x,
                      double value, double spacing) {
    for (size_t j = 0; j < run->box.dim; j++)
        descent->x[j] = fp_box_clamp(&run->box, j, x[j]);
    descent->value = value;
    descent->spacing = descent->stride = spacing;
    descent->pace = descent->gain = descent->line.slope = 0;
    descent->age = descent->is_rough = descent->failures = descent->has_stepped = 0;
    descent->wide_until = 0;
    fp_basis_begin(&run->box, &descent->basis, arena);
    pin_at_walls(&run->box, descent);
    if (!plan_stencil(&run->box, descent) || isnan(value))
        descent->phase = STARTING;
}

/* The next probe to make from number i on, or one past the last. */
static size_t next_probe(const fp_box *box, const fp_descent *descent, size_t i) {
    while (i <= 2 * box->dim && descent->offsets[i] == 0)
        i++;
    return i;
}

static void place_probe(const fp_box *box, const fp_descent *descent, size_t i, double *point) {
    size_t first = 0, end = box->dim;
    const double *way = i / 2 == box->dim
                            ? descent->basis.axes
                            : fp_basis_direction(box, &descent->basis, i / 2, &first, &end);
    fp_copy_row(box, point, descent->x);
    place(box, point, descent->x, descent->offsets[i], way, first, end);
    for (size_t j = 0; i / 2 == box->dim && j < box->dim; j++)
        if (point[j] == box->high[j])
            place(box, point, descent->x, -descent->offsets[i], way, j, j + 1);
}

size_t fp_descent_propose(fp_run *run, fp_descent *descent, const fp_arena *arena) {
    const fp_box *box = &run->box;
    size_t count = 0, least = fp_arena_least_batch(run, arena);
    double *point = arena->points;
    if (least > 1)
        fp_arena_scatter(run, arena, least); /* for workers that would be idle */
    if (descent->phase == PROBING) {
        for (size_t i = (size_t)descent->cursor;
             count < run->max_batch && (i = next_probe(box, descent, i)) <= 2 * box->dim; i++)
            place_probe(box, descent, i, point + count++ * box->stride);
    } else {
        for (size_t trials = descent->phase == STEPPING ? least : 1; count < trials; count++) {
            double length = fp_line_trial(&descent->line, count, trials);
            place(box, point + count * box->stride, descent->x,
                  descent->phase == STEPPING ? length : 0, descent->move, 0, box->dim);
        }
    }
    return count > least ? count : least;
}

/* The curvature along direction k, or NaN if it was not measured. */
static double curvature_along(const fp_descent *descent, size_t k) {
    const double *t = descent->offsets + 2 * k, *rise = descent->rises + 2 * k;
    double curvature = t[1] != 0 ? 2 * (rise[0] / t[0] - rise[1] / t[1]) / (t[0] - t[1]) : NAN;
    return isfinite(curvature) ? curvature : NAN;
}

/* Sets the first curvature, and judges by one close probe whether fine stencils would work. */
static void size_up(const fp_box *box, fp_descent *descent) {
    double total = 0, count = 0, h = descent->spacing;
    for (size_t i = 0; i < 2 * box->dim; i++)
        if (descent->offsets[i] != 0 && isfinite(descent->rises[i])) {
            total += fabs(descent->rises[i]);
            count++;
        }
    double jitter = fabs(descent->rises[2 * box->dim]);
    descent->basis.curvature = total / count / (h * h);
    descent->is_terraced = jitter == 0;
    descent->is_rough = descent->is_terraced || jitter > 10 * ROUGHNESS_PROBE * total;
}

static void stretch(const fp_box *box, fp_descent *descent, size_t k, double factor) {
    fp_basis_stretch(box, &descent->basis, k, factor);
    descent->slopes[k] *= factor;
    descent->before[k] *= factor;
    descent->bends[k] *= factor * factor;
    descent->step[k] /= factor;
}

/* Sets the slopes from the stencil, and the directions' lengths from the curvatures. */
static void read_stencil(const fp_box *box, fp_descent *descent) {
    fp_basis *basis = &descent->basis;
    for (size_t k = 0; k < box->dim; k++) {
        const double *t = descent->offsets + 2 * k, *rise = descent->rises + 2 * k;
        double measured = curvature_along(descent, k);
        size_t side = t[1] != 0 && !isfinite(rise[0]);
        if (!isnan(measured) || descent->age == 0)
            descent->bends[k] = measured;
        double bend = basis->full ? measured : descent->bends[k];
        bend = isnan(bend) ? basis->curvature : bend;
        double slope = t[side] != 0 ? rise[side] / t[side] - bend * t[side] / 2 : 0;
        descent->slopes[k] = isfinite(slope) ? slope : 0;
        if (isnan(measured))
            continue;
        measured = fmax(measured, fabs(slope / t[0]) / (descent->age ? REACH : FIRST_REACH));
        double most = descent->age ? MOST_STRETCH : 1e4;
        double least = descent->has_stepped ? 1 / MOST_STRETCH : 1e-4;
        if (measured > 0)
            stretch(box, descent, k, fmax(least, fmin(most, sqrt(basis->curvature / measured))));
    }
}

/* If the first step had to be cut short, the curvatures along the axes were no good guide. Unless
 * they differ widely, they then only blur a valley that lies across the axes, and are evened out.
 */
static void even_out(const fp_box *box, fp_descent *descent, const fp_arena *arena) {
    const fp_basis *basis = &descent->basis;
    double sum = 0, squares = 0, count = 0;
    for (size_t k = 0; k < box->dim; k++)
        if (basis->freedom[k] != FP_HELD) {
            double length = log(basis->axes[k] / arena->width[k]);
            sum += length;
            squares += length * length;
            count++;
        }
    double mean = sum / count;
    for (size_t k = 0; k < box->dim && squares / count - mean * mean <= 2.5; k++)
        if (basis->freedom[k] != FP_HELD)
            stretch(box, descent, k, exp(mean) * (arena->width[k] / basis->axes[k]));
}

/* Corrects the change in the slopes by the values, to what holds at the end of the step (Zhang and
 * Xu 2001). */
static void learn(const fp_box *box, fp_descent *descent) {
    double before = fp_the_algebra()->dot(descent->before, descent->step, box->stride);
    double after = fp_the_algebra()->dot(descent->slopes, descent->step, box->stride);
    double more = (before + after - 2 * descent->line.best.rise) / (after - before);
    more = fmax(-0.5, fmin(2, more));
    for (size_t k = 0; k < box->dim; k++)
        descent->before[k] -= more * (descent->slopes[k] - descent->before[k]);
    fp_basis_learn(box, &descent->basis, descent->step, descent->before, descent->slopes);
}

static double step_length(const fp_box *box, const fp_descent *descent) {
    return sqrt(fp_the_algebra()->dot(descent->step, descent->step, box->stride));
}

/* False if no direction leads down. */
static bool aim(const fp_box *box, fp_descent *descent) {
    fp_basis *basis = &descent->basis;
    if (descent->age == 0)
        size_up(box, descent);
    read_stencil(box, descent);
    if (descent->has_stepped)
        learn(box, descent);
    for (size_t j = 0; j < box->dim; j++)
        if (basis->freedom[j] == FP_AT_WALL && descent->slopes[j] * descent->offsets[2 * j] < 0)
            basis->freedom[j] = FP_FREE;
    fp_basis_aim(box, basis, descent->slopes, descent->step, descent->move);
    double slope = fp_the_algebra()->dot(descent->slopes, descent->step, box->stride);
    double first = descent->age ? fmin(1, 2 * descent->stride / step_length(box, descent)) : 1;
    fp_line_begin(&descent->line, slope, first);
    descent->phase = STEPPING;
    return slope < 0 && slope > -INFINITY;
}

/* Goes to the line's best point. False if that is no more than a rounding error away. */
static bool move(const fp_box *box, fp_descent *descent, const fp_arena *arena) {
    fp_trial best = descent->line.best;
    bool moved = false;
    for (size_t j = 0; j < box->dim; j++) {
        double was = descent->x[j];
        if (best.at > 0)
            place(box, descent->x, descent->x, best.at, descent->move, j, j + 1);
        moved |= fabs(descent->x[j] - was) > 1e-14 * fabs(was) + 1e-20 * arena->width[j];
        descent->step[j] *= best.at;
    }
    descent->value += best.rise;
    fp_copy_row(box, descent->before, descent->slopes);
    if (descent->age == 0 && best.at < 0.7)
        even_out(box, descent, arena);
    return moved;
}

/* It cannot follow a constraint, and leaves that to the clouds. */
static bool should_yield(const fp_run *run, const fp_descent *descent) {
    return (run->constrained && descent->line.after.rise == INFINITY) ||
           descent->age > 30 + 10 * (int64_t)run->box.dim ||
           (!descent->is_rough && descent->pace * (double)run->box.dim <
                                      HOPELESS * (descent->value - run->best.score.value));
}

/* Ends a line search. Returns whether the turn is over. */
static bool step(const fp_run *run, fp_descent *descent, const fp_arena *arena) {
    const fp_box *box = &run->box;
    bool wide = is_wide(descent);
    double gain = -descent->line.best.rise, rounding = ROUNDING * fabs(descent->value);
    descent->gain += gain;
    descent->has_stepped = move(box, descent, arena);
    if (descent->has_stepped && gain > rounding) {
        descent->stride = step_length(box, descent);
        double narrowest = wide && descent->age ? 0.1 * descent->spacing : 0;
        descent->spacing = fmax(0.6 * descent->stride / sqrt((double)box->dim), narrowest);
    } else if (!(-descent->line.slope > rounding) || gain > 0 ||
               descent->failures + 1 >= MOST_FAILURES) {
        return true;
    } else {
        descent->failures++;
        descent->spacing *= wide ? NARROWING : 1;
        descent->wide_until = wide ? descent->wide_until : descent->age + 2;
    }
    double lag = descent->value - fp_raw_value(arena->best_score, 0);
    if (wide && lag > rounding) { /* a probe did better than the line */
        fp_copy_row(box, descent->x, arena->best);
        descent->value = arena->best_score.value;
        descent->has_stepped = false;
    }
    descent->pace = descent->age++ ? (descent->pace + gain) / 2 : gain;
    pin_at_walls(box, descent);
    return should_yield(run, descent) || !plan_stencil(box, descent);
}

bool fp_descent_accept(fp_run *run, fp_descent *descent, const fp_arena *arena,
                       const fp_score *scores) {
    const fp_box *box = &run->box;
    size_t count = (size_t)run->batch.count;
    if (descent->phase == STARTING) {
        descent->value = fp_raw_value(scores[0], 0);
        return !isfinite(descent->value) || !plan_stencil(box, descent);
    }
    if (descent->phase == PROBING) {
        size_t i = next_probe(box, descent, (size_t)descent->cursor);
        for (size_t row = 0; row < count && i <= 2 * box->dim; i = next_probe(box, descent, i + 1))
            descent->rises[i] = scores[row++].value - descent->value;
        descent->cursor = (int64_t)i;
        return i > 2 * box->dim && !aim(box, descent);
    }
    for (size_t row = 0; row < count; row++)
        fp_line_note(&descent->line, (fp_trial){fp_line_trial(&descent->line, row, count),
                                                fp_raw_value(scores[row], 0) - descent->value});
    double worth = WORTH * (double)count / (double)box->dim;
    return !fp_line_goes_on(&descent->line, worth) && step(run, descent, arena);
}

bool fp_descent_has_converged(const fp_descent *descent) {
    return !descent->is_rough && -descent->line.slope < 1e-9 * descent->gain;
}
