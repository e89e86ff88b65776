"""Stepping a run from Python, for points that go to a pool or whose results are written down."""

import itertools
import math
from collections import deque
from collections.abc import Iterator
from typing import Any

from fastpso._core import engine
from fastpso._inputs import returns
from fastpso._parallel.parcel import Parcel
from fastpso._parallel.pool import Ended, Overdue, Pool, WorkerDied
from fastpso._run.block import Block
from fastpso._run.desk import Desk
from fastpso._run.keeper import WORTH_AN_ENTRY, Keeper
from fastpso._run.run import Run
from fastpso._run.task import Job, Outcome, failure

_PART_SECONDS = 0.02
_OPENING = 20  # if so many evaluations raise before any does not, the function must be broken


def is_slow(seconds: float, count: int) -> bool:
    """Return whether a checkpoint should have such evaluations at once."""
    return seconds > min(0.1, count * WORTH_AN_ENTRY)


class _Opening:
    """Raises the first error if the first evaluations all raise, in whatever order they end."""

    def __init__(self, run: Run) -> None:
        self.over = run.nfev > run.nfailed
        self.next, self._errors = run.tried, list[BaseException]()
        # An exception, True for a value, and None for what says nothing.
        self._verdicts: dict[float, BaseException | bool | None] = dict.fromkeys(
            number for block in run.ahead for number in block.numbers.tolist()
        )

    def judge(self, block: Block, skipped: BaseException | None) -> None:
        numbers = block.numbers.tolist()
        for number, violation in zip(numbers, block.violations.tolist(), strict=True):
            self._verdicts[number] = None if violation < 0 else True
        if skipped is not None:
            self._verdicts[numbers[-1]] = None if isinstance(skipped, Overdue) else skipped
        while self.next in self._verdicts and not self.over:
            verdict, self.next = self._verdicts.pop(self.next), self.next + 1
            self._errors += [verdict] if isinstance(verdict, BaseException) else []
            self.over = verdict is True or len(self._errors) == _OPENING
        if len(self._errors) == _OPENING:
            raise self._errors[0]


class Dispatch:
    """Evaluates a batch in parts, and gives the method their results in their order."""

    def __init__(
        self, run: Run, pool: Pool, keeper: Keeper | None, skip_errors: bool, timeout: float | None
    ) -> None:
        self._run, self._pool, self._keeper = run, pool, keeper
        self._skip_errors, self._timeout = skip_errors, timeout
        self._parcel = Parcel(run.task, "fun, args or constraints", run.task.users_objects())
        self._jobs: deque[Job] = deque()
        self._opening = _Opening(run)
        self._n_values = run.n_values
        self._size, self._share = 1, 1
        self.quick_parts = 0  # in a row
        pool.admit(self._parcel)

    def step(self) -> int:
        """Work for a moment, and return the event."""
        run, pool = self._run, self._pool
        if not self._jobs and not pool.under_way:
            if (event := run.step()) != engine.READY:
                return event
            self._jobs.extend(self._missing())
        capacity = pool.capacity()
        while self._jobs and pool.under_way < capacity:
            job = self._jobs.popleft()
            size = self._part_size(len(job.points))
            if len(job.points) > size:
                self._jobs.appendleft(job.part(size))
            pool.submit(self._parcel, job.part(0, size))
        self._collect()
        if self._jobs or pool.under_way:
            return engine.PAUSE
        return engine.ITERATION if run.catch_up() else engine.PAUSE

    def _missing(self) -> Iterator[Job]:
        """Yield the waiting points that have no result. This thread takes only a few at a time."""
        run, pool = self._run, self._pool
        few = type(pool) is Pool and not run.task.takes_batches and not run.ahead
        points = run.waiting(self._size) if few else run.waiting()
        whole = run.job(points, run.tried, self._skip_errors)
        self._share = math.ceil(len(points) / pool.size)
        if not run.ahead:
            yield whole
            return
        known = sorted(int(n) - run.tried for block in run.ahead for n in block.numbers)
        for before, after in itertools.pairwise([-1, *known, len(points)]):
            if before + 1 < min(after, len(points)):
                yield whole.part(before + 1, after)

    def _part_size(self, left: int) -> int:
        pool, task = self._pool, self._run.task
        if self._timeout is not None:
            return 1
        if task.takes_batches or task.core.grain > 1:
            return self._share
        if type(pool) is Pool:
            return self._size
        # Parts end in single points, so that workers finish together whatever their speeds.
        return max(min(self._size, left // (2 * pool.size)), 1) if pool.knows_size else 1

    def slow_down(self) -> None:
        self.quick_parts, self._size = 0, 1

    def _collect(self) -> None:
        for ended in self._pool.collect():
            self._receive(ended)

    def salvage(self) -> None:
        """After an exception, keep what else has finished."""
        self._opening.over = True
        for ended in self._pool.collect(wait=False):
            if ended.error is None and len(block := ended.result.block):
                self._check_count(block)
                self._keep(block)

    def _receive(self, ended: Ended) -> None:
        job, outcome, error = ended
        if isinstance(error, Overdue) or (isinstance(error, WorkerDied) and self._skip_errors):
            if len(job.points) > 1:
                outcome = Outcome(Block.blank(0, job.points[:0], 0), go_singly=True)
            else:
                late = self._timeout if isinstance(error, Overdue) else None
                outcome = failure(job, error, late or math.nan)
        elif error is not None:
            raise error
        block = outcome.block
        if len(block):
            self._check_count(block)
            self._keep(block)
            self._pace(float(block.seconds.sum()), len(block))
        if outcome.error is not None:
            raise outcome.error.error
        if len(block) and not self._opening.over:
            self._opening.judge(block, outcome.skipped and outcome.skipped.error)
        rest = job.part(len(block))._replace(n_values=self._n_values)
        if outcome.go_singly:
            self._jobs.extendleft(rest.part(i, i + 1) for i in reversed(range(len(rest.points))))
        elif len(rest.points):
            self._jobs.appendleft(rest)

    def _check_count(self, block: Block) -> None:
        """Workers cannot see how many objectives the others' points have."""
        count = block.values.shape[1]
        if count and self._n_values not in (0, count):
            returns.several_values(block.values[0], block.points[0], self._n_values)
        self._n_values = self._n_values or count

    def _keep(self, block: Block) -> None:
        if self._keeper is not None:
            self._keeper.note(self._run, block)
        self._run.ahead.append(block)

    def _pace(self, seconds: float, count: int) -> None:
        slow = math.isnan(seconds) or is_slow(seconds, count)
        self.quick_parts = 0 if slow else self.quick_parts + 1
        fitting = _PART_SECONDS * count / seconds if seconds > 0 else 2 * self._size
        alone = math.isnan(seconds) or (slow and self._keeper is not None)
        self._size = 1 if alone else max(int(min(2 * self._size, fitting)), 1)


class Asynchronous(Dispatch):
    """Gives each free worker a new point, and the method each result as it comes."""

    def __init__(self, run: Run, *others: Any) -> None:
        super().__init__(run, *others)
        self._desk, self._count = run.desk or Desk(run), run.tried

    def step(self) -> int:
        run, pool = self._run, self._pool
        self._ended_iteration = False
        pool.capacity()  # a cluster's size may change
        if pool.under_way < pool.size:
            for row in self._desk.ask(pool.size - pool.under_way, pool.size):
                pool.submit(self._parcel, run.job(row[None], self._count, self._skip_errors))
                self._count += 1
        self._collect()
        return engine.ITERATION if self._ended_iteration else engine.PAUSE

    def _keep(self, block: Block) -> None:
        if self._keeper is not None:
            self._keeper.note(self._run, block)
        self._ended_iteration |= self._desk.tell(block)
