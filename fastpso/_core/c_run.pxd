from libc.stdint cimport int64_t, uint64_t

from fastpso._core.c_objective cimport fp_batch, fp_objective


cdef extern from "simd/dispatch.h" nogil:
    bint fp_choose_kernels(bint)

cdef extern from "engine/run.h" nogil:
    ctypedef unsigned char c_bool "bool"

    enum:
        FP_SEED_WORDS
        FP_MAX_DIM
        FP_MAX_OBJECTIVES

    ctypedef enum fp_kind:
        FP_REALS, FP_ROWS, FP_POINTS, FP_SCORES, FP_INDICES, FP_WORDS, FP_SCRATCH

    ctypedef enum fp_creation:
        FP_CREATED, FP_REFUSED, FP_OUT_OF_MEMORY

    ctypedef enum fp_event:
        FP_READY, FP_FINISHED, FP_CONTROL, FP_ITERATION, FP_PAUSE, FP_FAILED, FP_DAMAGED

    ctypedef struct fp_method:
        pass

    ctypedef struct fp_parameter:
        const char *name
        const char *text
        double number

    ctypedef struct fp_rules:
        int64_t max_evals, max_iter
        double max_time, target, tol
        bint on_convergence

    ctypedef struct fp_config:
        const fp_method *method
        const fp_parameter *parameters
        size_t n_parameters, dim, n_starts
        const double *bounds
        const c_bool *is_integer
        const c_bool *is_unordered
        const double *scale
        const double *starts
        const uint64_t *seed
        fp_rules rules
        bint constrained, several_objectives, noisy

    ctypedef struct fp_field:
        const char *name
        fp_kind kind
        size_t rows, width
        void *data

    ctypedef struct fp_state:
        fp_field *fields
        size_t count

    ctypedef struct fp_box:
        size_t dim, stride

    ctypedef struct fp_best:
        double *x
        double value, violation, error

    ctypedef struct fp_column:
        const char *name

    ctypedef struct fp_history:
        size_t n_traces
        fp_column *traces
        double *table
        int64_t rows

    ctypedef struct fp_run:
        fp_box box
        fp_best best
        fp_state state
        fp_history history
        size_t max_values
        int64_t n_values, iteration, nfev, status, control_due
        uint64_t noise_key
        double share, elapsed
        const char *refusal

    const fp_method *fp_find_method(const char *)
    bint fp_field_accepts(const fp_state *, const fp_field *, const void *)
    void fp_history_sample(const fp_history *, double *)
    fp_creation fp_run_create(fp_run *, const fp_config *)
    void fp_run_free(fp_run *)
    void fp_run_freeze(fp_run *)
    bint fp_run_thaw(fp_run *)
    fp_event fp_run_prepare(fp_run *)
    fp_batch fp_run_waiting(const fp_run *)
    bint fp_run_record(fp_run *, size_t, const double *)
    fp_event fp_run_advance(fp_run *, const fp_objective *, double *, bint)
