"""From a user's `workers` or `executor` to a pool."""

import numbers
import sys
from collections.abc import Callable, Iterable
from concurrent import futures
from typing import Any, TypeAlias

from fastpso._inputs import checks
from fastpso._inputs.libraries import is_a
from fastpso._parallel.pool import Mapped, OnDask, OnExecutor, Pool, Threads, usable_cores

Workers: TypeAlias = int | futures.Executor | Callable[..., Iterable[Any]]

MAX_WORKERS = 4096


def worker_count(workers: object) -> int:
    """Return the count that a number stands for: -1 is every core."""
    count = checks.integer("workers", workers, -1, MAX_WORKERS)
    if count == 0:
        raise ValueError("workers must be a positive count, or -1 for all cores; got 0")
    return usable_cores() if count == -1 else count


def is_executor(value: object) -> bool:
    return isinstance(value, futures.Executor) or is_a(value, "distributed", "Client")


def as_workers(workers: Any) -> Any:
    if isinstance(workers, (int, numbers.Real)):
        return worker_count(workers)
    if is_executor(workers) or callable(workers) or isinstance(workers, Pool):
        return workers
    raise TypeError(
        "workers must be a count, a map-like callable, an Executor or a Dask Client, "
        f"got {checks.show(workers)}"
    )


def borrow(workers: Any, size: int | None = None) -> Pool:
    """Return a pool on the user's workers."""
    if isinstance(workers, Pool):
        return workers
    if is_a(workers, "distributed", "Client"):
        return OnDask(workers, size, {})
    if is_a(workers, "distributed.cfexecutor", "ClientExecutor"):
        return OnDask(workers._client, size, workers._kwargs)
    return OnExecutor(workers, size) if is_executor(workers) else Mapped(workers)


def start(count: int, needs_gil: bool, timeout: float | None = None, fork: bool = False) -> Pool:
    """Return a pool of our own. Only processes can be ended, or run Python side by side.

    `fork` counts only on Linux, where the libraries of fastpso.compat start theirs so.
    """
    if timeout is None and (count == 1 or not needs_gil):
        return Pool() if count == 1 else Threads(count)
    multiprocessing = sys.modules.get("multiprocessing")
    if multiprocessing and multiprocessing.current_process().daemon:
        reason = "this is a daemonic process, such as a worker of a multiprocessing.Pool, which"
        if timeout is not None:
            raise ValueError(f"eval_timeout needs a process, but {reason} may not start any")
        checks.warn(f"{reason} may not start others; going on with one worker")
        return Pool()
    from fastpso._parallel.processes import Processes  # multiprocessing is slow to import

    purpose = "running Python on several workers" if timeout is None else "eval_timeout"
    return Processes(count, purpose, timeout, fork and sys.platform == "linux")
