"""An objective with its constraints: what the C loop evaluates, here or in a worker."""

import contextlib
import functools
import time
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fastpso._core import objectives
from fastpso._inputs import native
from fastpso._inputs.types import Floats
from fastpso._parallel import pool
from fastpso._parallel.transport import PortableError
from fastpso._parallel.worker import end_strays
from fastpso._run.block import Block, join
from fastpso._run.constraints import Constraint, Constraints
from fastpso._run.objective import Objective

_NOTHING_TO_CATCH = contextlib.nullcontext()


class Job(NamedTuple):
    points: Floats
    first: int = 0  # the number of the first, among all of the run
    noise_key: int = 0
    n_values: int = 1  # the number of objectives, or 0 while that is unknown
    skip_errors: bool = False

    def part(self, start: int, end: int | None = None) -> "Job":
        return self._replace(points=self.points[start:end], first=self.first + start)


class Outcome(NamedTuple):
    """The first points of a job, the error that cut it short, and the first that it skipped."""

    block: Block
    error: PortableError | None = None
    skipped: PortableError | None = None
    go_singly: bool = False  # whether the other points must be tried one by one


def failure(job: Job, error: BaseException, seconds: float) -> Outcome:
    """Return the outcome of a job whose one point has failed."""
    block = Block.blank(job.first, job.points, job.n_values)
    block.seconds[:] = seconds
    text = "".join(traceback.format_exception_only(error)).strip()
    block.errors[job.first] = text.removeprefix(f"{pool.__name__}.")
    return Outcome(block, None, PortableError(error))


class Task:
    """Without an objective, it has only the constraints, for a user who evaluates."""

    def __init__(self, objective: Objective | None, constraints: Constraints) -> None:
        self.objective, self.constraints = objective, constraints
        self._bind(constraints.each)

    @classmethod
    def unconstrained(cls, objective: Objective) -> "Task":
        return cls(objective, Constraints((), objective.space))

    def _bind(self, each: list[Constraint]) -> None:
        function = self.objective.for_core() if self.objective else None
        bound = self.constraints.for_core(each)
        self.core, self._each = objectives.Task(function, bound, self.constraints.space.dim), each
        functions = [function, *(one[0] for one in bound)]
        machine_code = objectives.NativeFunction, objectives.CompiledFunction
        self._may_hide_errors = any(isinstance(f, machine_code) for f in functions)
        self.calls_python = any(getattr(f, "needs_gil", False) for f in functions)

    def __reduce__(self) -> tuple[Any, ...]:
        return Task, (self.objective, self.constraints)

    def users_objects(self) -> list[object]:
        """Return the objects that its Python functions are, or get as arguments."""
        calls: list[Any] = [self.objective, *self._each] if self.calls_python else []
        return [one for call in calls if call for one in (call.fun, *call.args)]

    def catching_errors(self) -> contextlib.AbstractContextManager[None]:
        return native.catching_errors() if self._may_hide_errors else _NOTHING_TO_CATCH

    def error(self, fault: tuple[int, int], points: Callable[[], Floats], known: int) -> Any:
        """Return the exception for the core's failure at the first of the points."""
        culprit, count = fault
        if count < 0:
            return objectives.take_error()
        if culprit >= 0:
            one = self._each[culprit]
            return ValueError(f"{one.label} has {len(one.low)} limits, but returned {count} values")
        try:
            assert self.objective is not None
            return self.objective.refuse(count, points(), known)
        except ValueError as error:
            return error

    def __call__(self, job: Job, cancelled: Callable[[], bool] = bool) -> Outcome:
        """Evaluate some of the points: as many as take a moment, or up to one that fails."""
        started = time.monotonic()
        with self.catching_errors():
            values, violations, seconds, fault = self.core.evaluate(
                job.points, job.noise_key, job.first, job.n_values
            )
        done, known = values.shape
        block = Block.blank(job.first, job.points[:done], known)
        block.values[:], block.violations[:], block.seconds[:] = values, violations, seconds[:done]
        if fault is None:
            return Outcome(block)
        rest = job.part(done)._replace(n_values=known)
        error = self.error(fault, lambda: rest.points, known)
        if not (job.skip_errors and isinstance(error, Exception)):
            return Outcome(block, PortableError(error))
        end_strays(started + seconds[:done].sum())
        if self.takes_batches and len(rest.points) > 1:  # any of them may be at fault
            return Outcome(block, go_singly=True)
        last = failure(rest.part(0, 1), error, seconds.item(done))
        return last._replace(block=join([block, last.block]))

    @property
    def needs_processes(self) -> bool:
        """Whether threads would only take turns."""
        return self.core.needs_gil

    @property
    def takes_batches(self) -> bool:
        return self.core.grain == objectives.WHOLE_BATCH

    def whole(self, job: Job) -> Block:
        """Evaluate all the points, or raise."""
        blocks = [Block.blank(0, job.points[:0], job.n_values)]
        while len(job.points):
            block, error, *_ = self(job)
            if error is not None:
                raise error.error
            blocks.append(block)
            job = job.part(len(block))._replace(n_values=block.values.shape[1])
        return join(blocks[1:] or blocks)

    def values(self, points: Floats, noise_key: int = 0, first: int = 0, known: int = 1) -> Floats:
        return self.whole(Job(points, first, noise_key, known)).values

    @functools.cached_property
    def _halves(self) -> dict[bool, "Task"]:
        constraints, halves = self.constraints, {}
        for guards in (True, False):
            if each := [one for one in constraints.each if constraints.guards(one) == guards]:
                halves[guards] = half = Task(None, constraints)
                half._bind(each)
        return halves

    @property
    def has_guards(self) -> bool:
        return True in self._halves

    def violations(self, points: Floats, guards: bool) -> Floats:
        """Return by how much the points miss the guards, or else the other constraints."""
        half = self._halves.get(guards)
        return half.whole(Job(points)).violations if half else np.zeros(len(points))
