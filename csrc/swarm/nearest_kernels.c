/* Points are sorted along their widest variable. Each search spreads both ways from its own
 * point, until the gap in that variable alone rules out the rest. In few variables that skips
 * most pairs; in many, no tree would do better. */
#include "swarm/nearest.h"

#include "simd/dispatch.h"

#include <float.h>
#include <stdlib.h>

/* A gap's part in a distance. Distances are compared without taking their root. */
FP_INLINE double power(double gap, double norm) {
    return norm == 2 ? gap * gap : norm == 1 || norm == INFINITY ? fabs(gap) : pow(fabs(gap), norm);
}

FP_INLINE double distance(const double *a, const double *b, size_t stride, double norm) {
    if (norm == 1 || norm == 2) {
        fp_vec sum = fp_zero();
        for (size_t j = 0; j < stride; j += FP_LANES) {
            fp_vec gap = fp_sub(fp_load(a + j), fp_load(b + j));
            sum = fp_add(sum, norm == 1 ? fp_abs(gap) : fp_square(gap));
        }
        return fp_sum(sum);
    }
    double total = 0;
    for (size_t j = 0; j < stride; j++) {
        double part = power(a[j] - b[j], norm);
        total = norm < INFINITY ? total + part : part > total ? part : total;
    }
    return total;
}

static size_t widest_variable(const fp_nearest_query *query) {
    size_t widest = 0;
    double widest_spread = 0;
    for (size_t j = 0; j < query->box->dim; j++) {
        double spread = 0;
        for (size_t i = 1; i < query->count; i++)
            spread += fabs(query->points[i * query->box->stride + j] - query->points[j]);
        if (spread > widest_spread) {
            widest_spread = spread;
            widest = j;
        }
    }
    return widest;
}

static int by_key(const void *first, const void *second) {
    const fp_keyed_row *a = first, *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

/* The candidates are a heap with the farthest on top, which `entry` replaces. */
FP_INLINE void replace_farthest(fp_keyed_row *heap, size_t size, fp_keyed_row entry) {
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap[child + 1].key > heap[child].key;
        if (heap[child].key <= entry.key)
            break;
        heap[at] = heap[child];
    }
    heap[at] = entry;
}

/* Offers `other` to the heap. Returns false if it, and so all beyond it, are too far. */
FP_INLINE bool offer(fp_nearest_query q, double norm, fp_keyed_row own, fp_keyed_row other) {
    fp_keyed_row *heap = q.scratch + q.count;
    size_t stride = q.box->stride;
    if (heap->key < INFINITY && power(other.key - own.key, norm) >= heap->key)
        return false;
    double far = distance(q.points + own.row * stride, q.points + other.row * stride, stride, norm);
    far = far < DBL_MAX ? far : DBL_MAX; /* an overflow must still displace an empty place */
    if (far < heap->key)
        replace_farthest(heap, q.k, (fp_keyed_row){far, other.row});
    return true;
}

FP_INLINE void search(fp_nearest_query q, double norm, int64_t *found) {
    fp_keyed_row *sorted = q.scratch, *heap = q.scratch + q.count;
    for (size_t i = 0; i < q.count; i++) {
        for (size_t m = 0; m < q.k; m++)
            heap[m] = (fp_keyed_row){INFINITY, sorted[i].row};
        bool down = true, up = true;
        for (size_t step = 1; down || up; step++) {
            down = down && step <= i && offer(q, norm, sorted[i], sorted[i - step]);
            up = up && i + step < q.count && offer(q, norm, sorted[i], sorted[i + step]);
        }
        for (size_t m = 0; m < q.k; m++)
            found[sorted[i].row * q.k + m] = (int64_t)heap[m].row;
    }
}

static void find_nearest(const fp_nearest_query *query, int64_t *found) {
    size_t axis = widest_variable(query);
    for (size_t i = 0; i < query->count; i++)
        query->scratch[i] = (fp_keyed_row){query->points[i * query->box->stride + axis], i};
    qsort(query->scratch, query->count, sizeof *query->scratch, by_key);
    if (query->norm == 2) /* the usual norms get their own code */
        search(*query, 2, found);
    else if (query->norm == 1)
        search(*query, 1, found);
    else
        search(*query, query->norm, found);
}

typedef struct {
    void (*find)(const fp_nearest_query *, int64_t *);
} nearest_kernels;

extern const nearest_kernels fp_nearest_portable, fp_nearest_simd;
const nearest_kernels FP_THIS_BUILD(fp_nearest_portable, fp_nearest_simd) = {find_nearest};

#ifndef FP_BUILD_SIMD
void fp_find_nearest(const fp_nearest_query *query, int64_t *found) {
    FP_CHOOSE(fp_nearest_portable, fp_nearest_simd)->find(query, found);
}
#endif
