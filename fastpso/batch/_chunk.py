"""What a worker does: a few runs, one after another."""

import math
import time
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fastpso._inputs.types import Floats
from fastpso._result import History
from fastpso._result.evaluations import evaluations_data
from fastpso._version import __version__
from fastpso.batch._plan import Task
from fastpso.batch._run import FAILED

# A worker hands in its finished runs after this many seconds, so that they can be stored.
HOLD_SECONDS = 0.3

Fields: TypeAlias = dict[str, Any]
Chunk: TypeAlias = list[tuple[int, int, int]]  # runs of one task: their numbers, methods and seeds


class Outcome(NamedTuple):
    """The first runs of a chunk, at least one, and the time that they took."""

    runs: list[Fields]
    seconds: float


class Abandoned(BaseException):
    """Ends a run whose result is not wanted now."""


def run_one(task: Task, method: int, seed: int, on_pause: Callable[[], None] | None) -> Fields:
    """Return the fields of one run, whether it ends or raises."""
    try:
        result = task.solve(method, seed, on_pause)
    except (Exception, SystemExit) as error:
        return failure(task, seed, error)
    return {**_as_data(result, task), "version": __version__, "traceback": None}


def _as_data(result: Any, task: Task) -> Fields:
    """Return a result's fields with rows for points, so that they can travel and be stored."""
    fields, space = dict(vars(result)), task.objective.space
    if space.named and isinstance(result.x, list):
        fields["x"] = space.rows("x", result.x)
    elif space.named:
        found = any(value is not None for value in result.x.values())
        fields["x"] = space.rows("x", result.x)[0] if found or result.nfev else _nowhere(task)
    if result.evaluations is not None:
        fields["evaluations"] = evaluations_data(result.evaluations)
    return fields


def _nowhere(task: Task) -> Floats:
    return np.full(task.problem.dim, np.nan)


def failure(task: Task, seed: int, error: BaseException) -> Fields:
    """Return the fields of a run that `error` ended."""
    partial = vars(error).pop("partial_result", None)
    fields = {
        "x": _nowhere(task),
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
        **(fields if partial is None else _as_data(partial, task)),
        "seed": seed,
        "success": False,
        "status": FAILED,
        "message": "".join(traceback.format_exception_only(error)).strip(),
        "version": __version__,
        "traceback": "".join(traceback.format_exception(error)),
    }


def run_chunk(task: Task, chunk: Chunk, cancelled: Callable[[], bool]) -> Outcome:
    """Do the runs in order, until they end or finished ones have waited long enough."""
    runs: list[Fields] = []
    started = ended = time.monotonic()

    def on_pause() -> None:
        if cancelled() or (runs and time.monotonic() - started > HOLD_SECONDS):
            raise Abandoned

    try:
        for _, method, seed in chunk:
            runs.append(run_one(task, method, seed, on_pause))
            ended = time.monotonic()
            if ended - started > HOLD_SECONDS / 2:
                break
    except Abandoned:
        pass
    return Outcome(runs, ended - started)
