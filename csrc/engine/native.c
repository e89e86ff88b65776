#include "engine/native.h"

#include "simd/vec.h"

static size_t evaluate(void *context, const fp_batch *batch) {
    const fp_native *native = context;
    size_t stride = fp_padded(native->dim);
    double *copy = batch->scratch; /* the function may overwrite its argument */
    for (size_t i = 0; i < batch->count; i++) {
        memcpy(copy, batch->points + i * stride, stride * sizeof *copy);
        batch->values[i] = native->plain ? native->plain((int)native->dim, copy)
                                         : native->with_data((int)native->dim, copy, native->data);
    }
    return batch->count;
}

fp_objective fp_native_objective(fp_native *native) {
    return (fp_objective){.evaluate = evaluate,
                          .context = native,
                          .dim = native->dim,
                          .n_values = 1,
                          .scratch = fp_padded(native->dim),
                          .grain = 1};
}
