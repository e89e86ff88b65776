"""What a run returns."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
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

    def __repr__(self) -> str:
        width = max(map(len, self.keys()))
        return "\n".join(f"{name:>{width}}: {_cell(self[name])}" for name in self.keys())


def _cell(value: object) -> str:
    if isinstance(value, np.ndarray):
        if value.ndim != 1:
            ends = f", from {_cell(value[0])} to {_cell(value[-1])}" if value.size else ""
            return f"{len(value)} x {value.shape[1]}{ends if value.shape[1] <= 3 else ''}"
        return np.array2string(value, max_line_width=1000, precision=6, threshold=6, edgeitems=3)
    return f"{value:.10g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """The best point of a run, and how the run went. ``result["x"]`` works like ``result.x``.

    Attributes
    ----------
    x : ndarray
        The best point: feasible if any was, and otherwise the least violating.
        It is all NaN before the first evaluation.
    fun : float
        The objective's value there.
    nfev, nit : int
        The points evaluated, and the iterations completed after the first batch.
    success : bool
        Whether ``x`` is feasible and ``fun`` is finite. It does not say that ``x`` is optimal.
    status : str
        What ended the run: ``"max_evals"``, ``"max_iter"``, ``"max_time"``, ``"target"``,
        ``"tol"``, ``"converged"``, ``"unbounded"``, ``"callback"`` or ``"interrupted"``;
        or ``"running"``.
    message : str
        The same in words, and why ``success`` is false if it is.
    constr_violation : float
        The sum of the amounts by which ``x`` misses its constraints.
    seed : int
        A seed that repeats the run.
    elapsed : float
        Seconds on the clock.
    history : History
        The best value over time, and what the method adapted.
    """

    x: Floats
    fun: float
    nfev: int
    nit: int
    success: bool
    status: str
    message: str
    constr_violation: float
    seed: int
    elapsed: float
    history: History
