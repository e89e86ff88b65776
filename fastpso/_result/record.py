"""Results that show themselves, in a terminal and in a notebook."""

import dataclasses
import html
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso._inputs.variables import in_words

_WIDTH = 80
_SCREENFUL_OF_NUMBERS = 200
_SCREENFUL_OF_NAMES = 40


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """A dataclass whose fields can also be read as items, and which prints as a table."""

    def keys(self) -> list[str]:
        return [field.name for field in dataclasses.fields(self)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(name)
        return getattr(self, name)

    def _cells(self) -> dict[str, str]:
        """Leave out the optional fields that the run did not use."""
        fields = dataclasses.fields(self)
        return {f.name: cell(self[f.name]) for f in fields if not f.kw_only or self[f.name]}

    def __repr__(self) -> str:
        return _aligned(self._cells(), ": ", ">")

    def _repr_html_(self) -> str:
        style = "text-align: left; white-space: pre-wrap; font-family: monospace"
        rows = (
            f'<tr><th>{name}</th><td style="{style}">{html.escape(text)}</td></tr>'
            for name, text in self._cells().items()
        )
        return f"<table>{''.join(rows)}</table>"


def _aligned(cells: dict[str, str], between: str, side: str) -> str:
    width = max(map(len, cells), default=0)
    indent = "\n" + " " * (width + len(between))
    return "\n".join(
        f"{name:{side}{width}}{between}" + text.replace("\n", indent)
        for name, text in cells.items()
    )


def cell(value: object) -> str:
    if isinstance(value, dict):
        shown = {name: cell(value[name]) for name in list(value)[:_SCREENFUL_OF_NAMES]}
        more = f"\nand {len(value) - len(shown)} more" * (len(value) > len(shown))
        return _aligned(shown, " = ", "<") + more
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        return textwrap.shorten(f"{len(value)} points of {', '.join(value[0])}", _WIDTH)
    if isinstance(value, np.ndarray) and value.ndim == 2:
        ends = f", from {cell(value[0])} to {cell(value[-1])}" if value.size else ""
        return f"{len(value)} x {value.shape[1]}{ends if value.shape[1] <= 3 else ''}"
    if isinstance(value, np.ndarray):
        return np.array2string(value, _WIDTH, 6, threshold=_SCREENFUL_OF_NUMBERS, edgeitems=10)
    return f"{value:.10g}" if isinstance(value, float) else in_words(value)
