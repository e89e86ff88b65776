"""Ask and tell: a run whose points the user evaluates."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fastpso._inputs import checks, returns
from fastpso._inputs.types import Floats
from fastpso._run.block import Block
from fastpso._run.desk import Desk
from fastpso._run.run import Run


class Asking:
    """It goes batch by batch, as `minimize` does, until the user departs from that.

    Attributes
    ----------
    last : (n, D) array or None
        The rows of the last ask, until their values come.
    repeats : bool
        Whether a plain ask gave them, so that the next gives them again.
    """

    def __init__(self, run: Run, last: Floats | None = None, repeats: bool = False) -> None:
        self.run, self.last, self.repeats = run, last, repeats

    def ask(self, n: object) -> Any:
        run = self.run
        if n is not None:
            count = checks.integer("n", n, 0, checks.MAX_SWARM_SIZE)
            self.last = self._draw(self._open_desk(), count)
        elif self.last is None or not self.repeats or run.done:
            if not run.ready():
                raise RuntimeError("the run is done, so there is nothing to ask; call result()")
            self.last = self._draw(run.desk, run.wanted) if run.desk else self._next()
        self.repeats = n is None
        return run.setup.space.points(self.last.copy())

    def _next(self) -> Floats:
        """Return the waiting rows. Under guards, those that meet them."""
        run = self.run
        if not run.task.has_guards:
            return run.waiting()
        while run.ready():
            block = self._screened(run.waiting())
            if (allowed := block.violations == 0).any():
                return block[allowed].points
            run.take(block)
        return block.points[:0]

    def _screened(self, rows: Floats) -> Block:
        block = Block.blank(0, rows, self.run.n_values)
        block.violations[:] -= self.run.task.violations(rows, guards=True)
        return block

    def _draw(self, desk: Desk, count: int) -> Floats:
        rows = desk.ask(count)
        if not self.run.task.has_guards:
            return rows
        kept = [rows[:0]]
        while len(rows):
            block = self._screened(rows)
            kept.append(rows[block.violations == 0])
            if len(refused := block[block.violations != 0]):
                desk.tell(refused)
            rows = desk.ask(len(refused), crowd=count)
        return np.concatenate(kept)

    def _open_desk(self) -> Desk:
        run = self.run
        if run.desk is not None:
            return run.desk
        desk = Desk(run)
        if self.last is not None and len(self.last) and not run.done:
            waiting = self._screened(run.waiting())
            desk.adopt(len(waiting))
            if len(refused := waiting[waiting.violations != 0]):
                desk.tell(refused)
        return desk

    def tell(self, values: Any, x: Any) -> None:
        run, space = self.run, self.run.setup.space
        if x is None and self.last is None:
            raise RuntimeError("tell() needs a call of ask() before it, each time")
        rows = self.last if x is None else space.rows("x", x)
        assert rows is not None
        if x is not None:
            self._check_steps(rows)
            single = isinstance(x, Mapping) or (not space.named and np.ndim(x) == 1 and len(rows))
            if single and np.ndim(values) == run.setup.several_objectives:
                values = [values]
            elif hasattr(values, "iloc") and hasattr(x, "iloc"):  # they are ordered alike
                values = values.reset_index(drop=True)
        in_turn = run.desk is None and self.last is not None and np.array_equal(rows, self.last)
        if len(rows) or np.size(values):
            block = self._measured(rows, values, unknown=x is not None and not in_turn)
            self._take_in_turn(block) if in_turn else self._open_desk().tell(block)
        if x is None or run.desk is None or self.last is None:
            self.last = None
        else:
            left = [row for row in self.last if run.desk.is_outstanding(row)]
            self.last = np.array(left) if left else None

    def _check_steps(self, rows: Floats) -> None:
        """A value belongs to its own point, so that may be mended only for rounding."""
        space = self.run.setup.space
        nearest = space.nearest(rows)
        if (off := np.abs(rows - nearest) > 1e-12 + 1e-6 * np.abs(nearest)).any():
            i, j = np.argwhere(off)[0]
            raise ValueError(f"{space.label(j)} cannot be {rows[i, j]}, as it is in point {i} of x")
        rows[:] = nearest

    def _measured(self, rows: Floats, values: Any, unknown: bool) -> Block:
        run, source = self.run, "the evaluation for tell(values)"
        if run.setup.several_objectives:
            table = returns.several_values(values, rows, run.n_values, source)
        else:
            table = returns.one_value_each(values, rows, source)
        block = Block.blank(0, rows, table.shape[1])
        block.values[:] = table
        if run.setup.constrained:
            block.violations[:] = run.task.violations(rows, guards=False)
            if unknown:
                block.violations[:] += run.task.violations(rows, guards=True)
        return block

    def _take_in_turn(self, block: Block) -> None:
        run = self.run
        if run.task.has_guards:  # put the rows among those that were left out
            waiting = self._screened(run.waiting())
            waiting.table = waiting.widened(block.table.shape[1])
            waiting.table[waiting.violations == 0] = block.table
            block = waiting
        run.take(block)
        if run.heavy:
            run.step()
