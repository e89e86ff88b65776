"""Calling a pyswarms objective, here or in other processes."""

import functools
import numbers
from typing import Any

import numpy as np

from fastpso._inputs import checks, returns
from fastpso._inputs.types import Floats
from fastpso._parallel import workers
from fastpso._parallel.parcel import Parcel


class Costs:
    """Maps (n, D) positions to a new (n, 1) array of costs. Close it when the run ends."""

    def __init__(
        self, fun: Any, kwargs: dict[str, Any], n_processes: object, binary: bool = False
    ) -> None:
        if not callable(fun):
            raise TypeError(f"objective_func must be callable, got {checks.show(fun)}")
        self.call = fun, kwargs
        self._fun = functools.partial(fun, **kwargs) if kwargs else fun
        self._binary = binary
        self._pool = None
        if n_processes is not None:
            count = checks.integer("n_processes", n_processes, 1, workers.MAX_WORKERS)
            part = functools.partial(_evaluate, self._fun, binary)
            self._parcel = Parcel(part, "objective_func or its arguments")
            self._pool = workers.start(count, needs_gil=True, fork=True)
            self._pool.admit(self._parcel)

    def __call__(self, points: Floats) -> Floats:
        """`points` is the function's to keep or overwrite."""
        if self._pool is None:
            return _evaluate(self._fun, self._binary, points)
        parts = np.array_split(points, min(self._pool.size, len(points)))
        return np.concatenate(self._pool.map(self._parcel, parts))

    def repeats(self, call: tuple[Any, dict[str, Any]] | None) -> bool:
        """Say whether an earlier `call` is known to have had this function and its arguments."""
        fun, kwargs = self.call
        if call is None or call[0] != fun or call[1].keys() != kwargs.keys():
            return False
        return all(_same(value, call[1][name]) for name, value in kwargs.items())

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()


def _evaluate(fun: Any, binary: bool, points: Floats, _cancelled: object = None) -> Floats:
    returned = fun(points.astype(np.int64) if binary else points)
    if (
        type(returned) is np.ndarray
        and returned.dtype == float
        and returned.shape == (len(points),)
    ):
        return returned[:, np.newaxis].copy()  # the usual case, quickly
    return returns.one_value_each(returned, points, "objective_func")


def _same(a: object, b: object) -> bool:
    return a is b or (isinstance(a, numbers.Real | str) and type(a) is type(b) and a == b)
