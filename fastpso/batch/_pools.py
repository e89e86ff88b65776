"""The places where chunks run: threads, processes, or the user's executor."""

import os
import pickle
import threading
import time
from concurrent import futures
from typing import Any

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.native import _is_a
from fastpso._parallel import transport
from fastpso._run.workers import bind_to_parent, usable_cores
from fastpso.batch._chunk import Group, Outcome, run_chunk

# The assumed size of an executor that does not tell its own.
_UNKNOWN_SIZE = 32


class Pool:
    """Runs chunks. Close it when the batch ends."""

    def capacity(self) -> int:
        """Return how many chunks should be under way."""
        raise NotImplementedError

    def submit(self, groups: list[Group]) -> "futures.Future[Outcome]":
        raise NotImplementedError

    def died(self, error: BaseException) -> bool:
        """Return whether the error says that a chunk ended its worker, and the pool goes on."""
        return False

    def close(self) -> None:
        raise NotImplementedError


class Threads(Pool):
    """Our own threads, for runs that release the GIL."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._executor = futures.ThreadPoolExecutor(count, thread_name_prefix="fastpso")
        self._cancelled = threading.Event()

    def capacity(self) -> int:
        return 2 * self._count

    def submit(self, groups: list[Group]) -> "futures.Future[Outcome]":
        return self._executor.submit(run_chunk, groups, self._cancelled.is_set)

    def close(self) -> None:
        self._cancelled.set()
        self._executor.shutdown(cancel_futures=True)


class _Packer:
    """Pickles each task and method once."""

    def __init__(self) -> None:
        self._mark = os.urandom(8)
        self._tasks: dict[int, bytes] = {}
        self._methods: dict[int, bytes] = {}

    def prepare(self, tasks: list[Any], methods: list[Any]) -> None:
        for task in tasks:
            self._tasks[id(task)] = _pickled((task, self._mark), f"problem {task.name!r}")
        for method in methods:
            self._methods[id(method)] = _pickled(method, f"method {method.name!r}")

    def pack(self, groups: list[Group]) -> list[Group]:
        return [
            Group(self._tasks[id(task)], self._methods[id(method)], seeds)
            for task, method, seeds in groups
        ]


def _pickled(value: object, what: str) -> bytes:
    try:
        return transport.dumps(value)
    except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
        raise TypeError(
            f"{what} must go to other processes, but cannot be pickled ({error}); "
            "pass workers=1, or a ThreadPoolExecutor as executor"
        ) from error


class Processes(Pool):
    """Our own processes. Each has an executor to itself, so that a crash takes only its chunk."""

    def __init__(self, count: int, tasks: list[Any], methods: list[Any]) -> None:
        purpose = "a batch of Python objectives on several workers"
        self._loky = require("joblib.externals.loky", "parallel", purpose)
        self._packer = _Packer()
        self._packer.prepare(tasks, methods)
        self._count = count
        self._lanes: dict[Any, futures.Future[Outcome]] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, groups: list[Group]) -> "futures.Future[Outcome]":
        packed = self._packer.pack(groups)
        for executor in [lane for lane, future in self._lanes.items() if future.done()]:
            try:
                self._lanes[executor] = executor.submit(run_chunk, packed)
            except self._loky.BrokenProcessPool:
                del self._lanes[executor]
                executor.shutdown(kill_workers=True)
            else:
                return self._lanes[executor]
        executor = self._loky.ProcessPoolExecutor(
            1, initializer=bind_to_parent, initargs=(os.getpid(),), env=self._environment()
        )
        self._lanes[executor] = executor.submit(run_chunk, packed)
        return self._lanes[executor]

    def _environment(self) -> dict[str, str]:
        """Share the cores among the processes' own thread pools, unless the user has chosen."""
        share = str(max(usable_cores() // self._count, 1))
        names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
        return {name: os.environ.get(name, share) for name in names}

    def died(self, error: BaseException) -> bool:
        return type(error).__name__ == "TerminatedWorkerError"

    def close(self) -> None:
        for executor, future in self._lanes.items():
            executor.shutdown(kill_workers=not future.done())


class Borrowed(Pool):
    """The user's executor or Dask client, which stays open."""

    def __init__(self, executor: Any, size: int | None, tasks: list[Any], methods: list[Any]):
        self._client: Any = None
        if _is_a(executor, "distributed", "Client"):
            self._client, executor = executor, executor.get_executor(pure=False)
        elif not isinstance(executor, futures.Executor):
            raise TypeError(
                "executor must be a concurrent.futures.Executor or a Dask Client, "
                f"got {checks.show(executor)}"
            )
        self._executor: futures.Executor = executor
        self._given_size = size or getattr(executor, "_max_workers", None)
        self._size, self._size_expires = _UNKNOWN_SIZE, 0.0
        self._cancelled = threading.Event()
        self._packer = None
        if type(executor) is not futures.ThreadPoolExecutor:
            self._packer = _Packer()
            self._packer.prepare(tasks, methods)

    def capacity(self) -> int:
        if self._client and not self._given_size and time.monotonic() > self._size_expires:
            self._size = max(sum(self._client.nthreads().values()), 1)  # clusters grow and shrink
            self._size_expires = time.monotonic() + 2
        return 2 * (self._given_size or self._size)

    def submit(self, groups: list[Group]) -> "futures.Future[Outcome]":
        if self._packer is None:
            return self._executor.submit(run_chunk, groups, self._cancelled.is_set)
        return self._executor.submit(run_chunk, self._packer.pack(groups))

    def died(self, error: BaseException) -> bool:
        return type(error).__name__ == "KilledWorker"

    def close(self) -> None:
        self._cancelled.set()
        if self._client is not None:
            self._executor.shutdown(wait=False)  # cancels our tasks, and leaves the client open
