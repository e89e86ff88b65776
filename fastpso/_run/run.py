"""One run. `minimize`, the optimizers, batches and the drop-ins are faces on this class."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from fastpso._core import engine
from fastpso._inputs.seeds import seed_words
from fastpso._inputs.types import Floats
from fastpso._run import equalities
from fastpso._run.block import Block, Log, join
from fastpso._run.setup import Setup
from fastpso._run.task import Job, Task
from fastpso.methods._base import control, for_core
from fastpso.methods._pareto import for_several_objectives

if TYPE_CHECKING:
    from fastpso._run.desk import Desk

T = TypeVar("T")

TIMED_OUT = "eval_timeout="  # marks the error of a time-out

# With more arithmetic than this in one step, Ctrl-C would have to wait.
_HEAVY_STEP = 2e7


class Run(engine.Run):
    """The core's run, with what Python keeps beside it.

    Attributes
    ----------
    ahead : list of Block
        Results for waiting points, which the method gets when those before them have come.
    desk : Desk or None
        Serves while points go out and come back in any order.
    notes : dict
        JSON data that a checkpoint keeps.
    heavy : bool
        Whether a step of the method may take so long that another thread should do it.
    """

    def __init__(self, setup: Setup, task: Task) -> None:
        self.setup, self.task, space = setup, task, setup.space
        dim, x0 = space.dim, setup.x0
        if setup.archive_size is None:
            core, parameters = for_core(setup.method, dim)
        else:
            core, parameters = for_several_objectives(setup.method, dim, setup.archive_size)
        self.pinned = np.empty((0, dim)) if x0 is None else x0
        self.ahead: list[Block] = []
        self.log = Log(Block.blank(0, self.pinned[:0], 0)) if setup.record else None
        self.desk: Desk | None = None
        self.notes: dict[str, Any] = {}
        size = float(parameters.get("swarm_size", 100))
        # Some methods compare each particle with every other.
        self.heavy = size * (dim * (size if core == "fips" else 10) + size / 4) > _HEAVY_STEP
        system = equalities.for_core(task, space)
        self.heavy |= system is not None and size * equalities.work(system) > _HEAVY_STEP
        arguments = (
            *(core, parameters, space.box, space.whole, None if x0 is None else space.encode(x0)),
            *(seed_words(setup.seed, engine.SEED_WORDS), setup.rules.for_core(dim)),
            *(setup.constrained, setup.several_objectives, setup.noisy, setup.scale),
            *(space.unordered, space.decoding(self.pinned), setup.cached, task.core),
            system,
        )
        if self.heavy:
            _aside(lambda: engine.Run.__init__(self, *arguments))
        else:
            engine.Run.__init__(self, *arguments)

    @property
    def done(self) -> bool:
        return self.status != 0

    def pin(self, rows: Floats) -> None:
        """Have the coordinates of these rows give the very same rows back."""
        if self.setup.space.has_logarithms and len(rows):
            self.pinned = np.concatenate([self.pinned, rows])
            self.change_variables(self.setup.space.decoding(self.pinned))

    # Stepping

    def control(self) -> None:
        self.write({**control(self.setup.method, self), "control_due": 0})

    def step(self) -> int:
        """Let the method take in a full batch, or propose one, and return the event."""
        event = _aside(self.think) if self.heavy else self.prepare()
        if event == engine.CONTROL:
            self.control()
        return event

    def ready(self) -> bool:
        """Have points waiting, unless the run is done."""
        while (event := self.step()) not in (engine.READY, engine.FINISHED):
            pass
        return event == engine.READY

    def evaluate(self, report_iterations: bool) -> int:
        """Let the C loop work for a moment, and return the event."""
        if self.heavy and (event := self.step()) != engine.READY:
            return event
        with self.task.catching_errors():
            event = self.advance(self.task.core, report_iterations, self.heavy)
        if event == engine.FAILED:
            raise self.task.error(self.failure, self.waiting, self.n_values)
        if event == engine.CONTROL:
            self.control()
        return event

    def job(self, points: Floats, first: int, skip_errors: bool = False) -> Job:
        return Job(points, first, self.noise_key, self.n_values, skip_errors)

    def take(self, block: Block) -> bool:
        """Take in results for the first waiting points. Return whether an iteration has ended."""
        self.keep(block)
        return self.record(block.padded_values(self.n_values), block.violations, not self.heavy)

    def keep(self, block: Block) -> None:
        """Add to the record, and to what the message says of failures."""
        if self.log is not None:
            self.log.add(block)
        for text in block.errors_by_row().values():
            self.notes.setdefault("first_error", text)
            self.notes["timeouts"] = self.notes.get("timeouts", 0) + (TIMED_OUT in text)

    def catch_up(self, most: int | None = None) -> bool:
        """Take in what is `ahead`, up to a gap or `most` rows. Return as `take` does."""
        if not self.ahead:
            return False
        block = join(self.ahead)
        if len(self.ahead) > 1:
            block = block[np.argsort(block.numbers)]
        head = block.numbers[:most]
        count = int(np.count_nonzero(head == np.arange(self.tried, self.tried + len(head))))
        self.ahead = [block[count:]] if count < len(block) else []
        return count > 0 and self.take(block[:count])


def _aside(step: Callable[[], T]) -> T:
    """Do a long step in another thread, which is left to itself after Ctrl-C."""
    outcome: list[Any] = []
    ended = threading.Event()

    def work() -> None:
        try:
            outcome.append((step(), None))
        except BaseException as error:
            outcome.append((None, error))
        ended.set()

    try:
        threading.Thread(target=work, name="fastpso-step", daemon=True).start()
    except RuntimeError:  # there is no memory for a thread
        return step()
    while not ended.wait(0.05):
        pass
    result, error = outcome.pop()
    if error is not None:
        raise error
    return result  # type: ignore[no-any-return]
