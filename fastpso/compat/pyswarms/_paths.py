"""The histories of positions and velocities.

Filling fresh memory with them would take longer than all the rest of an iteration, and most
callers never look. So a run keeps only what goes into the engine, chiefly a cost per particle.
Reading a history feeds that to a second engine, which takes the same steps to the last bit.
"""

import threading
from collections import deque
from typing import Any, NamedTuple

from numpy.typing import NDArray

from fastpso._inputs.types import Floats
from fastpso._run.run import Run
from fastpso.compat.pyswarms._swarm import Plan, new_run


class Start(NamedTuple):
    plan: Plan
    seed: int


class Paths:
    """Takes each new run, each write to its state, and each batch of costs, in order.

    Unless it `keeps` them, it only passes them on to the run.
    """

    def __init__(self, lists: list[list[NDArray[Any]]] | None = None, keeps: bool = True) -> None:
        self._lists = lists or [[], []]
        self._steps: deque[Start | dict[str, Any] | tuple[int, Floats]] = deque(
            maxlen=None if keeps else 0
        )
        self._replay: tuple[Run, Plan]
        self._lock = threading.Lock()
        self._handed_out = False

    def __reduce__(self) -> tuple[Any, ...]:
        self._catch_up()  # another release may take other steps
        return Paths, (self._lists,)

    def lists(self) -> list[list[NDArray[Any]]]:
        """Return the positions and the velocities, as lists that stay up to date."""
        self._handed_out = True
        self._catch_up()
        return self._lists

    def start(self, plan: Plan, seed: int) -> Run:
        run = new_run(plan, seed)
        self._steps.append(Start(plan, seed))
        return run

    def write(self, run: Run, arrays: dict[str, Any]) -> None:
        """Nothing may change the arrays afterwards."""
        run.write(arrays)
        self._steps.append(arrays)

    def record(self, run: Run, costs: Floats) -> None:
        """Nothing may change the costs afterwards."""
        self._steps.append((run.nfev, costs))
        run.record(costs, None)
        if self._handed_out:
            self._catch_up()

    def _catch_up(self) -> None:
        # A step leaves the queue last and counts only once, so that Ctrl-C here loses none.
        with self._lock:
            while self._steps:
                step = self._steps[0]
                if isinstance(step, Start):
                    self._replay = new_run(*step), step.plan
                elif isinstance(step, dict):
                    self._replay[0].write(step)
                elif step[0] == self._replay[0].nfev:
                    run, plan = self._replay
                    self._lists[0].append(plan.shown(run.waiting()))
                    self._lists[1].append(run.read("swarm.v"))
                    run.record(step[1], None)
                self._steps.popleft()
