from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint64_t


cdef extern from "engine/task.h" nogil:
    ctypedef unsigned char c_bool "bool"

    const char *FP_OBJECTIVE_CAPSULE
    const char *FP_TASK_CAPSULE
    const size_t FP_WHOLE_BATCH
    enum: FP_MAX_OBJECTIVES

    ctypedef struct fp_batch:
        const double *points
        size_t count
        double *scratch
        const double *omitted
        c_bool (*deliver)(const fp_batch *, size_t, const double *, size_t) noexcept nogil

    ctypedef size_t (*fp_evaluate "void *")(void *, const fp_batch *) noexcept nogil

    ctypedef struct fp_objective:
        size_t (*evaluate)(void *, const fp_batch *) noexcept nogil
        void *context
        size_t dim, n_values, scratch, grain
        bint is_pure

    ctypedef struct fp_matrix:
        size_t n_rows
        const int64_t *starts
        const int64_t *columns
        const double *weights

    ctypedef struct fp_constraint:
        const fp_objective *function
        fp_matrix matrix
        const double *low
        const double *high
        size_t n_limits
        double eq_tol
        bint guards

    ctypedef struct fp_task:
        const fp_objective *objective
        const fp_constraint *constraints
        size_t n_constraints, dim, grain, scratch

    ctypedef struct fp_job:
        const double *points
        size_t count, n_values, burst
        uint64_t noise_key, first_index
        double *values
        double *violations
        double *seconds
        double *scratch
        bint failed, wide
        int64_t culprit, misfit

    void fp_task_complete(fp_task *)
    size_t fp_task_evaluate(const fp_task *, fp_job *, double)

cdef extern from "engine/clock.h" nogil:
    double fp_clock()
    double fp_coarse_clock()

cdef extern from "simd/vec.h" nogil:
    size_t fp_padded(size_t)


cdef inline fp_objective *open_capsule(owner) except NULL:
    """The objective that `owner` keeps alive."""
    return <fp_objective *>PyCapsule_GetPointer(owner.capsule(), FP_OBJECTIVE_CAPSULE)


cdef inline fp_task *open_task(owner) except NULL:
    return <fp_task *>PyCapsule_GetPointer(owner.capsule(), FP_TASK_CAPSULE)
