"""The course of a run."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.types import Floats

_COUNTS = ("nfev", "nit")
_ALWAYS = (*_COUNTS, "fun", "constr_violation")


class History(Mapping[str, NDArray[Any]]):
    """The course of a run, as named arrays of one length, at most 1,024.

    A long run keeps every second iteration, or every fourth, and so on, and always its end.
    Read an array as an attribute or by its name.

    Attributes
    ----------
    nfev, nit : ndarray
        The evaluations and iterations so far.
    fun, constr_violation : ndarray
        Those of the best point so far. While it is infeasible, ``fun`` may rise.
    adapted : tuple of str
        The names of the other arrays: what the method adapts, such as the inertia ``w``.
    """

    __slots__ = ("_names", "_table")

    def __init__(self, names: list[str] | tuple[str, ...], table: Floats) -> None:
        self._names = tuple(names)
        self._table = table

    @property
    def adapted(self) -> tuple[str, ...]:
        return tuple(name for name in self._names if name not in _ALWAYS)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._names:
            raise KeyError(name)
        column = self._table[:, self._names.index(name)]
        return column.astype(np.int64) if name in _COUNTS else column

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._names:
            raise AttributeError(f"this history has no {name!r}; it has {', '.join(self._names)}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, History):
            return NotImplemented
        return self._names == other._names and np.array_equal(
            self._table, other._table, equal_nan=True
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return History, (self._names, self._table)

    def __repr__(self) -> str:
        return f"History({', '.join(self._names)}; {len(self._table)} rows)"


def history_data(history: History) -> tuple[tuple[str, ...], Floats]:
    """Return the arguments that make it."""
    return history._names, history._table
