"""The forms in which users give constraints, and the violation that ranks points."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.returns import as_numbers
from fastpso._inputs.types import Floats

_FORMS = "a callable g(x) <= 0, a NonlinearConstraint, a LinearConstraint or one of SciPy's dicts"


@dataclass(frozen=True)
class _Constraint:
    """low <= fun(x, *args) <= high, or the same for matrix @ x."""

    label: str
    low: Floats
    high: Floats
    fun: Callable[..., object] | None = None
    args: tuple[Any, ...] = ()
    matrix: Floats | None = None

    def measure(self, points: Floats, vectorized: bool) -> Floats:
        """Return the (n, m) values. Unless `vectorized`, n is 1."""
        if self.matrix is not None:
            # Unlike a matrix product, these sums do not depend on the batch's size.
            if len(points) < len(self.matrix):
                return np.array([(self.matrix * point).sum(axis=1) for point in points])
            return np.stack([(points * row).sum(axis=1) for row in self.matrix], axis=1)
        assert self.fun is not None
        argument = points if vectorized else points[0]
        returned = self.fun(argument.copy(), *self.args)
        if isinstance(returned, float) and not vectorized and len(self.low) == 1:
            return np.array(returned, ndmin=2)
        return self._as_table(returned, argument, len(points))

    def _as_table(self, returned: object, argument: Floats, n: int) -> Floats:
        values = as_numbers(returned, self.label, argument)
        if np.asarray(returned).dtype == np.bool_:
            raise TypeError(
                f"{self.label} must return numbers that say how far it is from being met, "
                f"but returned {checks.show(returned)}"
            )
        if argument.ndim == 2 and (values.ndim not in (1, 2) or len(values) != n):
            raise ValueError(
                f"{self.label} must return shape ({n},) or ({n}, m) for points of shape "
                f"{argument.shape}, got shape {values.shape}"
            )
        table = values.reshape(n, values.size // n)
        if len(self.low) not in (1, table.shape[1]):
            raise ValueError(
                f"{self.label} has {len(self.low)} limits, but returned {table.shape[1]} values"
            )
        return table

    def excess(self, values: Floats, eq_tol: float) -> Floats:
        """Return by how much each row of values misses the limits; NaN misses by inf."""
        with np.errstate(all="ignore"):
            miss = np.where(values < self.low, self.low - values, 0.0)
            miss = np.where(values > self.high, values - self.high, miss)
            miss = np.where(self.low == self.high, np.maximum(miss - eq_tol, 0.0), miss)
            miss[np.isnan(values)] = np.inf
            total: Floats = np.ascontiguousarray(miss).sum(axis=1)
        return total


class Constraints:
    """A user's `constraints`, checked. It is false if there are none."""

    def __init__(self, given: Any, eq_tol: object, vectorized: object) -> None:
        self.eq_tol = checks.number("eq_tol", eq_tol, 0)
        self.vectorized = checks.flag("vectorized", vectorized)
        if given is None:
            given = ()
        elif not isinstance(given, tuple) and (
            isinstance(given, Mapping | str) or not isinstance(given, Iterable)
        ):
            given = (given,)
        self.given = tuple(given)
        self._each = [_parse(item, f"constraints[{i}]") for i, item in enumerate(self.given)]

    def check_dimension(self, dim: int) -> None:
        for each in self._each:
            if each.matrix is not None and each.matrix.shape[1] != dim:
                raise ValueError(
                    f"{each.label}.A must have a column for each of the {dim} variables, "
                    f"got shape {each.matrix.shape}"
                )

    def __len__(self) -> int:
        return len(self._each)

    def measure(self, points: Floats) -> list[list[Floats]]:
        """Call the constraints. Return, for each call's points, every constraint's values."""
        pieces = [points] if self.vectorized or len(points) == 1 else points[:, np.newaxis]
        return [[each.measure(piece, self.vectorized) for each in self._each] for piece in pieces]

    def violations(self, measured: list[list[Floats]]) -> Floats:
        """Return each point's total violation, from the joined results of `measure`."""
        total: Any = 0.0
        for each, tables in zip(self._each, zip(*measured, strict=True), strict=True):
            if len({table.shape[1] for table in tables}) == 1:
                tables = (np.concatenate(tables),)
            excess = np.concatenate([each.excess(table, self.eq_tol) for table in tables])
            with np.errstate(over="ignore"):
                total = total + excess
        return np.asarray(total)


def _parse(item: Any, label: str) -> _Constraint:
    if isinstance(item, Mapping):
        return _from_dict(item, label)
    if hasattr(item, "lb") and hasattr(item, "ub"):
        return _from_scipy(item, label)
    if callable(item):
        return _Constraint(label, np.array([-np.inf]), np.zeros(1), item)
    raise TypeError(f"{label} must be {_FORMS}, got {checks.show(item)}")


def _from_dict(item: Mapping[str, Any], label: str) -> _Constraint:
    if unknown := [key for key in item if key not in ("type", "fun", "args", "jac")]:
        raise ValueError(f"{label} has the key {unknown[0]!r}; expected type, fun, args or jac")
    kind = checks.choice(f"{label}['type']", item.get("type"), ("eq", "ineq"))
    if not callable(item.get("fun")):
        raise TypeError(f"{label}['fun'] must be callable, got {checks.show(item.get('fun'))}")
    args = item.get("args", ())
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    high = np.array([0.0 if kind == "eq" else np.inf])
    return _Constraint(label, np.zeros(1), high, item["fun"], args)


def _from_scipy(item: Any, label: str) -> _Constraint:
    low = checks.floats(f"{label}.lb", item.lb).ravel()
    high = checks.floats(f"{label}.ub", item.ub).ravel()
    if (len(low) != len(high) and 1 not in (len(low), len(high))) or not (low <= high).all():
        raise ValueError(
            f"{label} must have lb <= ub, got {checks.show(item.lb)} and {checks.show(item.ub)}"
        )
    low, high = np.broadcast_arrays(low, high)
    if hasattr(item, "fun"):
        if not callable(item.fun):
            raise TypeError(f"{label}.fun must be callable, got {checks.show(item.fun)}")
        return _Constraint(label, low, high, item.fun)
    if not hasattr(item, "A"):  # SciPy's Bounds
        return _Constraint(label, low, high, np.asarray)
    given = item.A
    matrix = checks.floats(f"{label}.A", given.toarray() if hasattr(given, "toarray") else given)
    matrix = np.atleast_2d(matrix)
    fits = matrix.ndim == 2 and len(matrix) and len(low) in (1, len(matrix))
    if not fits or not np.isfinite(matrix).all():
        raise ValueError(
            f"{label}.A must be finite, with a row per limit; "
            f"got shape {matrix.shape} for {len(low)} limits"
        )
    return _Constraint(label, low, high, matrix=matrix)
