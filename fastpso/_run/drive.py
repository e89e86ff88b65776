"""Running an optimizer to its end, with the attention that Python gives it on the way."""

import contextlib
import os
import time
from collections.abc import Callable
from typing import Any, Generic

from fastpso._core import engine
from fastpso._files import checkpoint as checkpoint_file
from fastpso._inputs import checks
from fastpso._optimizer import BaseOptimizer, R
from fastpso._run.loops import CoreLoop, PythonLoop
from fastpso._run.objective import Objective
from fastpso._run.progress import RunBar
from fastpso._run.workers import as_workers

# A checkpoint is due after this many seconds, or later if saving would take over 5% of the time.
_SAVE_EVERY = 1.0
_SAVE_SHARE = 0.05


class _Saver:
    """Keeps a run's checkpoint up to date."""

    def __init__(self, optimizer: BaseOptimizer[Any], path: str) -> None:
        self._optimizer, self._path = optimizer, os.path.abspath(path)
        if os.path.exists(path):
            optimizer._resume(path)
        checkpoint_file.remove_leftovers(path)
        self._was_done = optimizer.done
        self.save()  # shows before the first evaluation that the path can be written

    def save(self) -> None:
        started = time.monotonic()
        if not self._was_done:
            checkpoint_file.write(self._path, self._optimizer._encode())
        now = time.monotonic()
        self._due = now + max(_SAVE_EVERY, (now - started) / _SAVE_SHARE)

    def save_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.save()


class Driver(Generic[R]):
    """One call of `minimize` or `minimize_pareto`. Creating it checks the last arguments."""

    def __init__(
        self,
        optimizer: BaseOptimizer[R],
        objective: Objective,
        *,
        workers: object = 1,
        callback: Callable[[R], object] | None = None,
        progress: object = False,
        checkpoint: object = None,
    ) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be callable, got {checks.show(callback)}")
        self._optimizer, self._objective, self._callback = optimizer, objective, callback
        self._workers = as_workers(workers)
        self._progress = checks.flag("progress", progress)
        self._saver = None
        if checkpoint is not None:
            optimizer._problem = objective.identity()
            self._saver = _Saver(optimizer, checkpoint_file.as_path("checkpoint", checkpoint))

    def run(self, on_pause: Callable[[], None] | None = None) -> R:
        """Run to the end. `on_pause` is called many times a second, and may raise."""
        try:
            status = self._run_to_end(on_pause)
            if self._saver is not None:
                self._saver.save()
        except BaseException as error:
            vars(error)["partial_result"] = self._optimizer._result("interrupted")
            if self._saver is not None:
                with contextlib.suppress(OSError):  # the first error matters more
                    self._saver.save()
            raise
        return self._optimizer._result(status)

    def _open_loop(self) -> CoreLoop | PythonLoop:
        optimizer, objective = self._optimizer, self._objective
        fits_core = objective.native is not None or not objective.several_objectives
        if optimizer.done or (self._workers == 1 and fits_core and not optimizer._constraints):
            return CoreLoop(optimizer, objective, self._callback is not None)
        return PythonLoop(optimizer, objective, self._workers)

    def _run_to_end(self, on_pause: Callable[[], None] | None) -> str | None:
        """Return "callback" if that ended the run."""
        optimizer = self._optimizer
        bar = RunBar() if self._progress else None
        loop = None
        try:
            loop = self._open_loop()
            while not optimizer.done:
                event = loop.step()
                if event == engine.CONTROL:
                    optimizer._control()
                if bar is not None:
                    share = 1.0 if optimizer.done else optimizer._run.share
                    bar.show(share, optimizer._progress_text())
                if event == engine.ITERATION and self._callback_stops() and not optimizer.done:
                    return "callback"
                if self._saver is not None:
                    self._saver.save_if_due()
                if on_pause is not None:
                    on_pause()
            return None
        finally:
            if loop is not None:
                loop.close()
            if bar is not None:
                bar.close()

    def _callback_stops(self) -> bool:
        try:
            return self._callback is not None and bool(self._callback(self._optimizer._result()))
        except StopIteration:
            return True
