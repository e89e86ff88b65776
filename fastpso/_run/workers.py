"""Spreading a batch over threads, processes, or the user's own pool."""

import functools
import itertools
import numbers
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent import futures
from typing import Any, TypeAlias

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso._parallel import transport
from fastpso._run.evaluator import Evaluator, Job, Outcome

Workers: TypeAlias = int | futures.Executor | Callable[..., Iterable[Any]]

MAX_WORKERS = 4096


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def worker_count(workers: object) -> int:
    """Return the count that a number stands for: -1 is every core."""
    count = checks.integer("workers", workers, -1, MAX_WORKERS)
    if count == 0:
        raise ValueError("workers must be a positive count, or -1 for all cores; got 0")
    return usable_cores() if count == -1 else count


def as_workers(workers: Any) -> Workers:
    if isinstance(workers, (int, numbers.Real)):
        return worker_count(workers)
    if isinstance(workers, futures.Executor) or callable(workers):
        pool: Workers = workers
        return pool
    raise TypeError(
        f"workers must be a count, a map-like callable or an Executor, got {checks.show(workers)}"
    )


class _Failed(Exception):
    """Ends a part early. Its args are the values so far, their violations and the error."""


class _Task:
    """What a worker runs on each part."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.cancelled = threading.Event()

    def __call__(self, job: Job) -> Outcome:
        outcome = self.evaluator(job, self.cancelled.is_set)
        if outcome.error is not None:
            raise _Failed(*outcome[:2], transport.PortableError(outcome.error))
        return outcome

    @functools.cached_property
    def pickled(self) -> bytes:
        try:
            return transport.dumps(self.evaluator)
        except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
            raise TypeError(
                f"workers needs to send fun, args and constraints to other processes, but they "
                f"cannot be pickled ({error}); pass a ThreadPoolExecutor as workers instead"
            ) from error

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_task, (self.pickled,)


def _unpickle_task(pickled: bytes) -> _Task:
    return _Task(pickle.loads(pickled))


def bind_to_parent(parent: int) -> None:
    """In a worker process: leave Ctrl-C to the parent, and end when the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """After `kill -9`, nobody else would end this process."""
    while os.getppid() == parent or sys.platform == "win32":
        time.sleep(0.5)
    os._exit(1)


_process_task: Callable[[], _Task]


def _start_process(parent: int, pickled: bytes) -> None:
    global _process_task
    bind_to_parent(parent)
    _process_task = functools.cache(lambda: _unpickle_task(pickled))


def _run_in_process(job: Job) -> Outcome:
    return _process_task()(job)


def _even_edges(n: int, workers: int) -> list[int]:
    parts = min(n, workers)
    return [n * k // parts for k in range(parts + 1)]


def _shrinking_edges(n: int, workers: int) -> list[int]:
    """Parts end in single points, so that workers finish together whatever their speeds."""
    edges = [0]
    while edges[-1] < n:
        edges.append(edges[-1] + max(1, (n - edges[-1]) // (2 * workers)))
    return edges


class Pool:
    """Evaluates whole jobs in parts. Close it when the run ends."""

    def __init__(self, workers: Workers, evaluator: Evaluator) -> None:
        self._task = _Task(evaluator)
        self._call: Callable[[Job], Outcome] = self._task
        self._shut_down: Callable[[], object] = lambda: None
        objective = evaluator.objective
        own = isinstance(workers, int)
        size: Any = workers if own else getattr(workers, "_max_workers", None) or usable_cores()
        split = _even_edges if objective.vectorized or objective.grain() > 1 else _shrinking_edges
        if split is _shrinking_edges and not own:
            size = checks.MAX_COUNT  # a pool of unknown reach gets the points one by one
        self._edges = functools.partial(split, workers=size)
        self._workers: Any = workers
        if isinstance(workers, int):
            self._workers = self._start(workers, objective.native is not None)

    def _start(self, count: int, native: bool) -> futures.Executor:
        executor: Any
        if native:
            executor = futures.ThreadPoolExecutor(count, thread_name_prefix="fastpso")
            self._shut_down = functools.partial(executor.shutdown, cancel_futures=True)
        else:
            loky = require("joblib.externals.loky", "parallel", "workers with a Python objective")
            executor = loky.ProcessPoolExecutor(
                count, initializer=_start_process, initargs=(os.getpid(), self._task.pickled)
            )
            self._call = _run_in_process
            self._shut_down = functools.partial(executor.shutdown, kill_workers=True)
        started: futures.Executor = executor
        return started

    def close(self) -> None:
        self._task.cancelled.set()
        self._shut_down()

    def __call__(self, job: Job) -> list[Outcome]:
        """Return outcomes for the job's points in order, as far as there is no gap."""
        jobs = [
            job._replace(points=job.points[start:end], first_index=job.first_index + start)
            for start, end in itertools.pairwise(self._edges(len(job.points)))
        ]
        if isinstance(self._workers, futures.Executor):
            return self._submit(jobs)
        return self._map(jobs)

    def _map(self, jobs: list[Job]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        try:
            outcomes.extend(self._workers(self._task, jobs))
        except _Failed as failed:
            return [*outcomes, Outcome(_NOTHING, None, failed.args[2].error)]
        if len(outcomes) != len(jobs) or not all(isinstance(one, Outcome) for one in outcomes):
            raise TypeError(
                f"workers must behave like map(function, items), but for {len(jobs)} items it "
                f"returned {checks.show(outcomes)}"
            )
        return outcomes

    def _submit(self, jobs: list[Job]) -> list[Outcome]:
        submitted: list[futures.Future[Outcome]] = []
        error: BaseException | None = None
        try:
            submitted.extend(self._workers.submit(self._call, job) for job in jobs)
            futures.wait(submitted, return_when=futures.FIRST_EXCEPTION)
        except KeyboardInterrupt as interrupt:
            error = interrupt
        ended = [_outcome(future) if future.done() else None for future in submitted]
        if self._call is self._task:  # loky's own futures end with their processes
            for future in submitted:
                future.cancel()
        outcomes = []
        for outcome in ended:
            if outcome is None:
                break
            outcomes.append(outcome._replace(error=None))
            if outcome.error is not None:
                break
        if error is None:
            error = next((one.error for one in ended if one and one.error is not None), None)
        return outcomes if error is None else [*outcomes, Outcome(_NOTHING, None, error)]


_NOTHING: Floats = np.empty((0, 1))


def _outcome(future: futures.Future[Outcome]) -> Outcome:
    error = future.exception()
    if isinstance(error, _Failed):
        return Outcome(error.args[0], error.args[1], error.args[2].error)
    return future.result() if error is None else Outcome(_NOTHING, None, error)
