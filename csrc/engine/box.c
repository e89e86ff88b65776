#include "engine/box.h"

void fp_box_fill(fp_box *box, const double *pairs) {
    for (size_t j = 0; j < box->dim; j++) {
        double low = pairs[2 * j], high = pairs[2 * j + 1];
        /* Just under a half, so that both ends round into the bounds. */
        double largest = fmax(1, fmax(fabs(low), fabs(high)));
        double margin = fmax(0, 0.5 - largest * 0x1p-51);
        if (!box->is_integer || !box->is_integer[j] || low == high)
            margin = 0;
        box->low[j] = low - margin;
        box->high[j] = high + margin;
    }
}

void fp_box_round(const fp_box *box, const double *from, double *to, size_t count) {
    for (size_t i = 0; i < count; i++, from += box->stride, to += box->stride)
        for (size_t j = 0; j < box->dim; j++) /* adding zero turns -0 into 0 */
            to[j] = box->is_integer[j] ? rint(from[j]) + 0.0 : from[j];
}

bool fp_box_contains(const fp_box *box, const double *row) {
    for (size_t j = 0; j < box->stride; j++)
        if (!(box->low[j] <= row[j] && row[j] <= box->high[j]))
            return false;
    return true;
}

bool fp_box_near(const fp_box *box, const double *a, const double *b, double share) {
    for (size_t j = 0; j < box->dim; j++)
        if (fabs(a[j] - b[j]) > share * (box->high[j] - box->low[j]))
            return false;
    return true;
}
