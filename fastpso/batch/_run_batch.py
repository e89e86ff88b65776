"""Every problem x method x seed in one call."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from fastpso._files.paths import Path, as_path
from fastpso._inputs import checks
from fastpso._parallel import workers as pools
from fastpso._parallel.pool import Pool
from fastpso._run.progress import open_bar
from fastpso.batch._chunk import Fields
from fastpso.batch._plan import Plan
from fastpso.batch._run import Run, make_run
from fastpso.batch._schedule import Schedule
from fastpso.batch._study import Study, describe_failures
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE
from fastpso.problems import Problem

Problems: TypeAlias = str | Problem | Iterable[str | Problem] | Mapping[str, str | Problem]
Methods: TypeAlias = str | Method | Iterable[str | Method] | Mapping[str, str | Method]
Rule: TypeAlias = float | Callable[[Problem], float | None] | None

_OF_THE_BATCH = [
    "problems",
    "methods",
    "seeds",
    "workers",
    "executor",
    "store",
    "trust_names",
    "progress",
]


def run_batch(
    problems: Problems,
    methods: Methods,
    seeds: int | Iterable[int],
    *,
    max_evals: Rule = None,
    max_iter: Rule = None,
    max_time: Rule = None,
    target: Rule = None,
    tol: Rule = None,
    x0: Any = None,
    scale: Any = None,
    integrality: ArrayLike | None = None,
    constraints: Any = (),
    eq_tol: float = 1e-4,
    feasible_only: bool = False,
    jit: bool = False,
    noisy: bool = False,
    cache: bool | None = None,
    on_error: str = "raise",
    eval_timeout: float | None = None,
    record: bool = False,
    archive_size: int = DEFAULT_ARCHIVE_SIZE,
    workers: int = -1,
    executor: Any = None,
    store: Path | None = None,
    trust_names: bool = False,
    progress: bool = False,
) -> Study:
    """Run every method on every problem with every seed.

    Each run gives the same result as `minimize`, wherever it ran. One that raises is recorded
    as failed and reported in a warning, and the rest go on.

    Parameters
    ----------
    problems : problems or their names
        One, several, or a dict whose keys are their labels. Wrap your own objective in
        `problems.Problem`.
    methods : methods or their names
        One, several, or a dict whose keys are their labels.
    seeds : int or iterable of int
        The seeds, or a count ``n`` for ``range(n)``.
    max_evals, max_iter, max_time, target, tol : number or callable
        The stop rules of `minimize`. A callable gets each problem and returns its value,
        as in ``max_evals=lambda problem: 10_000 * problem.dim``.
    x0, scale, integrality, constraints, eq_tol, feasible_only, jit, noisy, cache
        As for `minimize`, and the same for every problem. Constraints take one point at a
        time, unless the problem is a vectorized one of your own.
    on_error, eval_timeout, record
        As for `minimize`.
    archive_size : int
        As for `minimize_pareto`, which runs the problems whose ``n_objectives`` is above 1.
    workers : int
        How many runs go at once; -1 uses every core. Compiled problems run on threads, and
        Python objectives in processes. With 1, everything runs in the calling thread.
    executor : concurrent.futures.Executor or Dask Client
        Does the runs instead, and stays open. ``workers`` may then state its size.
    store : path
        A SQLite file that keeps finished runs. Runs that it holds are not done again, but
        failed ones are. Your own objective is stored under its name.
    trust_names : bool
        Reuse the stored runs of a name, although its code or data looks different now.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Study
        Its runs are in the order of the problems, then the methods, then the seeds.

    Notes
    -----
    After Ctrl-C, the exception's ``partial_result`` is a `Study` of the finished runs.

    Examples
    --------
    >>> from fastpso import methods, problems
    >>> ring = methods.PSO(topology="ring")
    >>> sphere = problems.get("sphere", dim=5, shift=1)
    >>> study = run_batch([sphere], {"global": "pso", "ring": ring}, 10, max_evals=2000)
    >>> len(study)
    20
    >>> study.compare().mean_ranks
    {'global': 1.0, 'ring': 2.0}
    """
    options = {name: value for name, value in locals().items() if name not in _OF_THE_BATCH}
    progress = checks.flag("progress", progress)
    trust_names = checks.flag("trust_names", trust_names)
    path = None if store is None else as_path("store", store)
    count = pools.worker_count(workers)
    if executor is not None and not pools.is_executor(executor):
        raise TypeError(
            "executor must be a concurrent.futures.Executor or a Dask Client, "
            f"got {checks.show(executor)}"
        )
    plan = Plan(problems, methods, seeds, options)
    batch = _Batch(plan)
    try:
        with contextlib.ExitStack() as stack:
            if path is not None:
                from fastpso.batch._store import Store  # sqlite3 is an optional part of Python

                batch.store = Store(path, plan, trust_names, batch.deliver)
                stack.callback(batch.store.close)
            missing = batch.missing()
            if executor is None:
                shares = _own_pools(plan, missing, count, by_default=workers == -1)
            else:
                shares = [(pools.borrow(executor, None if workers == -1 else count), missing)]
            for pool, _ in shares:
                stack.callback(pool.close)
            schedules = [Schedule(plan, indices, pool, batch.deliver) for pool, indices in shares]
            if progress:
                bar = open_bar(total=plan.size, initial=plan.size - len(missing), unit="run")
                batch.bar = stack.enter_context(bar)
            for schedule in schedules:
                schedule.run()
    except BaseException as error:
        vars(error)["partial_result"] = batch.study()
        raise
    study = batch.study()
    if study.failures:
        warnings.warn(describe_failures(study), RuntimeWarning, stacklevel=2)
    return study


class _Batch:
    """The runs of a plan, as they come in."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._runs: list[Run | None] = [None] * plan.size
        self.bar: Any = None
        self.store: Any = None

    def missing(self) -> list[int]:
        return [index for index, run in enumerate(self._runs) if run is None]

    def deliver(self, index: int, fields: Fields) -> None:
        plan = self._plan
        task, method, _ = plan.locate(index)
        self._runs[index] = make_run(fields, plan.subjects[task], plan.method_labels[method])
        if self.store is not None:
            self.store.add(index, fields)
        if self.bar is not None:
            self.bar.update()

    def study(self) -> Study:
        return Study(run for run in self._runs if run is not None)


def _own_pools(
    plan: Plan, indices: list[int], count: int, by_default: bool
) -> list[tuple[Pool, list[int]]]:
    """Return each pool with its runs."""
    if count == 1:
        return [(Pool(), indices)]
    per_task = plan.size // len(plan.tasks)
    needs_python = [task.needs_python for task in plan.tasks]
    native = [index for index in indices if not needs_python[index // per_task]]
    python = [index for index in indices if needs_python[index // per_task]]
    shares = [(pools.start(count, needs_gil=False), native)] if native else []
    try:
        return shares + ([(pools.start(count, needs_gil=True), python)] if python else [])
    except ImportError as error:
        if not by_default:
            raise
        checks.warn(f"the runs go one at a time, since {error}")
        return [*shares, (Pool(), python)]
