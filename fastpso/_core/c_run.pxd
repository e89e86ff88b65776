from libc.stdint cimport int64_t, uint64_t

from fastpso._core.c_objective cimport c_bool, fp_job, fp_task


cdef extern from "engine/run.h" nogil:
    enum:
        FP_SEED_WORDS
        FP_MAX_DIM

    ctypedef enum fp_kind:
        FP_REALS, FP_ROWS, FP_POINTS, FP_SCORES, FP_INDICES, FP_WORDS, FP_SCRATCH

    ctypedef enum fp_creation:
        FP_CREATED, FP_REFUSED, FP_OUT_OF_MEMORY

    ctypedef enum fp_source:
        FP_ASKED, FP_KNOWN, FP_LATE, FP_UNASKED

    ctypedef enum fp_event:
        FP_READY, FP_FINISHED, FP_CONTROL, FP_ITERATION, FP_PAUSE, FP_FAILED, FP_DAMAGED
        FP_NO_MEMORY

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

    ctypedef struct fp_variable:
        double extra_start, extra_count

    ctypedef struct fp_variables:
        const fp_variable *each
        const double *extra

    ctypedef struct fp_matrix:
        size_t n_rows
        const int64_t *starts
        const int64_t *columns
        const double *weights

    ctypedef struct fp_system:
        fp_matrix matrix
        const double *targets
        const double *tolerances
        const int64_t *envelope
        const double *units
        double far

    ctypedef struct fp_config:
        const fp_method *method
        const fp_parameter *parameters
        size_t n_parameters, dim, n_starts
        const double *bounds
        const c_bool *is_integer
        const c_bool *is_unordered
        const double *scale
        fp_variables variables
        fp_system equalities
        const fp_task *task
        const double *starts
        const uint64_t *seed
        fp_rules rules
        bint constrained, several_objectives, noisy, cached

    ctypedef struct fp_field:
        const char *name
        fp_kind kind
        size_t rows, width
        void *data

    ctypedef struct fp_state:
        fp_field *fields
        size_t count
        double bytes

    ctypedef struct fp_box:
        size_t dim, stride

    ctypedef struct fp_best:
        double *x
        double value, violation, error

    ctypedef struct fp_pending:
        double *points
        int64_t count, wanted, evaluated, known

    ctypedef struct fp_key:
        pass

    ctypedef struct fp_score:
        double value, violation

    ctypedef struct fp_entry:
        fp_key key
        fp_score score

    ctypedef struct fp_cache:
        size_t entry_size, count
        char *entries

    ctypedef struct fp_column:
        const char *name

    ctypedef struct fp_history:
        size_t n_traces
        fp_column *traces
        double *table
        int64_t rows

    ctypedef struct fp_run:
        fp_box box
        fp_rules rules
        fp_best best
        fp_pending batch
        fp_state state
        fp_variables variables
        fp_cache cache
        fp_history history
        size_t max_values, max_batch
        bint constrained, starts_afresh
        int64_t n_values, iteration, nfev, nfailed, skipped, told, varied, status, loose, crowd
        uint64_t noise_key
        double share, elapsed, clock_origin
        const char *refusal

    const fp_method *fp_find_method(const char *)
    bint fp_field_accepts(const fp_state *, const fp_field *, const void *)
    bint fp_box_contains(const fp_box *, const double *)
    void fp_history_sample(const fp_history *, double *)
    bint fp_cache_reserve(fp_cache *, size_t)
    fp_entry *fp_cache_add(fp_cache *, fp_key)
    fp_creation fp_run_create(fp_run *, const fp_config *)
    void fp_run_free(fp_run *)
    void fp_run_freeze(fp_run *)
    bint fp_run_thaw(fp_run *)
    void fp_run_decode(const fp_run *, const double *, double *, size_t)
    size_t fp_run_origin(const fp_run *, size_t)
    void fp_run_record(fp_run *, size_t, const double *, const double *, fp_source)
    bint fp_run_note(fp_run *, const double *, size_t, const double *, double, fp_source)
    double fp_run_elapsed(const fp_run *)
    void fp_run_change_rules(fp_run *, fp_rules)
    bint fp_run_close(fp_run *)
    fp_event fp_run_prepare(fp_run *)
    fp_job fp_run_waiting(const fp_run *)
    fp_event fp_run_advance(fp_run *, const fp_task *, fp_job *, bint, bint)
    size_t fp_run_set_apart(fp_run *, double *, size_t, size_t)
    size_t fp_run_propose_more(fp_run *, double *)
    void fp_run_substitute(fp_run *, size_t, const double *)
