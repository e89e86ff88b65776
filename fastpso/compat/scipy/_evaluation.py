"""Calling a function in SciPy's ways, and keeping the best points as a population."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from fastpso._inputs import checks, returns
from fastpso._inputs.types import Floats
from fastpso._parallel import workers as pools
from fastpso._parallel.parcel import Parcel

_PARTS_PER_WORKER = 4
_BATCHES_KEPT = 64


class Energies:
    """Maps (n, D) points to their values. Close it when the run ends.

    Attributes
    ----------
    nfev : int
        The calls of the function so far, which is what SciPy counts.
    workers : int
        How many evaluate at once, as far as that is known.
    """

    def __init__(self, func: Any, args: Any, vectorized: object, workers: Any, size: int) -> None:
        if not callable(func):
            raise TypeError(f"func must be callable, got {checks.show(func)}")
        if args is not None and not np.iterable(args):
            raise TypeError(f"args must be a tuple, got {checks.show(args)}")
        extra = () if args is None else tuple(args)
        self._fun = functools.partial(_call, func, extra) if extra else func
        self.vectorized = bool(vectorized) and workers == 1
        self.nfev, self._size = 0, size
        self._seen: list[tuple[Floats, Floats]] = []
        self._map = workers if callable(workers) else None
        if self._map:
            self._pool = pools.borrow(workers)
        else:
            self._pool = pools.start(pools.worker_count(workers), needs_gil=True, fork=True)
        self.workers = self._pool.size if self._pool.knows_size else 1
        self._parcel = Parcel(functools.partial(_each, self._fun), "func or args")
        self._pool.admit(self._parcel)

    def __call__(self, points: Floats) -> Floats:
        values = self._evaluate(points.copy())
        self.nfev += 1 if self.vectorized else len(points)
        self._seen.append((points, values))
        if len(self._seen) > _BATCHES_KEPT:
            self._keep_the_best()
        return values

    def at(self, x: Floats) -> float:
        return float(self(np.array(x, float).reshape(1, -1))[0])

    def _evaluate(self, points: Floats) -> Floats:
        if self.vectorized:
            values = returns.as_numbers(self._fun(points.T), "func", points)
            source = "a vectorized func"
        elif self._map:
            values = returns.as_numbers(list(self._map(self._fun, points)), "func", points)
            source = "workers(func, points)"
        elif self.workers == 1:
            return _each(self._fun, points)
        else:
            parts = np.array_split(points, min(_PARTS_PER_WORKER * self.workers, len(points)))
            return np.concatenate(self._pool.map(self._parcel, parts))
        if values.size != len(points):
            raise RuntimeError(
                f"{source} must return one number for each of the {len(points)} points, "
                f"got shape {values.shape}"
            )
        return values.ravel()

    def _keep_the_best(self) -> None:
        points, values = map(np.concatenate, zip(*self._seen, strict=True))
        order = np.argsort(values, kind="stable")[: self._size]
        self._seen = [(points[order], values[order])]

    def population(self, x: Floats, fun: float) -> tuple[Floats, Floats]:
        """Return the answer and the next best points. Where too few are known, it is repeated."""
        points, values = np.tile(x, (self._size, 1)), np.full(self._size, fun)
        if self._seen:
            self._keep_the_best()
            others, theirs = self._seen[0]
            rows = np.flatnonzero((theirs >= fun) & (others != x).any(axis=1))[: self._size - 1]
            last = slice(self._size - len(rows), None)
            points[last], values[last] = others[rows], theirs[rows]
        return points, values

    def close(self) -> None:
        self._pool.close()


def _call(func: Callable[..., Any], args: tuple[Any, ...], x: Floats) -> Any:
    return func(x, *args)


def _each(fun: Callable[[Floats], Any], points: Floats, _cancelled: object = None) -> Floats:
    return np.array(
        [v if isinstance(v := fun(x), float) else returns.one_value(v, x) for x in points]
    )
