"""The binding of one run. engine.pyi documents it."""

cimport numpy as cnp
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset, strcmp

from fastpso._core cimport c_run as c
from fastpso._core.c_objective cimport fp_batch, fp_objective, open_capsule
from fastpso._core.rows cimport as_array, copy_rows, new_table, new_vector, new_zeros, numbers

cnp.import_array()

MAX_OBJECTIVES = c.FP_MAX_OBJECTIVES
SEED_WORDS = c.FP_SEED_WORDS + 1
READY, FINISHED, CONTROL = c.FP_READY, c.FP_FINISHED, c.FP_CONTROL
ITERATION, PAUSE, FAILED = c.FP_ITERATION, c.FP_PAUSE, c.FP_FAILED


def choose_kernels(bint want_avx2):
    return c.fp_choose_kernels(want_avx2)


cdef int type_of(const c.fp_field *field) noexcept:
    if field.kind == c.FP_INDICES:
        return cnp.NPY_INT64
    return cnp.NPY_UINT64 if field.kind == c.FP_WORDS else cnp.NPY_FLOAT64


cdef int checked(c.fp_event event) except -1:
    if event == c.FP_DAMAGED:
        raise RuntimeError("the method cannot go on from its state, which must be damaged")
    return event


cdef class Run:
    cdef c.fp_run run
    cdef bint busy

    def __cinit__(
        self, str method, dict parameters, bounds, integrality, starts, seed, rules,
        bint constrained, bint several_objectives, bint noisy=False, scale=None, unordered=None,
    ):
        cdef c.fp_config config
        memset(&config, 0, sizeof(config))
        config.method = c.fp_find_method(method.encode())
        cdef cnp.ndarray box = as_array(bounds, cnp.NPY_FLOAT64, 2)
        cdef cnp.ndarray words = as_array(seed, cnp.NPY_UINT64, 1)
        config.dim = len(box)
        if config.method == NULL:
            raise ValueError(f"the core has no method {method!r}")
        if not 0 < config.dim <= c.FP_MAX_DIM or box.shape[1] != 2 or len(words) != SEED_WORDS:
            raise ValueError("bounds or seed has the wrong shape")
        config.bounds = numbers(box)
        config.seed = <uint64_t *>cnp.PyArray_DATA(words)
        if integrality is not None:
            integrality = as_array(integrality, cnp.NPY_BOOL, 1).reshape(config.dim)
            config.is_integer = <c.c_bool *>cnp.PyArray_DATA(integrality)
        if unordered is not None:
            unordered = as_array(unordered, cnp.NPY_BOOL, 1).reshape(config.dim)
            config.is_unordered = <c.c_bool *>cnp.PyArray_DATA(unordered)
        if scale is not None:
            scale = as_array(scale, cnp.NPY_FLOAT64, 1).reshape(config.dim)
            config.scale = numbers(scale)
        if starts is not None:
            config.n_starts = len(starts)
            starts = as_array(starts, cnp.NPY_FLOAT64, 2).reshape(config.n_starts, config.dim)
            config.starts = numbers(starts)
        (
            config.rules.max_evals, config.rules.max_iter, config.rules.max_time,
            config.rules.target, config.rules.tol, config.rules.on_convergence,
        ) = rules
        config.constrained, config.noisy = constrained, noisy
        config.several_objectives = several_objectives
        self.create(&config, parameters)

    cdef create(self, c.fp_config *config, dict parameters):
        encoded = [
            (name.encode(), value.encode() if isinstance(value, str) else value)
            for name, value in parameters.items()
        ]
        cdef c.fp_creation outcome
        cdef c.fp_parameter *table = <c.fp_parameter *>PyMem_Calloc(
            len(encoded) + 1, sizeof(c.fp_parameter)
        )
        if table == NULL:
            raise MemoryError
        try:
            for i, (name, value) in enumerate(encoded):
                table[i].name = name
                if isinstance(value, bytes):
                    table[i].text = value
                else:
                    table[i].number = value
            config.parameters, config.n_parameters = table, len(encoded)
            outcome = c.fp_run_create(&self.run, config)
        finally:
            PyMem_Free(table)
        if outcome == c.FP_REFUSED:
            raise ValueError(self.run.refusal.decode(errors="replace"))
        if outcome == c.FP_OUT_OF_MEMORY:
            raise MemoryError("there is not enough memory for this swarm")

    def __dealloc__(self):
        c.fp_run_free(&self.run)

    cdef int require_idle(self) except -1:
        if self.busy:
            raise RuntimeError("this run is in use by another thread, or by its own objective")
        return 0

    @property
    def status(self):
        return self.run.status

    @property
    def nfev(self):
        return self.run.nfev

    @property
    def iteration(self):
        return self.run.iteration

    @property
    def share(self):
        return self.run.share

    @property
    def n_values(self):
        return self.run.n_values

    @property
    def noise_key(self):
        return self.run.noise_key

    # Stepping

    cdef int expect_values(self, size_t n_values) except -1:
        if self.run.n_values == 0 and 0 < n_values <= self.run.max_values:
            self.run.n_values = n_values
        if n_values == 0 or <size_t>self.run.n_values != n_values:
            raise ValueError(f"the run has {self.run.n_values} objectives, not {n_values}")
        return 0

    def advance(self, owner, bint needs_gil, bint report_iterations):
        cdef const fp_objective *objective = open_capsule(owner)
        cdef cnp.ndarray scratch = new_zeros(1, objective.scratch)
        cdef double *space = numbers(scratch)
        cdef c.fp_event event
        if objective.dim != self.run.box.dim:
            raise ValueError(f"the run has {self.run.box.dim} variables, not {objective.dim}")
        self.require_idle()
        self.expect_values(objective.n_values)
        self.busy = True
        if needs_gil:
            event = c.fp_run_advance(&self.run, objective, space, report_iterations)
        else:
            with nogil:
                event = c.fp_run_advance(&self.run, objective, space, report_iterations)
        self.busy = False
        return checked(event)

    def prepare(self):
        self.require_idle()
        return checked(c.fp_run_prepare(&self.run))

    cdef fp_batch waiting_rows(self) except *:
        if self.prepare() != c.FP_READY:
            raise RuntimeError("no points are waiting for values")
        return c.fp_run_waiting(&self.run)

    def waiting(self):
        cdef fp_batch batch = self.waiting_rows()
        return new_table(batch.points, self.run.box.stride, batch.count, self.run.box.dim)

    def record(self, values, violations):
        cdef cnp.ndarray table = as_array(values, cnp.NPY_FLOAT64, 2)
        cdef size_t count = len(table)
        cdef const double *excess = NULL
        if violations is not None:
            violations = as_array(violations, cnp.NPY_FLOAT64, 1).reshape(count)
            excess = numbers(violations)
        cdef fp_batch batch = self.waiting_rows()
        if count > batch.count:
            raise ValueError(f"{count} values are too many for {batch.count} points")
        if count:
            self.expect_values(table.shape[1])
            memcpy(batch.values, numbers(table), count * self.run.n_values * sizeof(double))
        return c.fp_run_record(&self.run, count, excess)

    def snapshot(self):
        self.require_idle()
        c.fp_run_freeze(&self.run)
        cdef c.fp_history *history = &self.run.history
        cdef size_t width = history.n_traces, rows = history.rows
        # The table always has a free row, which shows the present here.
        cdef cnp.ndarray table = new_table(history.table, width, rows + 1, width)
        c.fp_history_sample(history, numbers(table) + rows * width)
        if self.run.nfev == 0 or (rows and history.table[(rows - 1) * width] == self.run.nfev):
            table = table[:rows]
        names = [history.traces[k].name.decode() for k in range(width)]
        best = new_vector(self.run.best.x, self.run.box.dim)
        return best, self.run.best.value, self.run.best.violation, self.run.elapsed, names, table

    # State

    cdef c.fp_field *field(self, str name) except NULL:
        cdef bytes key = name.encode()
        cdef c.fp_field *fields = self.run.state.fields
        for i in range(self.run.state.count):
            if fields[i].kind != c.FP_SCRATCH and strcmp(fields[i].name, key) == 0:
                return &fields[i]
        raise ValueError(f"the run has no state named {name!r}")

    cdef size_t unpadded_width(self, const c.fp_field *field) noexcept:
        return self.run.box.dim if field.kind in (c.FP_ROWS, c.FP_POINTS) else field.width

    def layout(self):
        cdef c.fp_field *field
        shapes = {}
        for i in range(self.run.state.count):
            field = &self.run.state.fields[i]
            if field.kind != c.FP_SCRATCH:
                dtype = cnp.PyArray_DescrFromType(type_of(field))
                shapes[field.name.decode()] = (dtype, (field.rows, self.unpadded_width(field)))
        return shapes

    def arrays_of_points(self):
        cdef c.fp_field *fields = self.run.state.fields
        count = self.run.state.count
        return [fields[i].name.decode() for i in range(count) if fields[i].kind == c.FP_POINTS]

    def read(self, str name):
        self.require_idle()
        cdef const c.fp_field *field = self.field(name)
        table = new_table(<double *>field.data, field.width, field.rows, self.unpadded_width(field))
        if field.kind in (c.FP_INDICES, c.FP_WORDS):
            return table.view(cnp.PyArray_DescrFromType(type_of(field)))
        return table

    cdef cnp.ndarray laid_out(self, str name, value):
        """A checked copy of `value`, as the named field holds it."""
        cdef const c.fp_field *field = self.field(name)
        cdef size_t width = self.unpadded_width(field)
        cdef cnp.ndarray given = as_array(value, type_of(field), 0)
        if <size_t>cnp.PyArray_SIZE(given) != field.rows * width:
            raise ValueError(f"the state {name!r} must hold {field.rows} x {width} numbers")
        cdef cnp.ndarray padded = new_zeros(field.rows, field.width)
        copy_rows(numbers(padded), field.width, numbers(given), width, field.rows, width)
        if not c.fp_field_accepts(&self.run.state, field, numbers(padded)):
            raise ValueError(f"the state {name!r} holds a number out of its range")
        return padded

    def write(self, dict arrays):
        cdef cnp.ndarray padded
        ready = [(name, self.laid_out(name, value)) for name, value in arrays.items()]
        self.require_idle()
        for name, padded in ready:
            memcpy(self.field(name).data, numbers(padded), cnp.PyArray_NBYTES(padded))

    def state(self):
        self.require_idle()
        c.fp_run_freeze(&self.run)
        return {name: self.read(name) for name in self.layout()}

    def restore(self, dict arrays):
        self.write(arrays)
        if not c.fp_run_thaw(&self.run):
            self.busy = True  # for good: such a state must never reach the loop
            raise ValueError("the parts of the state do not agree")
