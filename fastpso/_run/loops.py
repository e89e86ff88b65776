"""The two ways to step a run: inside C, or a batch at a time from Python."""

import time
from typing import Any

import numpy as np

from fastpso._core import engine
from fastpso._inputs import returns
from fastpso._optimizer import BaseOptimizer
from fastpso._run.evaluator import Evaluator, Job, Outcome
from fastpso._run.objective import Objective
from fastpso._run.workers import Pool, Workers

_PAUSE_EVERY = 0.02


class CoreLoop:
    """Steps the run inside C. Like PythonLoop, it returns an event from each step."""

    def __init__(self, optimizer: BaseOptimizer[Any], objective: Objective, report: bool) -> None:
        self._run, self._report = optimizer._run, report
        self._needs_gil = objective.native is None
        self._compiled: Any = objective.for_core() if self._needs_gil else objective.native

    def step(self) -> int:
        event = self._run.advance(self._compiled, self._needs_gil, self._report)
        if event == engine.FAILED:
            raise self._compiled.take_error()
        return event

    def close(self) -> None:
        pass


class PythonLoop:
    """Steps the run a batch at a time, for constraints, workers or several Python objectives."""

    def __init__(self, optimizer: BaseOptimizer[Any], objective: Objective, workers: Workers):
        self._run = optimizer._run
        self._evaluator = Evaluator(objective, optimizer._constraints)
        self._pool = None if workers == 1 else Pool(workers, self._evaluator)

    def step(self) -> int:
        run = self._run
        if (event := run.prepare()) != engine.READY:
            return event
        job = Job(run.waiting(), run.noise_key, run.nfev, run.n_values)
        if self._pool is None:
            pause_at = time.monotonic() + _PAUSE_EVERY
            outcomes = [self._evaluator(job, lambda: time.monotonic() >= pause_at)]
        else:
            outcomes = self._pool(job)
        values, violations, error = self._joined(job, outcomes)
        ended = len(values) > 0 and run.record(values, violations)
        if error is not None:
            raise error
        return engine.ITERATION if ended else engine.PAUSE

    @staticmethod
    def _joined(job: Job, outcomes: list[Outcome]) -> Outcome:
        """Join the parts, whose workers could not see each other's number of objectives."""
        parts = [part for part in outcomes if len(part.values)]
        if len(parts) <= 1:
            return (parts or outcomes)[0]._replace(error=outcomes[-1].error)
        known, start = parts[0].values.shape[1], 0
        for part in parts:
            if part.values.shape[1] != known:
                returns.several_values(part.values[0], job.points[start], known)
            start += len(part.values)
        violations = [part.violations for part in parts if part.violations is not None]
        return Outcome(
            np.concatenate([part.values for part in parts]),
            np.concatenate(violations) if violations else None,
            outcomes[-1].error,
        )

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
