#include "engine/order.h"

/* Up to this many scores, counting the better ones for each beats merging. */
#define FEW 16

static void rank_by_counting(const fp_score *scores, size_t first, size_t end, double tolerance,
                             size_t *order) {
    size_t place[FEW] = {0}, count = end - first;
    for (size_t i = 1; i < count; i++)
        for (size_t k = 0; k < i; k++) {
            bool overtakes = fp_better(scores[first + i], scores[first + k], tolerance);
            place[k] += overtakes;
            place[i] += !overtakes;
        }
    for (size_t i = 0; i < count; i++)
        order[first + place[i]] = first + i;
}

/* A stable merge sort into `order`. */
static void rank_range(const fp_score *scores, size_t first, size_t end, double tolerance,
                       size_t *order, size_t *spare) {
    if (end - first <= FEW) {
        rank_by_counting(scores, first, end, tolerance, order);
        return;
    }
    size_t middle = first + (end - first) / 2, a = first, b = middle, to = first;
    rank_range(scores, first, middle, tolerance, spare, order);
    rank_range(scores, middle, end, tolerance, spare, order);
    while (a < middle && b < end) {
        bool overtakes = fp_better(scores[spare[b]], scores[spare[a]], tolerance);
        order[to++] = spare[overtakes ? b : a];
        b += overtakes;
        a += !overtakes;
    }
    memcpy(order + to, spare + (a < middle ? a : b), (end - to) * sizeof *order);
}

void fp_order(const fp_score *scores, size_t count, double tolerance, size_t *order) {
    rank_range(scores, 0, count, tolerance, order, order + count);
}
