#include "engine/variables.h"

static double between(double value, double low, double high) {
    return value > low ? (value < high ? value : high) : low;
}

static double on_grid(const fp_variable *v, double k) {
    double units = v->first + k * v->step;
    return v->divisor == 1 ? units : units / v->divisor;
}

static double from_logarithm(const fp_variable *v, const double *pairs, double coordinate) {
    for (size_t low = 0, high = (size_t)(int64_t)v->extra_count / 2; low < high;) {
        size_t middle = (low + high) / 2;
        if (pairs[2 * middle] == coordinate)
            return pairs[2 * middle + 1];
        if (pairs[2 * middle] < coordinate)
            low = middle + 1;
        else
            high = middle;
    }
    double value = exp(coordinate);
    if (v->step == 0)
        return value;
    double units = value * v->divisor - v->first;
    double level = between(v->step == 1 ? units : units / v->step, 0, v->levels - 1);
    return on_grid(v, (double)(int64_t)(level + 0.5)); /* rint would be a call */
}

static double value_of(const fp_variable *v, const double *extra, double coordinate) {
    extra += (int64_t)v->extra_start;
    if (v->is_log)
        return between(from_logarithm(v, extra, coordinate), v->low, v->high);
    if (v->extra_count)
        return extra[(int64_t)between(coordinate, 0, v->extra_count - 1)];
    return v->step ? between(on_grid(v, coordinate), v->low, v->high) : coordinate;
}

void fp_variables_decode(const fp_variables *variables, const fp_box *box, const double *from,
                         double *to, size_t count) {
    for (size_t i = 0; i < count; i++, from += box->stride, to += box->stride)
        for (size_t j = 0; j < box->dim; j++)
            to[j] = value_of(variables->each + j, variables->extra, from[j]);
}

double fp_variable_levels(const fp_variables *variables, const fp_box *box, size_t j) {
    if (box->is_integer && box->is_integer[j])
        return rint(box->high[j]) - rint(box->low[j]) + 1;
    if (box->low[j] == box->high[j])
        return 1;
    return variables->each ? variables->each[j].levels : INFINITY;
}

double fp_variable_at_level(const fp_variables *variables, const fp_box *box, size_t j, double k) {
    bool is_log = variables->each && variables->each[j].is_log;
    return fp_box_clamp(box, j,
                        is_log ? log(on_grid(variables->each + j, k)) : rint(box->low[j]) + k);
}
