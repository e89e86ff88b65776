/* Sorting scores. */
#ifndef FP_ORDER_H
#define FP_ORDER_H

#include "engine/score.h"

/* Lists the indices of `count` scores from best to worst; equals keep their order.
 * `order` needs room for twice as many. */
void fp_order(const fp_score *scores, size_t count, double tolerance, size_t *order);

#endif
