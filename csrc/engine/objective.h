/* What the engine needs from a function, whether built in, native, compiled or Python. */
#ifndef FP_OBJECTIVE_H
#define FP_OBJECTIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The name of a Python capsule that holds an fp_objective. */
#define FP_OBJECTIVE_CAPSULE "fastpso.objective"
#define FP_MAX_OBJECTIVES 32
/* The grain of a vectorized Python function. */
#define FP_WHOLE_BATCH SIZE_MAX

typedef struct fp_batch fp_batch;
struct fp_batch {
    /* `count` rows, fp_padded(dim) apart. The padding is zero, and one more vector
     * past the last row may be read. */
    const double *points;
    size_t count;
    double *values;  /* out, for a built-in problem: exactly `count` rows of n_values numbers */
    double *scratch; /* as many doubles as the objective asks for; contents undefined */
    /* A noisy objective derives the noise of row i from (noise_key, first_index + i),
     * so that it does not depend on how a batch is split. */
    uint64_t noise_key, first_index;
    /* A user's function hands over each row's numbers here, be it objective or constraint.
     * If that returns false, the function must stop, and not count that row as evaluated. */
    bool (*deliver)(const fp_batch *batch, size_t row, const double *numbers, size_t count);
    void *receiver;
    /* For a function that takes whole batches: NULL, or negative for the rows to leave out. */
    const double *omitted;
    bool wide; /* the caller uses AVX-512 too, if there is any */
};

typedef struct {
    /* Returns the rows evaluated, which is `count` unless the objective failed. A row's
     * values must not depend on its place in the batch. Several threads may call this
     * at once, each with its own scratch. */
    size_t (*evaluate)(void *context, const fp_batch *batch);
    void *context;
    size_t dim;
    size_t n_values; /* 0 for a user's function, which delivers them */
    size_t scratch;
    /* The rows that take at most about a millisecond, at least 1. The loop looks at
     * the clock after that many. */
    size_t grain;
    /* It keeps no state, so that it may get many rows in a call while they prove quick, and may
     * meet a row twice. */
    bool is_pure;
    /* It gains from AVX-512. That can lower the clock, so nothing uses it beside other functions.
     */
    bool wide;
} fp_objective;

#endif
