"""The evaluations that a checkpoint has gained since its state was written.

A run that goes on from the state proposes the same points again, and takes their values from here.
"""

from collections.abc import Sequence

import numpy as np

from fastpso._files import checkpoint
from fastpso._inputs import checks
from fastpso._inputs.seeds import seed_words
from fastpso._inputs.types import Floats
from fastpso._run.block import Block, join
from fastpso._run.desk import Desk
from fastpso._run.run import Run


def entry(run: Run, blocks: Sequence[Block]) -> bytes:
    block = join(blocks)
    notes = {
        "in_turn": run.desk is None,
        "elapsed": run.elapsed,
        "errors": list(block.errors_by_row().items()),
    }
    return checkpoint.journal_entry(notes, block.table)


def checked(run: Run, table: Floats, errors: dict[int, str]) -> Block:
    block = Block(table.astype(float, copy=False), run.setup.space.dim, errors)
    run.setup.space.inside("its points", block.points)
    return block


def replay(run: Run, contents: checkpoint.Contents, keep_ahead: bool) -> None:
    """Take in the journal. With `keep_ahead`, results that follow a gap may stay in `run.ahead`."""
    in_turn, late, elapsed = list[Block](), list[Block](), run.elapsed
    for notes, table in contents.journal():
        errors = {int(table[row, 0]): str(text) for row, text in notes["errors"]}
        (in_turn if notes["in_turn"] else late).append(checked(run, table, errors))
        elapsed = checks.number("elapsed", notes["elapsed"], 0)
    if in_turn:
        block = join(in_turn)
        run.ahead = [block[np.argsort(block.numbers)]]
        if not (_follow(run) and keep_ahead):
            late, run.ahead = run.ahead + late, []
    if late:
        # The method would otherwise draw the random numbers that gave those points.
        size = run.read("rng").size
        run.write({"rng": seed_words(run.setup.seed + run.tried + sum(map(len, late)), size)})
        desk = run.desk or Desk(run)
        for block in late:
            for i in range(len(block)):
                desk.tell(block[i : i + 1], asked=True)
    run.elapsed = elapsed


def _follow(run: Run) -> bool:
    """Step through what is ahead. Return whether any rest is for points that are waiting.

    It is not if the method has paced itself by the clock, or is that of another release.
    """
    while run.ahead and run.ready():
        waiting, before = run.waiting(), run.tried
        head = run.ahead[0][: len(waiting)]
        head = head[head.numbers < before + len(waiting)]
        places = (head.numbers - before).astype(int)
        if not len(head) or places[0] < 0 or not np.array_equal(waiting[places], head.points):
            return False
        run.catch_up(len(waiting))
        if run.tried == before:
            return len(head) == len(run.ahead[0])
    return not run.ahead
