"""Users' functions as the C loop calls them. objectives.pyi documents them."""

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_New
from cpython.pythread cimport PyThread_get_thread_ident
from libc.stdint cimport int64_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from fastpso._core.c_objective cimport (
    FP_MAX_OBJECTIVES, FP_OBJECTIVE_CAPSULE, FP_TASK_CAPSULE, FP_WHOLE_BATCH, fp_batch,
    fp_coarse_clock, fp_constraint, fp_evaluate, fp_job, fp_objective, fp_padded, fp_task,
    fp_task_complete, fp_task_evaluate, open_capsule,
)
from fastpso._core.rows cimport as_array, new_table, new_vector, new_zeros, numbers, padded_rows

cnp.import_array()

WHOLE_BATCH = FP_WHOLE_BATCH

ctypedef double (*plain_function)(int, double *) noexcept nogil
ctypedef double (*function_with_data)(int, double *, void *) noexcept nogil
ctypedef void (*compiled_loop)(
    const double *points, size_t count, size_t dim, size_t stride, double *x, void *table,
    void *deliver, const fp_batch *batch, size_t *done
) noexcept nogil

cdef extern from *:
    """
    static int is_untouched(PyObject *object, size_t dim, int flags) {
        PyArrayObject *array = (PyArrayObject *)object;
        return Py_REFCNT(object) == 1 && !((PyArrayObject_fields *)object)->weakreflist &&
               PyArray_FLAGS(array) == flags && PyArray_TYPE(array) == NPY_FLOAT64 &&
               PyArray_ISNOTSWAPPED(array) && PyArray_NDIM(array) == 1 &&
               (size_t)PyArray_DIM(array, 0) == dim;
    }
    static int any_error(void) { return PyErr_Occurred() ? -1 : 0; }
    """
    bint is_untouched(PyObject *, size_t, int)
    int any_error() except -1

cdef enum:
    SHORT_SEQUENCE = 64  # of floats, which is read without NumPy
    ROWS_PER_CALL = 4096

# The exception that ended each thread's latest call. Native code runs without the GIL, and only
# looks here when the count has changed.
cdef dict errors = {}
cdef size_t error_count = 0


def fail(error):
    global error_count
    errors[PyThread_get_thread_ident()] = error
    error_count += 1


def take_error():
    return errors.pop(PyThread_get_thread_ident(), None)


cdef class Function:
    cdef fp_objective objective

    def capsule(self):
        return PyCapsule_New(&self.objective, FP_OBJECTIVE_CAPSULE, NULL)


cdef class NativeFunction(Function):
    cdef uintptr_t address, data
    cdef bint takes_data
    cdef readonly bint needs_gil
    cdef object owner

    def __cinit__(
        self, uintptr_t address, uintptr_t data, bint takes_data, bint needs_gil, size_t dim, owner
    ):
        if address == 0:
            raise ValueError("fun is a null function pointer")
        self.address, self.data, self.owner = address, data, owner
        self.takes_data, self.needs_gil = takes_data, needs_gil
        self.objective.evaluate = <fp_evaluate><void *>call_native
        self.objective.context = <void *>self
        self.objective.dim, self.objective.scratch, self.objective.grain = dim, fp_padded(dim), 1

    cdef inline double call(self, double *point) noexcept nogil:
        if self.takes_data:
            return (<function_with_data>self.address)(self.objective.dim, point, <void *>self.data)
        return (<plain_function>self.address)(self.objective.dim, point)

    cdef double call_with_gil(self, double *point) noexcept with gil:
        cdef double value = self.call(point)
        try:
            any_error()
        except BaseException as error:
            fail(error)
        return value


cdef bint has_failed() noexcept with gil:
    return PyThread_get_thread_ident() in errors


cdef size_t call_native(void *context, const fp_batch *batch) noexcept nogil:
    cdef size_t stride = fp_padded((<NativeFunction>context).objective.dim), count, i
    cdef double value
    for i in range(batch.count):
        # The function may overwrite its argument.
        memcpy(batch.scratch, batch.points + i * stride, stride * sizeof(double))
        count = error_count
        if (<NativeFunction>context).needs_gil:
            value = (<NativeFunction>context).call_with_gil(batch.scratch)
        else:
            value = (<NativeFunction>context).call(batch.scratch)
        if (count != error_count and has_failed()) or not batch.deliver(batch, i, &value, 1):
            return i
    return batch.count


cdef class CompiledFunction(Function):
    cdef compiled_loop loop
    cdef void *table
    cdef readonly bint needs_gil
    cdef object kept

    def __cinit__(self, uintptr_t address, cnp.ndarray table, bint needs_gil, size_t dim, owner):
        self.loop, self.table = <compiled_loop>address, cnp.PyArray_DATA(table)
        self.needs_gil, self.kept = needs_gil, (table, owner)
        self.objective.evaluate = <fp_evaluate><void *>call_compiled
        if needs_gil:
            self.objective.evaluate = <fp_evaluate><void *>call_compiled_alone
        self.objective.context = <void *>self
        self.objective.dim, self.objective.scratch, self.objective.grain = dim, fp_padded(dim), 1
        self.objective.is_pure = not needs_gil


cdef size_t call_compiled(void *context, const fp_batch *batch) noexcept nogil:
    cdef size_t dim = (<CompiledFunction>context).objective.dim, done = 0
    (<CompiledFunction>context).loop(
        batch.points, batch.count, dim, fp_padded(dim), batch.scratch,
        (<CompiledFunction>context).table, <void *>batch.deliver, batch, &done
    )
    return done


cdef size_t call_compiled_alone(void *context, const fp_batch *batch) noexcept with gil:
    return call_compiled(context, batch)


cdef bint is_plain_array(value) noexcept:
    return (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_TYPE(value) == cnp.NPY_FLOAT64
        and cnp.PyArray_ISCARRAY_RO(value)
    )


cdef size_t read_floats(value, double *into) noexcept:
    """Returns how many floats a short tuple or list has, or 0 if `value` is anything else."""
    cdef size_t count = 0
    if (type(value) is tuple or type(value) is list) and len(value) <= SHORT_SEQUENCE:
        for item in value:
            if not PyFloat_Check(item):
                return 0
            into[count] = PyFloat_AS_DOUBLE(item)
            count += 1
    return count


cdef class PythonFunction(Function):
    cdef object fun, convert
    cdef cnp.ndarray point
    cdef int point_flags
    cdef tuple args

    def __cinit__(self, fun, tuple args, size_t dim, bint vectorized, convert):
        self.fun, self.args, self.convert = fun, args, convert
        self.objective.evaluate = <fp_evaluate><void *>call_python
        self.objective.context = <void *>self
        self.objective.dim, self.objective.grain = dim, FP_WHOLE_BATCH if vectorized else 1

    @property
    def needs_gil(self):
        return True

    cdef inline cnp.ndarray lend_point(self, const double *row):
        """An array of the row: the last one again, if the function neither kept nor reshaped it."""
        cdef size_t dim = self.objective.dim
        if self.point is not None and is_untouched(<PyObject *>self.point, dim, self.point_flags):
            memcpy(numbers(self.point), row, dim * sizeof(double))
            return self.point
        cdef cnp.ndarray point = new_vector(row, dim)
        self.point_flags = cnp.PyArray_FLAGS(point)
        self.point = point
        return point

    cdef inline call(self, argument):
        return self.fun(argument, *self.args) if self.args else self.fun(argument)

    cdef bint on_point(self, const fp_batch *batch, size_t i) except -1:
        cdef const double *row = batch.points + i * fp_padded(self.objective.dim)
        cdef double[SHORT_SEQUENCE] floats
        cdef size_t count = 1
        value = self.call(self.lend_point(row))
        if PyFloat_Check(value):
            floats[0] = PyFloat_AS_DOUBLE(value)
        else:
            count = read_floats(value, floats)
        if count:
            return batch.deliver(batch, i, floats, count)
        if not (is_plain_array(value) and cnp.PyArray_NDIM(value) == 1):
            value = self.convert(value, new_vector(row, self.objective.dim))
            value = as_array(value, cnp.NPY_FLOAT64, 0)
        return batch.deliver(batch, i, numbers(value), cnp.PyArray_SIZE(value))

    cdef cnp.ndarray wanted_points(self, const fp_batch *batch):
        cdef size_t dim = self.objective.dim
        points = new_table(batch.points, fp_padded(dim), batch.count, dim)
        return points[new_vector(batch.omitted, batch.count) >= 0] if batch.omitted else points

    cdef size_t on_batch(self, const fp_batch *batch) except? 0:
        cdef cnp.ndarray points = self.wanted_points(batch)
        cdef size_t count = points.shape[0], i
        values = self.call(points)
        if not (is_plain_array(values) and 1 <= values.ndim <= 2 and <size_t>len(values) == count):
            values = self.convert(values, self.wanted_points(batch))
            values = as_array(values, cnp.NPY_FLOAT64, 0)
        cdef size_t width = cnp.PyArray_SIZE(values) // count
        cdef const double *row = numbers(values)
        for i in range(batch.count):
            if batch.omitted == NULL or batch.omitted[i] >= 0:
                if not batch.deliver(batch, i, row, width):
                    return i
                row += width
        return batch.count


cdef size_t call_python(void *context, const fp_batch *batch) noexcept with gil:
    cdef PythonFunction self = <PythonFunction>context
    cdef size_t done = 0
    try:
        if self.objective.grain == FP_WHOLE_BATCH:
            return self.on_batch(batch)
        while done < batch.count and self.on_point(batch, done):
            done += 1
    except BaseException as error:
        fail(error)
    return done


cdef class Task:
    cdef fp_task task
    cdef list kept
    cdef readonly bint needs_gil

    def __cinit__(self, objective, constraints, size_t dim):
        cdef fp_constraint *table = <fp_constraint *>PyMem_Calloc(
            len(constraints) + 1, sizeof(fp_constraint)
        )
        if table == NULL:
            raise MemoryError
        self.task.constraints, self.task.dim, self.kept = table, dim, []
        self.needs_gil = objective is None or getattr(objective, "needs_gil", False)
        if objective is not None:
            self.task.objective = self.keep_function(objective)
        for k in range(len(constraints)):
            self.describe(&table[k], constraints[k])
            self.task.n_constraints += 1
        fp_task_complete(&self.task)

    def __dealloc__(self):
        PyMem_Free(<void *>self.task.constraints)

    cdef fp_objective *keep_function(self, function) except NULL:
        cdef fp_objective *opened = open_capsule(function)
        if opened.dim != self.task.dim:
            raise ValueError(f"the function takes {opened.dim} variables, not {self.task.dim}")
        self.kept.append(function)
        return opened

    cdef void *keep(self, value, int type_number, size_t count) except NULL:
        self.kept.append(as_array(value, type_number, 1).reshape(count))
        return cnp.PyArray_DATA(self.kept[-1])

    cdef describe(self, fp_constraint *constraint, given):
        function, low, high, constraint.eq_tol, constraint.guards = given
        constraint.n_limits = max(len(low), 1)
        constraint.low = <double *>self.keep(low, cnp.NPY_FLOAT64, constraint.n_limits)
        constraint.high = <double *>self.keep(high, cnp.NPY_FLOAT64, constraint.n_limits)
        if not isinstance(function, tuple):
            constraint.function = self.keep_function(function)
            return
        starts, columns, weights = function
        cdef size_t n_rows = len(starts) - 1, count = starts[-1]
        if (
            starts[0] or (starts[1:] < starts[:-1]).any() or constraint.n_limits not in (1, n_rows)
            or (columns < 0).any() or (columns >= self.task.dim).any()
        ):
            raise ValueError("the sparse matrix of a constraint is malformed")
        constraint.matrix.n_rows = n_rows
        constraint.matrix.starts = <int64_t *>self.keep(starts, cnp.NPY_INT64, n_rows + 1)
        constraint.matrix.columns = <int64_t *>self.keep(columns, cnp.NPY_INT64, count)
        constraint.matrix.weights = <double *>self.keep(weights, cnp.NPY_FLOAT64, count)

    def capsule(self):
        return PyCapsule_New(&self.task, FP_TASK_CAPSULE, NULL)

    @property
    def grain(self):
        return self.task.grain

    def evaluate(self, points, uint64_t noise_key, uint64_t first_index, size_t n_values):
        cdef fp_job job
        if self.task.grain != FP_WHOLE_BATCH:
            points = points[: max(self.task.grain, <size_t>ROWS_PER_CALL)]
        cdef cnp.ndarray rows = padded_rows(points, self.task.dim, fp_padded(self.task.dim))
        if self.task.objective and self.task.objective.n_values:
            n_values = self.task.objective.n_values
        job.points, job.count, job.n_values = numbers(rows), len(rows) - 1, n_values
        job.noise_key, job.first_index = noise_key, first_index
        cdef cnp.ndarray values = new_zeros(job.count, n_values or FP_MAX_OBJECTIVES)
        cdef cnp.ndarray others = new_zeros(2, job.count), scratch = new_zeros(1, self.task.scratch)
        job.values, job.scratch = numbers(values), numbers(scratch)
        job.violations, job.seconds = numbers(others), numbers(others) + job.count
        cdef double pause_at = fp_coarse_clock() + 0.05
        cdef size_t done = 0
        job.failed = job.wide = False
        if job.count and self.needs_gil:
            done = fp_task_evaluate(&self.task, &job, pause_at)
        elif job.count:
            with nogil:
                done = fp_task_evaluate(&self.task, &job, pause_at)
        failure = (job.culprit, job.misfit) if job.failed else None
        values = new_table(job.values, job.n_values, done, job.n_values)
        return values, others[0, :done], others[1, : done + job.failed], failure


def evaluate(owner, points, uint64_t noise_key, uint64_t first_index):
    cdef const fp_objective *objective = open_capsule(owner)
    cdef Task task = Task(owner, (), objective.dim)
    cdef cnp.ndarray given = as_array(points, cnp.NPY_FLOAT64, 2)
    if <size_t>given.shape[1] != objective.dim:
        raise ValueError(f"the objective takes {objective.dim} variables, got {given.shape[1]}")
    n_values = objective.n_values or 1
    values, done = new_zeros(len(given), n_values), 0
    while done < len(given):
        PyErr_CheckSignals()
        part, _, _, failure = task.evaluate(given[done:], noise_key, first_index + done, n_values)
        if failure:
            raise take_error() or ValueError("the function must return one value")
        values[done : done + len(part)] = part
        done += len(part)
    return values
