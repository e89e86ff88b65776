from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint64_t


cdef extern from "engine/objective.h" nogil:
    const char *FP_OBJECTIVE_CAPSULE

    ctypedef struct fp_batch:
        const double *points
        size_t count
        double *values
        double *scratch
        uint64_t noise_key, first_index

    ctypedef size_t (*fp_evaluate "void *")(void *, const fp_batch *) noexcept nogil

    ctypedef struct fp_objective:
        size_t (*evaluate)(void *, const fp_batch *) noexcept nogil
        void *context
        size_t dim, n_values, scratch, grain

cdef extern from "simd/vec.h" nogil:
    size_t fp_padded(size_t)


cdef inline fp_objective *open_capsule(owner) except NULL:
    """The objective that `owner` keeps alive."""
    return <fp_objective *>PyCapsule_GetPointer(owner.capsule(), FP_OBJECTIVE_CAPSULE)
