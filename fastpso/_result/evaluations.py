"""The record of a run's evaluations."""

import csv
import io
from typing import Any

from fastpso._files.export import exported
from fastpso._files.paths import Path
from fastpso._inputs.libraries import require
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import in_words


class Evaluations:
    """Every point that a run has evaluated, in the order in which the method got them.

    Attributes
    ----------
    x : ndarray of shape (n, D), or list of dict
        The points.
    fun : ndarray of shape (n,), or (n, M) for several objectives
        Their values; NaN where an evaluation failed.
    constr_violation : ndarray
        By how much each misses its constraints.
    seconds : ndarray
        How long each took. Points of one vectorized call share its time, and told ones have NaN.
    error : list of str or None
        What each raised, if anything.

    Examples
    --------
    >>> import fastpso
    >>> result = fastpso.minimize(lambda p: p["a"] ** 2, {"a": (-1, 1)}, max_evals=9, record=True)
    >>> len(result.evaluations)
    9
    >>> result.evaluations.to_csv().splitlines()[0]
    'a,fun,constr_violation,seconds,error'
    """

    def __init__(self, space: Space, table: Floats, errors: dict[int, str], several: bool) -> None:
        """`table` has the columns of `Block`. `errors` goes by row, and may have later ones."""
        self._space, self._table, self._errors, self._several = space, table, errors, several
        table.flags.writeable = False

    def __len__(self) -> int:
        return len(self._table)

    @property
    def x(self) -> Any:
        return self._space.points(self._table[:, 3 : 3 + self._space.dim])

    @property
    def fun(self) -> Floats:
        values = self._table[:, 3 + self._space.dim :]
        return values if self._several else values.reshape(-1)

    @property
    def constr_violation(self) -> Floats:
        return self._table[:, 1]

    @property
    def seconds(self) -> Floats:
        return self._table[:, 2]

    @property
    def error(self) -> list[str | None]:
        return list(map(self._errors.get, range(len(self))))

    def _columns(self) -> dict[str, Any]:
        own: dict[str, Any] = {"fun": self.fun}
        if self._several:
            own = {f"fun[{k}]": values for k, values in enumerate(self.fun.T)}
        own |= {name: getattr(self, name) for name in ("constr_violation", "seconds", "error")}
        columns = self._space.columns(self._table[:, 3 : 3 + self._space.dim])
        return {f"x.{name}" if name in own else name: c for name, c in columns.items()} | own

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row per evaluation, and a column per variable."""
        return require("pandas", "stats", "to_pandas").DataFrame(self._columns())

    def to_csv(self, path: Path | None = None) -> str:
        """Return the same table as text, and write it in UTF-8 if there is a `path`."""
        columns = self._columns()
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerow(columns)
        cells = [
            [value and in_words(value) for value in column]
            if name == "error"
            else map(in_words if column.dtype.kind == "O" else str, column.tolist())
            for name, column in columns.items()
        ]
        writer.writerows(zip(*cells, strict=True))
        return exported(text.getvalue(), path)

    def __repr__(self) -> str:
        return f"<{len(self):,} evaluations>"


def evaluations_data(evaluations: Evaluations) -> tuple[Floats, dict[int, str]]:
    """Return its table and its errors, which hold none of the user's objects."""
    errors = enumerate(evaluations.error)
    return evaluations._table, {row: text for row, text in errors if text is not None}
