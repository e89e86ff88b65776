"""Evaluating a batch from Python, for the runs that the C loop cannot serve alone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fastpso._inputs.types import Floats
from fastpso._run.constraints import Constraints
from fastpso._run.objective import Objective


class Job(NamedTuple):
    points: Floats
    noise_key: int
    first_index: int  # of the points, among all of the run
    n_values: int  # the number of objectives, or 0 while that is unknown


class Outcome(NamedTuple):
    """The results for the first points of a job, and the exception that cut it short, if any."""

    values: Floats
    violations: Floats | None
    error: BaseException | None


@dataclass(frozen=True)
class Evaluator:
    objective: Objective
    constraints: Constraints

    def __call__(self, job: Job, should_stop: Callable[[], bool]) -> Outcome:
        """Evaluate points until all are done, user code raises, or `should_stop` says so.

        A point's constraints are called right after its objective, so that they can share
        a cached simulation.
        """
        points, noise_key, first_index, n_values = job
        objective, constraints = self.objective, self.constraints
        constrained, step = bool(constraints), objective.grain()
        if constrained and constraints.vectorized and objective.native is not None:
            step = len(points)
        pieces: list[tuple[Floats, list[list[Floats]]]] = []
        error = None
        try:
            for start in range(0, len(points), step):
                piece = points[start : start + step]
                values = objective.values(piece, noise_key, first_index + start, n_values)
                pieces.append((values, constraints.measure(piece) if constrained else []))
                n_values = values.shape[1]
                if should_stop():
                    break
        except BaseException as caught:
            error = caught
        if not pieces:
            return Outcome(np.empty((0, 1)), None, error)
        measured = [call for _, calls in pieces for call in calls]
        return Outcome(
            np.concatenate([values for values, _ in pieces]),
            constraints.violations(measured) if constrained else None,
            error,
        )
