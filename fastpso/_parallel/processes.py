"""Our own worker processes. Each has a pipe to itself, so that it can die or be ended alone."""

import contextlib
import math
import multiprocessing
import os
import signal
import time
from collections.abc import Iterator
from multiprocessing import connection
from typing import Any

from fastpso._inputs.libraries import require
from fastpso._parallel import worker
from fastpso._parallel.parcel import Letter, Parcel
from fastpso._parallel.pool import WAIT, Overdue, Pool, WorkerDied, usable_cores
from fastpso._parallel.transport import PortableError

_SECONDS_TO_EXIT = 5.0
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class _Lane:
    """A process, and the letter that it has."""

    def __init__(self, context: Any, options: dict[str, Any], timed: bool) -> None:
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(
            target=worker.serve, args=(theirs, os.getpid(), timed), **options
        )
        self.process.start()
        theirs.close()
        self.ready = False
        self.letter: Letter | None = None
        self.deadline = math.inf

    def send(self, letter: Letter | None) -> None:
        self.letter = letter
        with contextlib.suppress(OSError):  # its death shows when the pipe is read
            self.pipe.send(letter)

    def end(self) -> str:
        """Kill it and its family, and return how it ended."""
        worker.end_family(self.process.pid)
        if self.process.is_alive():  # it may have no group yet
            os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self.process.join()
        self.pipe.close()
        code = self.process.exitcode or 0
        return f"by signal {-code}" if code < 0 else f"with exit status {code}"


class Processes(Pool):
    """loky starts them, so that a script needs no guard on `__main__`.

    With `fork` they are copies of this process instead: they see all its state, and have the one
    parcel that was admitted, unpickled. But a lock that another thread holds stays held in them.
    """

    def __init__(
        self, count: int, purpose: str, timeout: float | None = None, fork: bool = False
    ) -> None:
        super().__init__()
        self.size, self._timeout, self._fork = count, timeout, fork
        self._lanes: list[_Lane] = []
        self._options: dict[str, Any] = {}
        if fork:
            self._context = multiprocessing.get_context("fork")
            return
        loky = require("joblib.externals.loky.backend", "parallel", purpose)
        self._context = loky.get_context("loky")
        share = str(max(usable_cores() // count, 1))  # unless the user has chosen
        self._options["env"] = {name: os.environ.get(name, share) for name in _THREAD_LIMITS}

    def admit(self, parcel: Parcel) -> None:
        if self._fork:
            parcel.inherited = True
            self._options["kwargs"] = {"inherited": parcel}
        else:
            _ = parcel.pickled

    def _send(self, letter: Letter) -> None:
        super()._send(letter)
        self._deal()

    def _deal(self) -> None:
        for lane in self._lanes:
            if self._letters and lane.ready and lane.letter is None:
                lane.send(self._letters.popleft())
        starting = sum(not lane.ready for lane in self._lanes)
        for _ in range(min(len(self._letters) - starting, self.size - len(self._lanes))):
            self._lanes.append(_Lane(self._context, self._options, self._timeout is not None))

    def _receive(self, wait: bool) -> Iterator[tuple[Letter, Any]]:
        if wait:
            self._deal()
        pipes = connection.wait([lane.pipe for lane in self._lanes], WAIT if wait else 0)
        for lane in list(self._lanes):
            # A dead worker's pipe stays open if a process that it forked has it too.
            if lane.pipe in pipes or not lane.process.is_alive():
                reply = self._read(lane)
            elif time.monotonic() > lane.deadline and not lane.pipe.poll():
                self._lanes.remove(lane)
                lane.end()
                reply = Overdue(f"the evaluation took longer than eval_timeout={self._timeout:g}")
            else:
                continue
            if reply is not None and lane.letter is not None:
                letter, lane.letter, lane.deadline = lane.letter, None, math.inf
                yield letter, reply

    def _read(self, lane: _Lane) -> Any:
        """Return the reply to the lane's letter, or None if there is none yet."""
        try:
            if not lane.pipe.poll():
                raise EOFError
            message = lane.pipe.recv()
        except (EOFError, OSError):
            self._lanes.remove(lane)
            lane.process.join(WAIT)
            how = lane.end()
            if not lane.ready:
                raise RuntimeError(f"a worker process ended {how} as it started") from None
            return WorkerDied(f"a worker process ended {how}")
        if not isinstance(message, str):
            return message.error if isinstance(message, PortableError) else message
        lane.ready = True
        if message == worker.STARTED and self._timeout is not None:
            lane.deadline = time.monotonic() + self._timeout
        return None

    def close(self) -> None:
        """Let idle workers exit by themselves, so that their files are flushed."""
        lanes, self._lanes = self._lanes, []
        idle = [lane for lane in lanes if lane.ready and lane.letter is None]
        try:
            for lane in lanes:
                lane.send(None) if lane in idle else lane.end()
            deadline = time.monotonic() + _SECONDS_TO_EXIT
            for lane in idle:
                lane.process.join(max(deadline - time.monotonic(), 0))
        finally:
            for lane in lanes:
                if not lane.pipe.closed:
                    lane.end()
