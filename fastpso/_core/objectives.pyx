"""Users' functions as objectives of the C loop. objectives.pyi documents them."""

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport SIZE_MAX, uint64_t, uintptr_t
from libc.string cimport memcpy

from fastpso._core.c_objective cimport (
    FP_OBJECTIVE_CAPSULE, fp_batch, fp_evaluate, fp_objective, fp_padded, open_capsule,
)
from fastpso._core.rows cimport as_array, copy_rows, new_table, new_vector, new_zeros, numbers

cnp.import_array()

ctypedef double (*plain_function)(int, double *) noexcept nogil
ctypedef double (*function_with_data)(int, double *, void *) noexcept nogil

cdef extern from "engine/native.h" nogil:
    ctypedef struct fp_native:
        plain_function plain
        function_with_data with_data
        void *data
        size_t dim

    fp_objective fp_native_objective(fp_native *)

cdef extern from *:
    """
    static int is_untouched(PyObject *object, size_t dim, int flags) {
        PyArrayObject *array = (PyArrayObject *)object;
        return Py_REFCNT(object) == 1 && !((PyArrayObject_fields *)object)->weakreflist &&
               PyArray_FLAGS(array) == flags && PyArray_TYPE(array) == NPY_FLOAT64 &&
               PyArray_ISNOTSWAPPED(array) && PyArray_NDIM(array) == 1 &&
               (size_t)PyArray_DIM(array, 0) == dim;
    }
    """
    bint is_untouched(PyObject *, size_t, int)


cdef class NativeFunction:
    cdef fp_objective objective
    cdef fp_native native
    cdef object owner

    def __cinit__(self, uintptr_t address, uintptr_t data, bint takes_data, size_t dim, owner):
        if address == 0:
            raise ValueError("fun is a null function pointer")
        if takes_data:
            self.native.with_data = <function_with_data>address
        else:
            self.native.plain = <plain_function>address
        self.native.data, self.native.dim = <void *>data, dim
        self.objective = fp_native_objective(&self.native)
        self.owner = owner

    def capsule(self):
        return PyCapsule_New(&self.objective, FP_OBJECTIVE_CAPSULE, NULL)


cdef class PythonFunction:
    cdef fp_objective objective
    cdef object fun, convert, error
    cdef cnp.ndarray point
    cdef int point_flags
    cdef tuple args

    def __cinit__(self, fun, tuple args, size_t dim, bint vectorized, convert):
        self.fun, self.args, self.convert = fun, args, convert
        self.objective.context = <void *>self
        self.objective.dim, self.objective.n_values = dim, 1
        self.objective.grain = SIZE_MAX if vectorized else 1
        self.objective.evaluate = <fp_evaluate><void *>call_on_batch
        if not vectorized:
            self.objective.evaluate = <fp_evaluate><void *>call_on_point

    def capsule(self):
        return PyCapsule_New(&self.objective, FP_OBJECTIVE_CAPSULE, NULL)

    def take_error(self):
        error, self.error = self.error, None
        return error

    cdef inline cnp.ndarray lend_point(self, const double *row):
        """An array of the row: the last one again, if the function neither kept nor reshaped it."""
        cdef size_t dim = self.objective.dim
        if self.point is not None and is_untouched(<PyObject *>self.point, dim, self.point_flags):
            memcpy(numbers(self.point), row, dim * sizeof(double))
        else:
            self.point = new_vector(row, dim)
            self.point_flags = cnp.PyArray_FLAGS(self.point)
        return self.point

    cdef inline call(self, argument):
        return self.fun(argument, *self.args) if self.args else self.fun(argument)


cdef size_t call_on_point(void *context, const fp_batch *batch) noexcept:
    cdef PythonFunction self = <PythonFunction>context
    cdef size_t dim = self.objective.dim
    try:
        value = self.call(self.lend_point(batch.points))
        if PyFloat_Check(value):
            batch.values[0] = PyFloat_AS_DOUBLE(value)
        else:
            batch.values[0] = self.convert(value, new_vector(batch.points, dim))
        return 1
    except BaseException as error:
        self.error = error
        return 0


cdef bint is_plain_vector(value, size_t count) noexcept:
    if not cnp.PyArray_CheckExact(value):
        return False
    cdef cnp.ndarray array = <cnp.ndarray>value
    return (
        cnp.PyArray_TYPE(array) == cnp.NPY_FLOAT64
        and cnp.PyArray_ISCARRAY_RO(array)
        and array.ndim == 1
        and <size_t>array.shape[0] == count
    )


cdef size_t call_on_batch(void *context, const fp_batch *batch) noexcept:
    cdef PythonFunction self = <PythonFunction>context
    cdef size_t dim = self.objective.dim, stride = fp_padded(dim), count = batch.count
    try:
        values = self.call(new_table(batch.points, stride, count, dim))
        if not is_plain_vector(values, count):
            values = self.convert(values, new_table(batch.points, stride, count, dim))
            values = as_array(values, cnp.NPY_FLOAT64, 0).reshape(count)
        memcpy(batch.values, numbers(values), count * sizeof(double))
        return count
    except BaseException as error:
        self.error = error
        return 0


def grain(owner):
    return open_capsule(owner).grain


def evaluate(owner, points, uint64_t noise_key, uint64_t first_index):
    if isinstance(owner, PythonFunction):
        raise TypeError("a Python function cannot run without the GIL")
    cdef const fp_objective *objective = open_capsule(owner)
    cdef cnp.ndarray given = as_array(points, cnp.NPY_FLOAT64, 2)
    cdef size_t dim = objective.dim, stride = fp_padded(dim), count = len(given), done = 0
    if <size_t>given.shape[1] != dim:
        raise ValueError(f"the objective takes {dim} variables, got {given.shape[1]}")
    cdef size_t step = min(objective.grain, count)
    cdef cnp.ndarray rows = new_zeros(step + 1, stride), scratch = new_zeros(1, objective.scratch)
    cdef cnp.ndarray values = new_zeros(count, objective.n_values)
    cdef fp_batch batch
    batch.points, batch.scratch, batch.noise_key = numbers(rows), numbers(scratch), noise_key
    while done < count:
        if done:
            PyErr_CheckSignals()
        batch.count, batch.first_index = min(step, count - done), first_index + done
        batch.values = numbers(values) + done * objective.n_values
        copy_rows(numbers(rows), stride, numbers(given) + done * dim, dim, batch.count, dim)
        with nogil:
            objective.evaluate(objective.context, &batch)
        done += batch.count
    return values
