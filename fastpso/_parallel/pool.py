"""Where jobs run: in this thread, on an executor, or through a user's map."""

import copy
import os
import queue
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent import futures
from typing import Any, NamedTuple

from fastpso._inputs import checks
from fastpso._inputs.libraries import is_a
from fastpso._parallel.parcel import Letter, Parcel, Reply, answer

WAIT = 0.05  # an endless wait can miss Ctrl-C
_UNKNOWN_SIZE = 32
# An adaptive Dask cluster grows only while each worker has some seconds of work waiting.
_DASK_BACKLOG = 128


class WorkerDied(RuntimeError):
    """A job ended its process."""


class Overdue(TimeoutError):
    """A job was ended for taking too long."""


class Ended(NamedTuple):
    job: Any
    result: Any
    error: BaseException | None = None


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Does jobs one by one, in the calling thread. Close any pool when its work has ended."""

    size = 1  # the workers
    knows_size = True

    def __init__(self) -> None:
        self.under_way = 0
        self._letters: deque[Letter] = deque()
        self._parcels: set[Parcel] = set()

    def capacity(self) -> int:
        """Return how many jobs should be under way, if there are so many."""
        return self.size

    def admit(self, parcel: Parcel) -> None:
        """Raise now if the parcel cannot reach the workers."""

    def submit(self, parcel: Parcel, job: Any) -> None:
        self._parcels.add(parcel)
        self._send(Letter(parcel, job, full=parcel.sent < self.size))
        parcel.sent += 1
        self.under_way += 1

    def collect(self, wait: bool = True) -> Iterator[Ended]:
        """Yield the jobs that have ended. If there are none, wait for a moment."""
        for letter, reply in self._receive(wait):
            if isinstance(reply, Reply) and reply.lacks_parcel:
                self._send(Letter(letter.parcel, letter.job, full=True))
                continue
            self.under_way -= 1
            failed = not isinstance(reply, Reply)
            yield Ended(letter.job, None, reply) if failed else Ended(letter.job, reply.result)
            letter.parcel.check_sharing()

    def map(self, parcel: Parcel, jobs: Sequence[Any]) -> list[Any]:
        """Return the results in the order of the jobs, which must be distinct objects."""
        results = {}
        for job in jobs:
            self.submit(parcel, job)
        while self.under_way:
            for job, result, error in self.collect():
                if error is not None:
                    raise error
                results[id(job)] = result
        return [results[id(job)] for job in jobs]

    def close(self) -> None:
        for parcel in self._parcels:
            parcel.cancelled.set()

    def _send(self, letter: Letter) -> None:
        self._letters.append(letter)

    def _receive(self, wait: bool) -> Iterator[tuple[Letter, Any]]:
        """Yield letters, each with its Reply or an exception."""
        if wait and self._letters:
            yield (letter := self._letters.popleft()), answer(letter)


class Mapped(Pool):
    """A user's function that works like `map`. It gets all the waiting jobs in one call."""

    def __init__(self, map_like: Any) -> None:
        super().__init__()
        owner = getattr(map_like, "__self__", None)
        size = getattr(owner, "_processes", None)
        size = size if isinstance(size, int) else getattr(owner, "_max_workers", None)
        self.size, self.knows_size = size or usable_cores(), bool(size)
        self._map = map_like
        self._mapped: deque[Letter] = deque()
        self._replies: Any = iter(())

    def capacity(self) -> int:
        return checks.MAX_COUNT

    def _receive(self, wait: bool) -> Iterator[tuple[Letter, Any]]:
        if wait and self._letters and not self._mapped:
            self._mapped, self._letters = self._letters, deque()
            replies = self._map(answer, list(self._mapped))
            self._at_hand = isinstance(replies, list)
            self._replies = iter(replies if hasattr(replies, "__iter__") else [replies])
        while self._mapped and (wait or self._at_hand):
            if not isinstance(reply := next(self._replies, None), Reply):
                self._mapped.clear()
                raise TypeError(
                    "workers must behave like map(function, items), but for an item it returned "
                    + checks.show(reply)
                )
            wait = False
            yield self._mapped.popleft(), reply


class OnExecutor(Pool):
    """A user's executor, which stays open."""

    def __init__(self, executor: Any, size: int | None) -> None:
        super().__init__()
        size = size or getattr(executor, "_max_workers", None)
        self.size, self.knows_size = size or _UNKNOWN_SIZE, bool(size)
        self._executor = executor
        self._futures: dict[futures.Future[Reply], Letter] = {}
        self._ended: queue.SimpleQueue[futures.Future[Reply]] = queue.SimpleQueue()

    def capacity(self) -> int:
        return 2 * self.size if self.knows_size else 1024

    def admit(self, parcel: Parcel) -> None:
        if is_a(self._executor, "concurrent.futures.process", "ProcessPoolExecutor"):
            _ = parcel.pickled

    def _posted(self, letter: Letter) -> Letter:
        return letter

    def _send(self, letter: Letter) -> None:
        future = self._executor.submit(answer, self._posted(letter))
        self._futures[future] = letter
        future.add_done_callback(self._ended.put)

    def _receive(self, wait: bool) -> Iterator[tuple[Letter, Any]]:
        try:
            while True:
                future, wait = self._ended.get(wait, WAIT), False
                error = futures.CancelledError() if future.cancelled() else future.exception()
                if is_a(error, "distributed", "KilledWorker"):
                    error = WorkerDied(f"a worker died: {error}")
                yield self._futures.pop(future), error or future.result()
        except queue.Empty:
            return

    def close(self) -> None:
        super().close()
        for future in self._futures:
            future.cancel()


class Threads(OnExecutor):
    """Our own threads, for work that releases the GIL."""

    def __init__(self, count: int) -> None:
        super().__init__(futures.ThreadPoolExecutor(count, thread_name_prefix="fastpso"), count)

    def close(self) -> None:
        super().close()
        self._executor.shutdown()


class OnDask(OnExecutor):
    """A user's Dask client, which stays open. Its cluster may grow and shrink."""

    def __init__(self, client: Any, size: int | None, options: dict[str, Any]) -> None:
        super().__init__(client.get_executor(**{**options, "pure": False}), size)
        self._client, self.knows_size = client, True
        self._size_expires = float("inf") if size else 0.0
        self.capacity()

    def capacity(self) -> int:
        if time.monotonic() > self._size_expires:
            self.size = max(sum(self._client.nthreads().values()), 1)
            self._size_expires = time.monotonic() + 0.5
        return max(min(_DASK_BACKLOG * self.size, 10_000), 2 * self.size)

    def admit(self, parcel: Parcel) -> None:
        _ = parcel.pickled

    def _posted(self, letter: Letter) -> Letter:
        return copy.copy(letter)  # packed, so that even a cluster inside this process gets copies

    def close(self) -> None:
        self._executor.shutdown(wait=False)  # cancels our tasks, and leaves the client open
