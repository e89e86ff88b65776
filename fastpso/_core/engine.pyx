"""The binding of one run. engine.pyi documents it."""

cimport numpy as cnp
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport SIZE_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset, strcmp

from fastpso._core cimport c_run as c
from fastpso._core.c_objective cimport (
    FP_MAX_OBJECTIVES, c_bool, fp_clock, fp_job, fp_task, open_task,
)
from fastpso._core.rows cimport as_array, copy_rows, new_table, new_zeros, numbers, padded_rows


cdef extern from "simd/dispatch.h" nogil:
    int fp_choose_kernels(int limit)

cnp.import_array()

MAX_OBJECTIVES = FP_MAX_OBJECTIVES
SEED_WORDS = c.FP_SEED_WORDS + 1
READY, FINISHED, CONTROL = c.FP_READY, c.FP_FINISHED, c.FP_CONTROL
ITERATION, PAUSE, FAILED = c.FP_ITERATION, c.FP_PAUSE, c.FP_FAILED

# While the method thinks, results may be read. While points are evaluated, nothing may.
cdef enum:
    UNUSABLE, IDLE, THINKING, EVALUATING


def choose_kernels(int limit):
    fp_choose_kernels(limit)


cdef int type_of(const c.fp_field *field) noexcept:
    if field.kind == c.FP_INDICES:
        return cnp.NPY_INT64
    return cnp.NPY_UINT64 if field.kind == c.FP_WORDS else cnp.NPY_FLOAT64


cdef int checked(c.fp_event event) except -1:
    if event == c.FP_DAMAGED:
        raise RuntimeError("the method cannot go on from its state, which must be damaged")
    if event == c.FP_NO_MEMORY:
        raise MemoryError("there is not enough memory for the cache; pass cache=False")
    return event


cdef c.fp_rules as_rules(given) except *:
    cdef c.fp_rules r
    r.max_evals, r.max_iter, r.max_time, r.target, r.tol, r.on_convergence = given
    return r


cdef void *one_each(list kept, value, int type_number, size_t count) except? NULL:
    """The data of an array of `count` numbers that lives in `kept`, or NULL for None."""
    if value is None:
        return NULL
    kept.append(as_array(value, type_number, 0).reshape(count))
    return cnp.PyArray_DATA(kept[-1])


cdef class Run:
    cdef c.fp_run run
    cdef int activity
    cdef bint created
    cdef object constraints, variables, equalities
    cdef readonly object failure

    def __init__(
        self, str method, dict parameters, bounds, integrality, starts, seed, rules,
        bint constrained, bint several_objectives, bint noisy=False, scale=None, unordered=None,
        variables=None, bint cached=False, task=None, equalities=None,
    ):
        cdef c.fp_config config
        cdef list kept = []
        memset(&config, 0, sizeof(config))
        config.method = c.fp_find_method(method.encode())
        cdef size_t dim = len(bounds)
        if config.method == NULL:
            raise ValueError(f"the core has no method {method!r}")
        if self.created or not 0 < dim <= c.FP_MAX_DIM:
            raise ValueError("a run is created once, with some variables but not too many")
        self.created, config.dim = True, dim
        config.n_starts = 0 if starts is None else len(starts)
        config.bounds = <double *>one_each(kept, bounds, cnp.NPY_FLOAT64, 2 * dim)
        config.seed = <uint64_t *>one_each(kept, seed[:], cnp.NPY_UINT64, SEED_WORDS)
        config.is_integer = <c_bool *>one_each(kept, integrality, cnp.NPY_BOOL, dim)
        config.is_unordered = <c_bool *>one_each(kept, unordered, cnp.NPY_BOOL, dim)
        config.scale = <double *>one_each(kept, scale, cnp.NPY_FLOAT64, dim)
        config.starts = <double *>one_each(kept, starts, cnp.NPY_FLOAT64, config.n_starts * dim)
        config.rules = as_rules(rules)
        config.constrained, config.several_objectives = constrained, several_objectives
        config.noisy, config.cached = noisy, cached
        if variables is not None:
            config.variables = self.keep_variables(variables, dim)
        if equalities is not None:
            config.equalities = self.keep_equalities(equalities, dim)
        if task is not None:
            self.constraints, config.task = task, open_task(task)
        self.create(&config, parameters)
        self.activity = IDLE

    cdef c.fp_variables keep_variables(self, variables, size_t dim) except *:
        cdef c.fp_variables result
        cdef list kept = []
        table, extra = variables
        cdef size_t size = dim * sizeof(c.fp_variable) // sizeof(double), room = len(extra)
        result.each = <c.fp_variable *>one_each(kept, table.copy(), cnp.NPY_FLOAT64, size)
        result.extra = <double *>one_each(kept, extra[:], cnp.NPY_FLOAT64, room)
        for j in range(dim):
            start, count = result.each[j].extra_start, result.each[j].extra_count
            if not (start >= 0 and count >= 0 and start + count <= room):
                raise ValueError("the table of variables points outside its numbers")
        self.variables = kept
        return result

    cdef c.fp_system keep_equalities(self, equalities, size_t dim) except *:
        cdef c.fp_system result
        starts, columns, weights, targets, tolerances, envelope, units, result.far = equalities
        cdef size_t rows = len(targets), count = starts[-1]
        kept = self.equalities = []
        result.matrix.n_rows = rows
        result.matrix.starts = <int64_t *>one_each(kept, starts, cnp.NPY_INT64, rows + 1)
        result.matrix.columns = <int64_t *>one_each(kept, columns, cnp.NPY_INT64, count)
        result.matrix.weights = <double *>one_each(kept, weights, cnp.NPY_FLOAT64, count)
        result.targets = <double *>one_each(kept, targets, cnp.NPY_FLOAT64, rows)
        result.tolerances = <double *>one_each(kept, tolerances, cnp.NPY_FLOAT64, rows)
        result.envelope = <int64_t *>one_each(kept, envelope, cnp.NPY_INT64, rows + 1)
        result.units = <double *>one_each(kept, units, cnp.NPY_FLOAT64, dim)
        return result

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
            if config.dim * parameters.get("swarm_size", 100) < 100_000:
                outcome = c.fp_run_create(&self.run, config)
            else:
                with nogil:
                    outcome = c.fp_run_create(&self.run, config)
        finally:
            PyMem_Free(table)
        if outcome == c.FP_REFUSED:
            raise ValueError(self.run.refusal.decode(errors="replace"))
        if outcome == c.FP_OUT_OF_MEMORY:
            raise MemoryError("there is not enough memory for this swarm")

    def __dealloc__(self):
        c.fp_run_free(&self.run)

    cdef int require_idle(self, bint or_thinking=False) except -1:
        if self.activity != IDLE and not (or_thinking and self.activity == THINKING):
            raise RuntimeError("this run is in use by another thread, or by its own objective")
        return 0

    @property
    def idle(self):
        return self.activity == IDLE

    @property
    def status(self):
        return self.run.status

    @property
    def nfev(self):
        return self.run.nfev

    @property
    def nfailed(self):
        return self.run.nfailed

    @property
    def tried(self):
        return self.run.nfev + self.run.skipped

    @property
    def told(self):
        return self.run.told

    @property
    def varied(self):
        return self.run.varied != 0

    @property
    def starts_afresh(self):
        return self.run.starts_afresh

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

    @property
    def wanted(self):
        return self.run.batch.wanted - self.run.batch.evaluated

    @property
    def budget_left(self):
        return self.run.rules.max_evals - self.run.nfev

    @property
    def elapsed(self):
        return self.run.elapsed if self.run.status else c.fp_run_elapsed(&self.run)

    @elapsed.setter
    def elapsed(self, double seconds):
        self.run.elapsed, self.run.clock_origin = seconds, fp_clock() - seconds

    def change_rules(self, rules):
        cdef c.fp_rules wanted = as_rules(rules)
        self.require_idle()
        if wanted.max_evals < self.run.nfev:
            raise ValueError(f"the run has made {self.run.nfev} evaluations already")
        c.fp_run_change_rules(&self.run, wanted)

    def change_variables(self, variables):
        self.require_idle()
        if self.variables is not None:
            self.run.variables = self.keep_variables(variables, self.run.box.dim)

    # Stepping

    cdef int expect_values(self, size_t n_values) except -1:
        """Settles the number of objectives. Points that failed before it was known have none."""
        if self.run.n_values == 0 and n_values <= self.run.max_values:
            self.run.n_values = n_values
        if <size_t>self.run.n_values != n_values:
            raise ValueError(f"the run has {self.run.n_values} objectives, not {n_values}")
        return 0

    def advance(self, owner, bint report_iterations, bint only_evaluate=False):
        cdef const fp_task *task = open_task(owner)
        cdef cnp.ndarray scratch = new_zeros(1, task.scratch)
        cdef bint needs_gil = owner.needs_gil
        cdef c.fp_event event
        cdef fp_job job
        job.scratch, job.burst = numbers(scratch), 0
        self.require_idle()
        if (
            task.dim != self.run.box.dim or task.objective == NULL
            or (task.n_constraints > 0) != self.run.constrained
        ):
            raise ValueError("the task does not fit the run")
        if task.objective.n_values:
            self.expect_values(task.objective.n_values)
        self.activity = EVALUATING
        if needs_gil:
            event = c.fp_run_advance(&self.run, task, &job, report_iterations, only_evaluate)
        else:
            with nogil:
                event = c.fp_run_advance(&self.run, task, &job, report_iterations, only_evaluate)
        self.activity = IDLE
        if event == c.FP_FAILED:
            self.failure = job.culprit, job.misfit
        return checked(event)

    def prepare(self):
        self.require_idle()
        return checked(c.fp_run_prepare(&self.run))

    def think(self):
        cdef c.fp_event event
        self.require_idle()
        self.activity = THINKING
        with nogil:
            event = c.fp_run_prepare(&self.run)
        self.activity = IDLE
        return checked(event)

    cdef fp_job waiting_rows(self) except *:
        if self.prepare() != c.FP_READY:
            raise RuntimeError("no points are waiting for values")
        return c.fp_run_waiting(&self.run)

    def waiting(self, size_t most=SIZE_MAX):
        cdef fp_job job = self.waiting_rows()
        return new_table(job.points, self.run.box.stride, min(job.count, most), self.run.box.dim)

    cdef take(self, values, violations, size_t most, c.fp_source source):
        cdef cnp.ndarray table = as_array(values, cnp.NPY_FLOAT64, 2)
        cdef size_t count = len(table)
        cdef list kept = []
        cdef double *excess = <double *>one_each(kept, violations, cnp.NPY_FLOAT64, count)
        if count > most:
            raise ValueError(f"{count} values are too many for {most} points")
        if count:
            self.expect_values(table.shape[1])
            excess = excess if self.run.constrained else NULL
            c.fp_run_record(&self.run, count, numbers(table), excess, source)

    def record(self, values, violations, bint close=True):
        self.take(values, violations, self.waiting_rows().count, c.FP_ASKED)
        return close and c.fp_run_close(&self.run)

    # Points out of turn

    cdef cnp.ndarray inside(self, points):
        cdef cnp.ndarray rows = padded_rows(points, self.run.box.dim, self.run.box.stride)
        cdef size_t i
        for i in range(<size_t>len(rows) - 1):
            if not c.fp_box_contains(&self.run.box, numbers(rows) + i * self.run.box.stride):
                raise ValueError("a point lies outside the bounds")
        return rows

    def decode(self, points):
        self.require_idle(True)
        cdef size_t dim = self.run.box.dim, stride = self.run.box.stride
        cdef cnp.ndarray rows = self.inside(points)
        c.fp_run_decode(&self.run, numbers(rows), numbers(rows), len(rows) - 1)
        return new_table(numbers(rows), stride, len(rows) - 1, dim)

    def loosen(self, size_t crowd):
        self.run.loose, self.run.crowd = crowd > 0, min(crowd, <size_t>c.FP_MAX_DIM)

    def pending(self):
        self.require_idle()
        cdef c.fp_pending *batch = &self.run.batch
        places = [c.fp_run_origin(&self.run, k) for k in range(batch.evaluated, batch.wanted)]
        rows = new_table(batch.points, self.run.box.stride, batch.count, self.run.box.dim)
        return rows[places], places

    def propose_more(self):
        self.waiting_rows()
        cdef cnp.ndarray rows = new_zeros(self.run.max_batch, self.run.box.stride)
        return self.first_rows(rows, c.fp_run_propose_more(&self.run, numbers(rows)))

    def set_apart(self, points, size_t taken):
        self.require_idle()
        cdef cnp.ndarray rows = self.inside(points)
        cdef size_t count = c.fp_run_set_apart(&self.run, numbers(rows), taken, len(rows) - 1)
        return self.first_rows(rows, count)[taken:]

    cdef first_rows(self, cnp.ndarray rows, size_t count):
        if count == SIZE_MAX:
            raise MemoryError("there is not enough memory for more points")
        return new_table(numbers(rows), self.run.box.stride, count, self.run.box.dim)

    def note(self, point, size_t place, values, double violation, bint asked):
        self.require_idle()
        cdef cnp.ndarray row = self.inside([point]), given = as_array(values, cnp.NPY_FLOAT64, 1)
        cdef c.fp_source source = c.FP_LATE if asked else c.FP_UNASKED
        if self.run.nfev >= self.run.rules.max_evals:
            source = c.FP_UNASKED
        self.expect_values(len(given))
        if not c.fp_run_note(&self.run, numbers(row), place, numbers(given), violation, source):
            checked(c.FP_NO_MEMORY)

    def fill(self, points, values, violations):
        self.require_idle()
        cdef cnp.ndarray rows = self.inside(points)
        cdef size_t count = self.run.batch.wanted - self.run.batch.evaluated, k
        if not len(points) == len(values) == <Py_ssize_t>count:
            raise ValueError(f"the batch needs {count} points, got {len(points)}")
        for k in range(count):
            c.fp_run_substitute(&self.run, k, numbers(rows) + k * self.run.box.stride)
        self.take(values, violations, count, c.FP_KNOWN)
        return c.fp_run_close(&self.run)

    # State

    def snapshot(self):
        self.require_idle(True)
        if self.activity == IDLE:
            c.fp_run_freeze(&self.run)
        cdef c.fp_history *history = &self.run.history
        cdef size_t width = history.n_traces, rows = history.rows
        # The table always has a free row, which shows the present here.
        cdef cnp.ndarray table = new_table(history.table, width, rows + 1, width)
        c.fp_history_sample(history, numbers(table) + rows * width)
        if self.run.nfev == 0 or (rows and history.table[(rows - 1) * width] == self.run.nfev):
            table = table[:rows]
        names = [history.traces[k].name.decode() for k in range(width)]
        cdef c.fp_best *best = &self.run.best
        x = new_table(best.x, self.run.box.stride, 1, self.run.box.dim)
        x = x if self.variables is None else self.decode(x)
        return x[0], best.value, best.error, best.violation, names, table

    cdef c.fp_field *field(self, str name) except NULL:
        cdef bytes key = name.encode()
        cdef c.fp_field *fields = self.run.state.fields
        for i in range(self.run.state.count):
            if fields[i].kind != c.FP_SCRATCH and strcmp(fields[i].name, key) == 0:
                return &fields[i]
        raise ValueError(f"the run has no state named {name!r}")

    cdef size_t unpadded_width(self, const c.fp_field *field) noexcept:
        return self.run.box.dim if field.kind in (c.FP_ROWS, c.FP_POINTS) else field.width

    cdef view(self, const c.fp_field *field):
        cdef cnp.npy_intp[2] shape = [field.rows, field.width]
        cdef cnp.ndarray array = cnp.PyArray_SimpleNewFromData(2, shape, type_of(field), field.data)
        cnp.set_array_base(array, self)
        return array[:, : self.unpadded_width(field)]

    def arrays_of_points(self):
        cdef c.fp_field *fields = self.run.state.fields
        count = self.run.state.count
        return [fields[i].name.decode() for i in range(count) if fields[i].kind == c.FP_POINTS]

    def read(self, str name):
        self.require_idle(True)
        return self.view(self.field(name)).copy()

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
        cdef c.fp_field *fields = self.run.state.fields
        return {
            fields[i].name.decode(): self.view(&fields[i])
            for i in range(self.run.state.count)
            if fields[i].kind != c.FP_SCRATCH
        }

    def cached(self):
        self.require_idle()
        cdef size_t width = self.run.cache.entry_size // sizeof(double)
        return new_table(<double *>self.run.cache.entries, width, self.run.cache.count, width)

    cdef refill_cache(self, cnp.ndarray entries):
        cdef c.fp_cache *cache = &self.run.cache
        cdef const c.fp_entry *entry
        cdef size_t i
        if not c.fp_cache_reserve(cache, len(entries) + self.run.batch.count + 1):
            checked(c.FP_NO_MEMORY)
        for i in range(<size_t>len(entries)):
            entry = <c.fp_entry *>(<char *>numbers(entries) + i * cache.entry_size)
            if entry.score.value != entry.score.value or not entry.score.violation >= 0:
                raise ValueError("the cache holds a number out of its range")
            memcpy(c.fp_cache_add(cache, entry.key), entry, cache.entry_size)

    def restore(self, cached):
        self.require_idle()
        self.activity = UNUSABLE  # unless all is well: such a state must never reach the loop
        cdef c.fp_field *fields = self.run.state.fields
        for i in range(self.run.state.count):
            if not c.fp_field_accepts(&self.run.state, &fields[i], fields[i].data):
                name = fields[i].name.decode()
                raise ValueError(f"the state {name!r} holds a number out of its range")
        cdef cnp.ndarray entries = as_array(cached, cnp.NPY_FLOAT64, 2)
        cdef size_t size = self.run.cache.entry_size, known = self.run.batch.known
        if entries.shape[1] * sizeof(double) != size:
            raise ValueError("the cache has the wrong shape")
        if size:
            self.refill_cache(entries[:known])
        if not c.fp_run_thaw(&self.run):
            raise ValueError("the parts of the state do not agree")
        if size:
            self.refill_cache(entries[known:])
        self.activity = IDLE
