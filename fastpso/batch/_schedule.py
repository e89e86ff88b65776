"""Dealing runs out to a pool, in chunks whose size follows the runs' speed."""

import functools
from collections import deque
from collections.abc import Callable

from fastpso._parallel.parcel import Parcel
from fastpso._parallel.pool import Ended, Pool, WorkerDied
from fastpso.batch._chunk import HOLD_SECONDS, Fields, failure, run_chunk, run_one
from fastpso.batch._plan import Plan, Task

_CHUNK_SECONDS = HOLD_SECONDS / 3
_GROWTH = 8


class Schedule:
    """Does runs in a pool, and delivers each in the calling thread."""

    def __init__(
        self, plan: Plan, indices: list[int], pool: Pool, deliver: Callable[[int, Fields], None]
    ) -> None:
        self._plan, self._pool, self._deliver = plan, pool, deliver
        self._waiting = deque(indices)
        self._suspects: deque[int] = deque()  # were in a chunk whose worker died; now go alone
        self._deaths: set[int] = set()
        self._size = 1
        self._per_task = plan.size // len(plan.tasks)
        numbers = {index // self._per_task for index in indices}
        self._parcels = {number: _parcel(plan.tasks[number]) for number in sorted(numbers)}
        for parcel in self._parcels.values():
            pool.admit(parcel)

    def run(self) -> None:
        plan, pool = self._plan, self._pool
        while type(pool) is Pool and self._waiting:
            task, method, seed = plan.locate(index := self._waiting.popleft())
            self._deliver(index, run_one(plan.tasks[task], method, seed, None))
        try:
            while self._waiting or self._suspects or pool.under_way:
                self._fill()
                for ended in pool.collect():
                    self._receive(ended)
        except BaseException:
            for ended in pool.collect(wait=False):  # keep the runs that did finish
                if ended.error is None:
                    self._receive(ended)
            raise

    def _fill(self) -> None:
        pool, waiting, capacity = self._pool, self._waiting, self._pool.capacity()
        while (waiting or self._suspects) and pool.under_way < capacity:
            alone = bool(self._suspects)
            indices = [(self._suspects or waiting).popleft()]
            task = indices[0] // self._per_task
            # Toward the end chunks shrink, so that the workers finish together.
            size = 1 if alone else min(self._size, len(waiting) // (4 * pool.size))
            while len(indices) < size and waiting[0] // self._per_task == task:
                indices.append(waiting.popleft())
            pool.submit(self._parcels[task], [(i, *self._plan.locate(i)[1:]) for i in indices])

    def _receive(self, ended: Ended) -> None:
        indices = [index for index, _, _ in ended.job]
        if ended.error is None:
            runs, seconds = ended.result
            for index, fields in zip(indices, runs, strict=False):
                self._deliver(index, fields)
            self._waiting.extendleft(reversed(indices[len(runs) :]))
            fitting = int(_CHUNK_SECONDS * len(runs) / max(seconds, 1e-6))
            self._size = min(fitting, _GROWTH * max(len(runs), self._size))
        elif not isinstance(ended.error, WorkerDied):
            raise ended.error
        elif len(indices) == 1 and indices[0] in self._deaths:
            task, _, seed = self._plan.locate(indices[0])
            self._deliver(indices[0], failure(self._plan.tasks[task], seed, ended.error))
        else:
            self._suspects.extend(indices)
            self._deaths.update(indices)


def _parcel(task: Task) -> Parcel:
    work = functools.partial(run_chunk, task)
    return Parcel(work, f"problem {task.name!r} or a method", task.evaluator.users_objects())
