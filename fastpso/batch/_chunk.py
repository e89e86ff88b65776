"""What a worker does: a few runs, one after another."""

import functools
import math
import pickle
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fastpso._result import History
from fastpso._run.drive import Driver
from fastpso._version import __version__
from fastpso.batch._plan import Task
from fastpso.batch._run import FAILED
from fastpso.methods._base import Method

# A worker hands in its finished runs after this many seconds, so that they can be stored.
HOLD_SECONDS = 0.3

Fields: TypeAlias = dict[str, Any]


class Group(NamedTuple):
    """Runs that differ only in their seeds. For the journey, the task and method are pickled."""

    task: Any
    method: Any
    seeds: list[int]


class Outcome(NamedTuple):
    """The first runs of a chunk, at least one, and the time that they took."""

    runs: list[Fields]
    seconds: float


class Abandoned(BaseException):
    """Ends a run whose result is not wanted now."""


def run_one(task: Task, method: Method, seed: int, on_pause: Callable[[], None] | None) -> Fields:
    """Return the fields of one run, whether it ends or raises."""
    try:
        result = Driver(task.optimizer(method, seed), task.objective).run(on_pause)
    except (Exception, SystemExit) as error:
        return failure(task, seed, error)
    return {**vars(result), "version": __version__, "traceback": None}


def failure(task: Task, seed: int, error: BaseException) -> Fields:
    """Return the fields of a run that `error` ended."""
    partial = vars(error).pop("partial_result", None)
    fields = {
        "x": np.full(task.problem.dim, np.nan),
        "fun": math.inf,
        "nfev": 0,
        "nit": 0,
        "constr_violation": 0.0,
        "elapsed": 0.0,
        "history": History(("nfev", "nit", "fun", "constr_violation"), np.empty((0, 4))),
    }
    if task.objective.several_objectives:
        fields["x"] = np.empty((0, task.problem.dim))
        fields["fun"] = np.empty((0, task.problem.n_objectives or 0))
    return {
        **(fields if partial is None else vars(partial)),
        "seed": seed,
        "success": False,
        "status": FAILED,
        "message": "".join(traceback.format_exception_only(error)).strip(),
        "version": __version__,
        "traceback": "".join(traceback.format_exception(error)),
    }


def run_chunk(groups: list[Group], cancelled: Callable[[], bool] = bool) -> Outcome:
    """Do the runs in order, until they end or finished ones have waited long enough."""
    runs: list[Fields] = []
    started = ended = time.monotonic()

    def on_pause() -> None:
        if cancelled() or (runs and time.monotonic() - started > HOLD_SECONDS):
            raise Abandoned

    try:
        for task, method, seed in _each_run(groups):
            if not runs:
                started = time.monotonic()  # unpickling is over
            runs.append(run_one(task, method, seed, on_pause))
            ended = time.monotonic()
            if ended - started > HOLD_SECONDS / 2:
                break
    except Abandoned:
        pass
    return Outcome(runs, ended - started)


def _each_run(groups: list[Group]) -> Iterator[tuple[Task, Method, int]]:
    for task, method, seeds in groups:
        if isinstance(task, bytes):
            task, method = _unpickle_task(task), pickle.loads(method)
        for seed in seeds:
            yield task, method, seed


@functools.lru_cache(maxsize=2)
def _unpickle_task(pickled: bytes) -> Task:
    """The bytes include a mark of their batch, so that another batch gets a fresh copy."""
    task: Task = pickle.loads(pickled)[0]
    return task
