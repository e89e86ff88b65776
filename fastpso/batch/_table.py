"""A table that can be written in several formats, with any text in it kept harmless."""

import csv
import html
import io
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from fastpso._files.export import exported
from fastpso._files.paths import Path
from fastpso._inputs.libraries import require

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
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
}
# A Greek letter on its own is a symbol, which LaTeX has without a package.
_GREEK = re.compile(
    r"(?<![\u0370-\u03ff])"
    r"[\u03b1-\u03be\u03c0\u03c1\u03c3-\u03c9ΓΔΘΛΞΠΣΦΨΩ]"
    r"(?![\u0370-\u03ff])"
)
# Control characters, line separators, overrides of the writing direction, and lone surrogates.
_HARMFUL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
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
    winners : frozenset of (row, column)
        The cells that LaTeX and notebooks show in bold, by their indices.

    Examples
    --------
    >>> print(Table(["name", "value"], [("a|b", 0.25)]).to_markdown())
    | name | value |
    | :--- | ----: |
    | a\\|b |  0.25 |
    """

    winners: frozenset[tuple[int, int]] = frozenset()

    def __init__(
        self,
        columns: Iterable[str],
        rows: Iterable[Iterable[Any]],
        winners: Iterable[tuple[int, int]] = (),
    ) -> None:
        self.winners = frozenset(winners)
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

    def _repr_html_(self) -> str:
        sides = ["right" if numeric else "left" for numeric in self._numeric()]
        lines = [
            "".join(
                f'<{tag} style="text-align: {side}">{cell}</{tag}>'
                for cell, side in zip(cells, sides, strict=True)
            )
            for i, cells in enumerate(self._cells(_html, "<b>{}</b>"))
            for tag in ["td" if i else "th"]
        ]
        head, *body = (f"<tr>{line}</tr>" for line in lines)
        # These classes keep a notebook from typesetting what lies between two dollar signs.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
        )

    def to_text(self, path: Path | None = None) -> str:
        """Return aligned columns."""
        lines = ("  ".join(cells).rstrip() for cells in self._aligned(self._cells(_text)))
        return exported("\n".join(lines), path)

    def to_markdown(self, path: Path | None = None) -> str:
        """Return a GitHub table."""
        head, *body = self._aligned(self._cells(_markdown), least=3)
        rule = [
            "-" * (_width(cell) - 1) + ":" if numeric else ":" + "-" * (_width(cell) - 1)
            for cell, numeric in zip(head, self._numeric(), strict=True)
        ]
        return exported("\n".join(f"| {' | '.join(c)} |" for c in [head, rule, *body]), path)

    def to_latex(self, path: Path | None = None) -> str:
        """Return a ``tabular`` with the winners in bold. Latin text needs no package.

        All reals have one format: two decimals if they lie from 1 to 10,000, and otherwise
        three digits and an exponent.
        """
        reals = [abs(c) for row in self.rows for c in row if isinstance(c, float)]
        style = ".2f" if all(1 <= real < 1e4 for real in reals if 0 < real < math.inf) else ".2e"
        cells = self._cells(lambda value: _latex(value, style), r"\textbf{{\boldmath {}}}")
        head, *body = (" & ".join(row) + r" \\" for row in self._aligned(cells))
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

    def _cells(self, spell: Callable[[Any], str], bold: str = "{}") -> list[list[str]]:
        """Return the head and the rows as text."""
        return [
            [(bold if (i, j) in self.winners else "{}").format(spell(c)) for j, c in enumerate(row)]
            for i, row in enumerate([self.columns, *self.rows], -1)
        ]

    def _aligned(self, cells: list[list[str]], least: int = 0) -> list[Sequence[str]]:
        columns = []
        for column, numeric in zip(zip(*cells, strict=True), self._numeric(), strict=True):
            width = max(least, *map(_width, column))
            gaps = [(cell, " " * (width - _width(cell))) for cell in column]
            columns.append([gap + cell if numeric else cell + gap for cell, gap in gaps])
        return list(zip(*columns, strict=True))


def printable(text: str) -> str:
    """Spell out line breaks, terminal escapes and other control characters."""
    return _HARMFUL.sub(lambda sign: repr(sign[0])[1:-1], text)


def _width(text: str) -> int:
    """Return how many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    visible = (sign for sign in text if unicodedata.category(sign) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(sign) in "WF") for sign in visible)


def _text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.4g}" if isinstance(value, float) else printable(str(value))


def _html(value: object) -> str:
    return html.escape(_text(value))


def _markdown(value: object) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _text(value))


def _latex(value: object, style: str) -> str:
    if not isinstance(value, float):
        return _GREEK.sub(_symbol, "".join(_LATEX.get(sign, sign) for sign in _text(value)))
    if math.isnan(value):
        return "--"
    number = re.sub(r"e([+-])", r"\\mathrm{e}{\1}", format(value + 0.0, style))
    return "$" + number.replace("inf", r"\infty") + "$"


def _symbol(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0]).split()[-1].replace("LAMDA", "LAMBDA")
    return f"$\\{name.capitalize() if letter[0].isupper() else name.lower()}$"
