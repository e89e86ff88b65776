"""Running a run to its end, with the attention that Python gives it on the way."""

import contextlib
import os
import time
from collections.abc import Callable
from typing import Any

from fastpso._core import engine
from fastpso._files.checkpoint import Contents
from fastpso._files.paths import as_path
from fastpso._inputs import checks
from fastpso._parallel import workers as pools
from fastpso._run import report, saving
from fastpso._run.callback import Callback
from fastpso._run.desk import Desk
from fastpso._run.dispatch import Asynchronous, Dispatch, is_slow
from fastpso._run.keeper import Keeper
from fastpso._run.objective import Objective
from fastpso._run.progress import RunBar
from fastpso._run.run import Run
from fastpso._run.setup import Setup, prepare
from fastpso._run.task import Task

_OWN = ("workers", "callback", "progress", "checkpoint", "on_error", "eval_timeout", "asynchronous")
# After so many quick parts in a row, a checkpoint leaves the evaluations to the C loop.
_TRUSTED_PARTS = 8


def solve(several_objectives: bool, fun: Any, bounds: Any, args: Any, **options: Any) -> Any:
    """Do a call of `minimize` or `minimize_pareto`."""
    seeded = options["seed"] is not None or options["rng"] is not None
    driver = Driver(**{name: options.pop(name) for name in _OWN})
    objective = Objective(
        fun, bounds, args, options["vectorized"], several_objectives, options["x0"], options["jit"]
    )
    return driver.solve(*prepare(objective, None, several_objectives, **options), seeded)


class Driver:
    """The arguments that say how a run is carried out, checked. It serves one run."""

    run: Run

    def __init__(
        self,
        *,
        workers: object = 1,
        callback: object = None,
        progress: object = False,
        checkpoint: object = None,
        on_error: object = "raise",
        eval_timeout: object = None,
        asynchronous: object = False,
    ) -> None:
        self._callback = None if callback is None else Callback(callback)
        self._workers = pools.as_workers(workers)
        self._progress = checks.flag("progress", progress)
        self._path = None if checkpoint is None else as_path("checkpoint", checkpoint)
        self._skip_errors = checks.choice("on_error", on_error, ("raise", "skip")) == "skip"
        self._asynchronous = checks.flag("asynchronous", asynchronous)
        self._timeout = None
        if eval_timeout is not None:
            self._timeout = checks.number("eval_timeout", eval_timeout, above=0)
            if not isinstance(self._workers, int):
                raise ValueError(
                    "eval_timeout ends processes, and cannot end those of your own pool: "
                    "give workers as a count"
                )
        if self._asynchronous and callable(self._workers):
            raise ValueError(
                "asynchronous=True must see each result as it comes, and a map returns whole "
                "batches: give workers as a count, an Executor or a Dask Client"
            )
        self._keeper: Keeper | None = None
        self._dispatch: Dispatch | None = None

    def solve(
        self,
        setup: Setup,
        task: Task,
        seeded: bool = True,
        on_pause: Callable[[], None] | None = None,
    ) -> Any:
        """Run to the end. `on_pause` is called many times a second, and may raise."""
        if self._path is None:
            self.run = Run(setup, task)
            return self._finish(on_pause)
        with contextlib.closing(keeper := Keeper(self._path)):
            problem = task.objective and task.objective.identity()
            if os.path.exists(keeper.target):
                with open(keeper.target, "rb") as file:
                    contents = Contents(file, repr(self._path))
                    run = self.run = saving.resume(contents, setup, task, problem, seeded)
                if run.done:
                    return report.result(run)
                if self._callback is not None and self._callback.has_stopped(run):
                    return report.result(run, "callback")
                self._take_over(run)
            else:
                self.run = Run(setup, task)
            self.run.notes["problem"] = problem
            self._keeper = keeper
            return self._finish(on_pause)

    def _take_over(self, run: Run) -> None:
        """Go on in this call's manner, whichever way the saved run was stepped."""
        run.notes.pop("stopped_by", None)
        if self._asynchronous:
            desk = run.desk or Desk(run)
            while run.ahead:
                desk.tell(run.ahead.pop(), asked=True)
            desk.forget_outstanding()
        elif run.desk is not None:
            run.desk = None
            run.loosen(0)

    def _finish(self, on_pause: Callable[[], None] | None) -> Any:
        run, keeper = self.run, self._keeper
        with contextlib.ExitStack() as stack:
            self._open(stack)
            try:
                status = self._run_to_end(stack, on_pause)
                if keeper is not None:
                    keeper.save(run)
            except BaseException as error:
                self._rescue()
                vars(error)["partial_result"] = report.result(run, "interrupted")
                raise
        return report.result(run, status)

    def _open(self, stack: contextlib.ExitStack) -> None:
        run, workers, timeout = self.run, self._workers, self._timeout
        self._needs_python = bool(
            workers != 1 or timeout or self._skip_errors or self._asynchronous or run.log
        )
        if self._needs_python or self._keeper is not None:
            if isinstance(workers, int):
                pool = pools.start(workers, run.task.needs_processes, timeout)
            else:
                pool = pools.borrow(workers)
            stack.callback(pool.close)
            kind = Asynchronous if self._asynchronous else Dispatch
            self._dispatch = kind(run, pool, self._keeper, self._skip_errors, timeout)

    def _run_to_end(self, stack: contextlib.ExitStack, on_pause: Any) -> str | None:
        """Return "callback" if that ended the run."""
        run, keeper, callback = self.run, self._keeper, self._callback
        bar = stack.enter_context(contextlib.closing(RunBar())) if self._progress else None
        if keeper is not None:
            keeper.save(run)  # shows before the first evaluation that the path can be written
        while not run.done:
            event = self._step()
            if bar is not None:
                bar.show(run)
            if event == engine.ITERATION and callback and callback.stops(run) and not run.done:
                callback.sign(run)
                return "callback"
            if keeper is not None:
                keeper.save_if_due(run)
            if on_pause is not None:
                on_pause()
        return None

    def _step(self) -> int:
        run, keeper, dispatch = self.run, self._keeper, self._dispatch
        if dispatch is None:
            return run.evaluate(self._callback is not None)
        if self._needs_python or run.ahead or dispatch.quick_parts < _TRUSTED_PARTS:
            return dispatch.step()
        assert keeper is not None
        keeper.behind, started, before = True, time.monotonic(), run.tried
        event = run.evaluate(self._callback is not None)
        seconds, count = time.monotonic() - started, run.tried - before
        if count and is_slow(min(seconds, 0.1) if run.heavy else seconds, count):
            dispatch.slow_down()
            keeper.save(run)
        return event

    def _rescue(self) -> None:
        """After an exception, put all that has finished into the checkpoint and the result."""
        run, keeper = self.run, self._keeper
        with contextlib.suppress(Exception):  # the first error matters more
            if self._dispatch is not None:
                self._dispatch.salvage()
        with contextlib.suppress(OSError, MemoryError):
            if keeper is not None and not keeper.behind:
                keeper.flush(run)
            elif keeper is not None and run.idle:
                keeper.save(run)
        if run.ahead and not run.done:
            run.catch_up()
        while run.ahead:
            (run.desk or Desk(run)).note(run.ahead.pop(), asked=True)
