#include "methods/pareto/scan.h"

/* Each kernel is compiled for two, for three and for any number of objectives. */
#define FOR_THE_OBJECTIVES(kernel, archive, ...)                                                   \
    (*archive->n_values == 2   ? kernel(archive, 2, __VA_ARGS__)                                   \
     : *archive->n_values == 3 ? kernel(archive, 3, __VA_ARGS__)                                   \
                               : kernel(archive, (size_t)*archive->n_values, __VA_ARGS__))

FP_INLINE size_t find_among(const fp_archive *archive, size_t n_values, const double *values,
                            size_t first) {
    size_t count = (size_t)archive->count;
    for (size_t i = first; i < count; i += FP_LANES) {
        fp_bits no_worse = fp_splat_bits(UINT64_MAX), no_better = no_worse;
        for (size_t k = 0; k < n_values; k++) {
            fp_vec theirs = fp_load(fp_archive_column(archive, k) + i), ours = fp_splat(values[k]);
            no_worse = fp_and(no_worse, fp_less_equal(theirs, ours));
            no_better = fp_and(no_better, fp_less_equal(ours, theirs));
        }
        unsigned flags = fp_lane_flags(fp_or(no_worse, no_better));
        if (flags) {
            for (; !(flags & 1); flags >>= 1)
                i++;
            return i < count ? i : count;
        }
    }
    return count;
}

static size_t find_comparable(const fp_archive *archive, const double *values, size_t first) {
    return FOR_THE_OBJECTIVES(find_among, archive, values, first);
}

/* The push on a member, from the squared lengths of its lead and its lag. */
FP_INLINE fp_vec force(fp_vec lead, fp_vec lag, fp_vec lag_weight, bool steep) {
    fp_vec squared = fp_add(fp_add(lead, fp_mul(lag_weight, lag)), fp_splat(1e-30));
    return fp_div(fp_splat(1), steep ? fp_mul(squared, fp_square(squared)) : fp_square(squared));
}

FP_INLINE void push_among(const fp_archive *archive, size_t n_values, size_t member) {
    size_t count = (size_t)archive->count, pitch = archive->pitch;
    const double *values = archive->values;
    double *pushes = archive->pushes, *pushed_by = archive->pushed_by;
    fp_vec ours[FP_MAX_OBJECTIVES], scale[FP_MAX_OBJECTIVES];
    for (size_t k = 0; k < n_values; k++) {
        ours[k] = fp_splat(values[k * pitch + member]);
        scale[k] = fp_splat(fp_unit_scale(archive->low[k], archive->high[k]));
    }
    /* Dominance weeds out less as objectives are added, so the distance must do more. */
    fp_vec lag_weight = fp_splat(n_values == 2 ? 0.5 : n_values == 3 ? 0.3 : 0.1);
    for (size_t i = 0; i < count; i += FP_LANES) {
        fp_vec lead = fp_zero(), lag = fp_zero();
        for (size_t k = 0; k < n_values; k++) {
            /* A NaN from infinite values becomes zero. */
            fp_vec gap = fp_mul(fp_sub(fp_load(values + k * pitch + i), ours[k]), scale[k]);
            lead = fp_add(lead, fp_square(fp_max(gap, fp_zero())));
            lag = fp_add(lag, fp_square(fp_min(gap, fp_zero())));
        }
        fp_store(pushed_by + i, force(lead, lag, lag_weight, n_values > 3));
        fp_store(pushes + i, force(lag, lead, lag_weight, n_values > 3));
    }
    pushes[member] = pushed_by[member] = 0;
}

static void push(const fp_archive *archive, size_t member) {
    FOR_THE_OBJECTIVES(push_among, archive, member);
}

static double worth(const fp_archive *archive, size_t member) {
    size_t count = (size_t)archive->count, n_values = (size_t)*archive->n_values;
    double scale[FP_MAX_OBJECTIVES], lanes[FP_LANES];
    for (size_t k = 0; k < n_values; k++)
        scale[k] = fp_unit_scale(archive->low[k], archive->high[k]);
    fp_vec least = fp_splat(INFINITY);
    for (size_t i = 0; i < count; i += FP_LANES) {
        fp_vec gain = fp_zero(), loss = fp_zero();
        for (size_t k = 0; k < n_values; k++) {
            const double *column = fp_archive_column(archive, k);
            fp_vec gap = fp_sub(fp_splat(column[member]), fp_load(column + i));
            gap = fp_mul(gap, fp_splat(scale[k]));
            gain = fp_max(gap, gain);
            loss = fp_max(fp_neg(gap), loss);
        }
        fp_vec ratio = fp_div(loss, fp_square(gain));
        least = fp_select(fp_and(fp_first_lanes(count - i), fp_less(ratio, least)), ratio, least);
    }
    fp_store(lanes, least);
    return fmin(fmin(lanes[0], lanes[1]), fmin(lanes[2], lanes[3]));
}

FP_INLINE size_t largest_of(const double *a, const double *b, size_t count) {
    fp_vec most = fp_splat(-INFINITY), where = fp_zero(), places = fp_set(0, 1, 2, 3);
    fp_vec end = fp_splat((double)(int64_t)count);
    for (size_t i = 0; i < count; i += FP_LANES) {
        fp_vec value = b ? fp_add(fp_load(a + i), fp_load(b + i)) : fp_load(a + i);
        value = fp_select(fp_less(places, end), value, fp_splat(-INFINITY));
        where = fp_max(where, fp_keep(fp_less(most, value), places));
        most = fp_max(value, most);
        places = fp_add(places, fp_splat(FP_LANES));
    }
    double values[FP_LANES], at[FP_LANES];
    size_t best = 0;
    fp_store(values, most);
    fp_store(at, where);
    for (size_t k = 1; k < FP_LANES; k++)
        best = (values[k] > values[best]) | ((values[k] == values[best]) & (at[k] < at[best]))
                   ? k
                   : best;
    return (size_t)(int64_t)at[best];
}

static size_t find_largest(const double *a, const double *b, size_t count) {
    return b ? largest_of(a, b, count) : largest_of(a, NULL, count);
}

static double sum(const double *terms, size_t count) {
    fp_vec total = fp_zero();
    size_t i = 0;
    for (; i + FP_LANES <= count; i += FP_LANES)
        total = fp_add(total, fp_load(terms + i));
    return fp_sum(fp_add(total, fp_keep(fp_first_lanes(count - i), fp_load(terms + i))));
}

const fp_scan_kernels FP_THIS_BUILD(fp_scan_portable,
                                    fp_scan_simd) = {.find_comparable = find_comparable,
                                                     .push = push,
                                                     .worth = worth,
                                                     .find_largest = find_largest,
                                                     .sum = sum};
