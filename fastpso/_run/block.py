"""Finished evaluations, as they travel from workers to the run, its record and its journal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso._inputs.types import Floats


@dataclass(slots=True)
class Block:
    """A row has a number, the violation, the seconds, the point's `dim` values and the objectives'.

    A negative violation means that a constraint kept the objective from being called.
    """

    table: Floats
    dim: int
    errors: dict[int, str]  # by number; it may have those of other rows too

    @classmethod
    def blank(cls, first: int, points: Floats, n_values: int) -> "Block":
        """Return rows for consecutive numbers, with no violation and NaN for all else."""
        count, dim = points.shape
        table = np.full((count, 3 + dim + n_values), np.nan)
        table[:, 0], table[:, 1] = np.arange(first, first + count), 0
        table[:, 3 : 3 + dim] = points
        return cls(table, dim, {})

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, rows: Any) -> "Block":
        return Block(self.table[rows], self.dim, self.errors)

    @property
    def numbers(self) -> Floats:
        return self.table[:, 0]

    @property
    def violations(self) -> Floats:
        return self.table[:, 1]

    @property
    def seconds(self) -> Floats:
        return self.table[:, 2]

    @property
    def points(self) -> Floats:
        return self.table[:, 3 : 3 + self.dim]

    @property
    def values(self) -> Floats:
        return self.table[:, 3 + self.dim :]

    def errors_by_row(self) -> dict[int, str]:
        numbers = self.numbers.tolist() if self.errors else ()
        return {row: self.errors[n] for row, n in enumerate(numbers) if n in self.errors}

    def padded_values(self, n_values: int) -> Floats:
        return self.values if self.values.size else np.full((len(self), n_values), np.nan)

    def widened(self, width: int) -> Floats:
        """A failure has no values if it came before any point had shown how many there are."""
        more = width - self.table.shape[1]
        return (
            np.pad(self.table, [(0, 0), (0, more)], constant_values=np.nan) if more else self.table
        )


def join(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    width = max(block.table.shape[1] for block in blocks)
    errors = {number: text for block in blocks for number, text in block.errors.items()}
    return Block(np.concatenate([block.widened(width) for block in blocks]), blocks[0].dim, errors)


class Log:
    """The record of a run. Rows never change, so that a result can share them."""

    def __init__(self, start: Block) -> None:
        self._room, self._count = start, len(start)

    def add(self, block: Block) -> None:
        if block.violations.min() < 0:
            block = block[block.violations >= 0]
        room, start = self._room, self._count
        end, width = start + len(block), max(room.table.shape[1], block.table.shape[1])
        if end > len(room) or width > room.table.shape[1]:
            table = np.empty((2 * end, width))
            table[:start] = room[:start].widened(width)
            room.table = table
        room.table[start:end] = block.widened(width)
        room.errors.update((start + row, text) for row, text in block.errors_by_row().items())
        self._count = end

    def rows(self) -> Block:
        """Its errors go by row."""
        return self._room[: self._count]
