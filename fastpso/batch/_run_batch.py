"""Every problem x method x seed in one call."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from fastpso._files.checkpoint import Path, as_path
from fastpso._inputs import checks
from fastpso._run.progress import open_bar
from fastpso._run.workers import worker_count
from fastpso.batch._chunk import Fields
from fastpso.batch._plan import Plan
from fastpso.batch._pools import Borrowed, Pool, Processes, Threads
from fastpso.batch._run import Run, make_run
from fastpso.batch._schedule import Schedule, run_here
from fastpso.batch._study import Study, describe_failures
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE
from fastpso.problems import Problem

Problems: TypeAlias = str | Problem | Iterable[str | Problem] | Mapping[str, str | Problem]
Methods: TypeAlias = str | Method | Iterable[str | Method] | Mapping[str, str | Method]
Rule: TypeAlias = float | Callable[[Problem], float | None] | None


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
    x0: ArrayLike | None = None,
    constraints: Any = (),
    eq_tol: float = 1e-4,
    integrality: ArrayLike | None = None,
    archive_size: int = DEFAULT_ARCHIVE_SIZE,
    workers: int = -1,
    executor: Any = None,
    store: Path | None = None,
    trust_names: bool = False,
    progress: bool = False,
) -> Study:
    """Run every method on every problem with every seed.

    Each run gives the same bits as `minimize`, wherever it ran. One that raises is recorded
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
    x0, constraints, eq_tol, integrality
        As for `minimize`, and the same for every problem. Constraints take one point at a
        time, unless the problem is a vectorized one of your own.
    archive_size : int
        As for `minimize_pareto`, which runs the problems whose ``n_objectives`` is above 1.
    workers : int
        How many runs go at once; -1 uses every core. Native problems run on threads, and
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
    options = {
        "max_evals": max_evals,
        "max_iter": max_iter,
        "max_time": max_time,
        "target": target,
        "tol": tol,
        "x0": x0,
        "constraints": constraints,
        "eq_tol": eq_tol,
        "integrality": integrality,
        "archive_size": archive_size,
    }
    progress = checks.flag("progress", progress)
    trust_names = checks.flag("trust_names", trust_names)
    path = None if store is None else as_path("store", store)
    count = worker_count(workers)
    plan = Plan(problems, methods, seeds, options)
    borrowed = None
    if executor is not None:
        borrowed = Borrowed(executor, None if workers == -1 else count, plan.tasks, plan.methods)
    batch = _Batch(plan)
    try:
        with contextlib.ExitStack() as stack:
            if path is not None:
                from fastpso.batch._store import Store  # sqlite3 is an optional part of Python

                batch.store = Store(path, plan, trust_names, batch.deliver)
                stack.callback(batch.store.close)
            missing = batch.missing()
            pools = _pools(plan, missing, count) if borrowed is None else [(borrowed, missing)]
            for pool, _ in pools:
                if pool is not None:
                    stack.callback(pool.close)
            if progress:
                bar = open_bar(total=plan.size, initial=plan.size - len(missing), unit="run")
                batch.bar = stack.enter_context(bar)
            for pool, indices in pools:
                if pool is None:
                    run_here(plan, indices, batch.deliver)
                else:
                    Schedule(plan, indices, pool, batch.deliver).run()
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


def _pools(plan: Plan, indices: list[int], count: int) -> list[tuple[Pool | None, list[int]]]:
    """Return each pool, not yet started, with its runs. None stands for this thread."""
    if count == 1:
        return [(None, indices)]
    per_task = plan.size // len(plan.tasks)
    needs_python = [task.needs_python for task in plan.tasks]
    native = [index for index in indices if not needs_python[index // per_task]]
    python = [index for index in indices if needs_python[index // per_task]]
    pools: list[tuple[Pool | None, list[int]]] = [(Threads(count), native)] if native else []
    if python:
        tasks = [task for task in plan.tasks if task.needs_python]
        pools.append((Processes(count, tasks, plan.methods), python))
    return pools
