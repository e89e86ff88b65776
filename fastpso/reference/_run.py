"""What a twin may ask of its run: the box, random numbers, evaluations and the schedule."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from fastpso._inputs.stop import MESSAGES
from fastpso._inputs.types import Floats
from fastpso._result import History, Result
from fastpso._run.setup import Setup

# A twin is a generator. It yields what it adapts after every iteration, from number 0 on.
Steps: TypeAlias = Iterator[dict[str, float]]

_HISTORY_ROWS = 1024


class Stop(Exception):
    """A stop rule is met. The argument is the status."""


class Run:
    """The budgets, the best point and the history of one run of a twin."""

    def __init__(
        self, setup: Setup, fun: Callable[[Floats], Floats], rng: "np.random.Generator"
    ) -> None:
        if setup.space.declared:
            raise TypeError("the NumPy versions take bounds only as (low, high) pairs")
        self.low, self.high = np.ascontiguousarray(setup.bounds.T)
        self.dim = len(self.low)
        self.x0, self.rng = setup.x0, rng
        self.t = self.nfev = 0
        self.share = 0.0  # t/T
        self._fun, self._seed = fun, setup.seed
        rules = setup.rules.for_core(self.dim)
        self._max_evals, self._max_iter, self._max_time, self._target, self._tol, _ = rules
        self._x, self._best = np.full(self.dim, np.nan), math.inf
        self._anchor = (math.inf, 0)  # the value and iteration of the last progress
        self._rows: list[tuple[float, ...]] = []
        self._row_step = 1
        self._started = time.perf_counter()

    def evaluate(self, points: Floats) -> Floats:
        """Return the values, with inf for NaN. Raises `Stop` if the budget ends among them."""
        allowed = points[: self._max_evals - self.nfev]
        if len(allowed) == 0:
            raise Stop("max_evals")
        values: Floats = np.fmin(self._fun(allowed), np.inf)
        best = values.argmin()
        if values[best] < self._best or self.nfev == 0:
            self._x, self._best = allowed[best].copy(), float(values[best])
        self.nfev += len(allowed)
        if len(allowed) < len(points):
            raise Stop("max_evals")
        return values

    def drive(self, steps: Steps) -> Result:
        """Step a twin until a stop rule is met."""
        adapted: dict[str, float] = {}
        try:
            while True:
                adapted = next(steps)
                self._end_iteration(adapted)
        except Stop as stop:
            status = stop.args[0]
        nit = max(self.t - 1, 0)
        if not self._rows or self._rows[-1][0] != self.nfev:
            self._rows.append(self._row(nit, adapted))
        names = ["nfev", "nit", "fun", "constr_violation", *adapted]
        return Result(
            x=self._x,
            fun=self._best,
            nfev=self.nfev,
            nit=nit,
            success=math.isfinite(self._best),
            status=status,
            message=MESSAGES[status],
            constr_violation=0.0,
            seed=self._seed,
            elapsed=time.perf_counter() - self._started,
            history=History(names, np.array(self._rows)),
        )

    def _row(self, nit: int, adapted: dict[str, Any]) -> tuple[float, ...]:
        return (self.nfev, nit, self._best, 0.0, *adapted.values())

    def _end_iteration(self, adapted: dict[str, float]) -> None:
        if self.t % self._row_step == 0:
            self._rows.append(self._row(self.t, adapted))
            if len(self._rows) == _HISTORY_ROWS:
                self._rows, self._row_step = self._rows[::2], 2 * self._row_step
        if self._anchor[0] - self._best > self._tol or self._best == math.inf:
            self._anchor = (self._best, self.t)
        spent_time = (time.perf_counter() - self._started) / self._max_time
        self.t += 1
        if self._best <= self._target:
            raise Stop("target" if self._best > -math.inf else "unbounded")
        if self.nfev >= self._max_evals:
            raise Stop("max_evals")
        if spent_time >= 1:
            raise Stop("max_time")
        if self.t > self._max_iter:
            raise Stop("max_iter")
        if self._tol >= 0 and self.t - self._anchor[1] > 50 + 2 * self.dim:
            raise Stop("tol")
        self.share = max(self.nfev / self._max_evals, self.t / self._max_iter, spent_time)
