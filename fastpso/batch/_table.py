"""A table that can be written in several formats, with any text in it kept harmless."""

import csv
import io
import numbers
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fastpso._files.checkpoint import Path
from fastpso._inputs.libraries import require
from fastpso.batch._export import exported

_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # After the \\ that ends a row, these would be read as its options.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
# An underscore inside a word is no emphasis. The last three keep addresses from becoming links.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.")
# A spreadsheet whose separator is the semicolon starts a new cell after one.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+@-][\s\S])")


class Table:
    """Rows of names and numbers. It prints as text, and iterating gives a dict per row.

    Each ``to_`` method returns the text, and also writes it as UTF-8 if given a path.
    Names are escaped so that none becomes markup or a spreadsheet formula.

    Attributes
    ----------
    columns : list of str
    rows : list of tuple

    Examples
    --------
    >>> print(Table(["name", "value"], [("a|b", 0.25)]).to_markdown())
    | name | value |
    | :--- | ----: |
    | a\\|b |  0.25 |
    """

    def __init__(self, columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
        self.columns = list(columns)
        self.rows = [tuple(row) for row in rows]
        for row in self.rows:
            if len(row) != len(self.columns):
                raise ValueError(f"rows must have {len(self.columns)} cells each, got {len(row)}")

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __repr__(self) -> str:
        return self.to_text()

    def to_text(self, path: Path | None = None) -> str:
        """Return aligned columns."""
        lines = ("  ".join(cells).rstrip() for cells in self._aligned(printable))
        return exported("\n".join(lines), path)

    def to_markdown(self, path: Path | None = None) -> str:
        """Return a GitHub table."""
        head, *body = self._aligned(_markdown, least=3)
        rule = [
            "-" * (len(cell) - 1) + ":" if numeric else ":" + "-" * (len(cell) - 1)
            for cell, numeric in zip(head, self._numeric(), strict=True)
        ]
        return exported("\n".join(f"| {' | '.join(c)} |" for c in [head, rule, *body]), path)

    def to_latex(self, path: Path | None = None) -> str:
        """Return a ``tabular`` that needs no package."""
        head, *body = (" & ".join(cells) + r" \\" for cells in self._aligned(_latex))
        layout = "".join("r" if numeric else "l" for numeric in self._numeric())
        lines = [rf"\begin{{tabular}}{{{layout}}}", r"\hline", head, r"\hline", *body, r"\hline"]
        return exported("\n".join([*lines, r"\end{tabular}"]), path)

    def to_csv(self, path: Path | None = None) -> str:
        """Return CSV with numbers in full. Text that a spreadsheet would run gains a ``'``."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [_FORMULA.sub(r"\1'", printable(c)) if isinstance(c, str) else c for c in row]
            for row in [self.columns, *self.rows]
        )
        return exported(text.getvalue(), path)

    def to_pandas(self) -> Any:
        """Return a DataFrame, with names as they are."""
        pandas = require("pandas", "stats", "to_pandas()")
        return pandas.DataFrame(self.rows, columns=self.columns)

    def _numeric(self) -> list[bool]:
        return [
            any(isinstance(row[j], numbers.Real) for row in self.rows)
            for j in range(len(self.columns))
        ]

    def _aligned(self, escape: Any, least: int = 0) -> list[Sequence[str]]:
        columns = []
        for j, numeric in enumerate(self._numeric()):
            cells = [escape(_text(row[j])) for row in [self.columns, *self.rows]]
            width = max(least, *map(len, cells))
            columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
        return list(zip(*columns, strict=True))


def _text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def printable(text: str) -> str:
    """Spell out line breaks, terminal escapes and other control characters."""
    if text.isprintable():
        return text
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(sign, sign) for sign in printable(text))
