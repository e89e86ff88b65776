"""Copies between NumPy's arrays and the core's padded rows."""

cimport numpy as cnp
from libc.string cimport memcpy


cdef inline double *numbers(cnp.ndarray array) noexcept:
    return <double *>cnp.PyArray_DATA(array)


cdef inline cnp.ndarray as_array(value, int type_number, int ndim):
    """`value` as an aligned C-ordered array, copied only if it must be."""
    return cnp.PyArray_FROMANY(value, type_number, ndim, ndim, cnp.NPY_ARRAY_CARRAY_RO)


cdef inline void copy_rows(
    double *to, size_t to_stride, const double *source, size_t stride, size_t count, size_t width
) noexcept:
    cdef size_t i
    for i in range(count):
        memcpy(to + i * to_stride, source + i * stride, width * sizeof(double))


cdef inline cnp.ndarray new_vector(const double *source, size_t width):
    cdef cnp.npy_intp length = width
    cdef cnp.ndarray vector = cnp.PyArray_SimpleNew(1, &length, cnp.NPY_FLOAT64)
    memcpy(numbers(vector), source, width * sizeof(double))
    return vector


cdef inline cnp.ndarray new_table(const double *source, size_t stride, size_t count, size_t width):
    cdef cnp.npy_intp[2] shape = [count, width]
    cdef cnp.ndarray table = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_FLOAT64)
    copy_rows(numbers(table), width, source, stride, count, width)
    return table


cdef inline cnp.ndarray new_zeros(size_t count, size_t width):
    cdef cnp.npy_intp[2] shape = [count, width]
    return cnp.PyArray_ZEROS(2, shape, cnp.NPY_FLOAT64, 0)


cdef inline cnp.ndarray padded_rows(value, size_t width, size_t stride):
    """A padded copy of a table, with a spare row for kernels to read."""
    cdef cnp.ndarray given = as_array(value, cnp.NPY_FLOAT64, 2)
    if <size_t>given.shape[1] != width:
        raise ValueError(f"expected {width} variables, got {given.shape[1]}")
    cdef cnp.ndarray rows = new_zeros(len(given) + 1, stride)
    copy_rows(numbers(rows), stride, numbers(given), width, len(given), width)
    return rows
