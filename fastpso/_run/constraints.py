"""The forms in which users give constraints. csrc/engine/constraints.c measures them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso._inputs import checks, functions, returns
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats

_FORMS = "a callable g(x) <= 0, a NonlinearConstraint, a LinearConstraint or one of SciPy's dicts"


@dataclass(frozen=True)
class Constraint:
    """low <= fun(x, *args) <= high, or the same for a matrix in compressed sparse rows."""

    label: str
    low: Floats
    high: Floats
    fun: Any = None
    args: tuple[Any, ...] = ()
    matrix: tuple[Any, Any, Any] | None = None  # where the rows start, the columns, the weights
    guards: bool = False

    def convert(self, returned: object, argument: Floats) -> Floats:
        values, n = returns.as_numbers(returned, self.label, argument), len(argument)
        if returns.has_truth_value(returned):
            raise TypeError(
                f"{self.label} must return numbers that say how far it is from being met, "
                f"but returned {checks.show(returned)}"
            )
        if argument.ndim == 2 and (values.ndim not in (1, 2) or len(values) != n):
            raise ValueError(
                f"{self.label} must return shape ({n},) or ({n}, m) for points of shape "
                f"{argument.shape}, got shape {values.shape}"
            )
        return values


class Constraints:
    """A user's `constraints`, checked. It is false if there are none."""

    def __init__(
        self,
        given: Any,
        space: Space,
        eq_tol: object = 0,
        vectorized: object = False,
        feasible_only: object = False,
        jit: object = False,
    ) -> None:
        self.eq_tol = checks.number("eq_tol", eq_tol, 0)
        self.vectorized = checks.flag("vectorized", vectorized)
        self.feasible_only = checks.flag("feasible_only", feasible_only)
        self.jit = checks.flag("jit", jit)
        if given is None:
            given = ()
        elif not isinstance(given, list) and type(given) is not tuple:
            single = isinstance(given, Mapping | str) or not isinstance(given, Iterable)
            given = (given,) if single or functions.is_function(given) else given
        self.given, self.space = tuple(given), space
        self.each = [_parse(g, f"constraints[{i}]", space.dim) for i, g in enumerate(self.given)]

    def __len__(self) -> int:
        return len(self.each)

    def for_core(self, each: list[Constraint]) -> list[tuple[Any, ...]]:
        return [
            (
                one.matrix
                or functions.bind(
                    one.label, one.fun, one.args, self.space, self.vectorized, self.jit, one.convert
                ),
                *(one.low, one.high, self.eq_tol, self.guards(one)),
            )
            for one in each
        ]

    def guards(self, one: Constraint) -> bool:
        """Return whether it comes first, and keeps the points that miss it from the objective."""
        return one.guards or self.feasible_only


def _parse(item: Any, label: str, dim: int) -> Constraint:
    if isinstance(item, Mapping):
        return _from_dict(item, label)
    if hasattr(item, "lb") and hasattr(item, "ub"):
        return _from_scipy(item, label, dim)
    if functions.is_function(item):
        return Constraint(label, np.array([-np.inf]), np.zeros(1), item)
    raise TypeError(f"{label} must be {_FORMS}, got {checks.show(item)}")


def _from_dict(item: Mapping[str, Any], label: str) -> Constraint:
    """Like SciPy, this ignores other keys."""
    kind = checks.choice(f"{label}['type']", item.get("type"), ("eq", "ineq"))
    if not functions.is_function(fun := item.get("fun")):
        raise TypeError(f"{label}['fun'] must be callable, got {checks.show(item)}")
    high = np.array([0.0 if kind == "eq" else np.inf])
    return Constraint(label, np.zeros(1), high, fun, checks.arguments(item.get("args", ()), fun))


def _from_scipy(item: Any, label: str, dim: int) -> Constraint:
    low = checks.floats(f"{label}.lb", item.lb).ravel()
    high = checks.floats(f"{label}.ub", item.ub).ravel()
    if (len(low) != len(high) and 1 not in (len(low), len(high))) or not (low <= high).all():
        raise ValueError(
            f"{label} must have lb <= ub, got {checks.show(item.lb)} and {checks.show(item.ub)}"
        )
    low, high = np.broadcast_arrays(low, high)
    # As in SciPy, keep_feasible does not apply to equalities.
    guards = bool(np.any(getattr(item, "keep_feasible", False)) and (low < high).any())
    if hasattr(item, "fun"):
        if not functions.is_function(item.fun):
            raise TypeError(f"{label}.fun must be callable, got {checks.show(item.fun)}")
        return Constraint(label, low, high, item.fun, guards=guards)
    identity = np.arange(dim + 1), np.arange(dim), np.ones(dim)  # for SciPy's Bounds
    matrix = _sparse_rows(item.A, f"{label}.A", dim) if hasattr(item, "A") else identity
    count = len(matrix[0]) - 1
    if not count or len(low) not in (1, count) or not np.isfinite(matrix[2]).all():
        raise ValueError(
            f"{label}.A must be finite, with a row per limit; "
            f"got shape {(count, dim)} for {len(low)} limits"
        )
    return Constraint(label, low, high, matrix=matrix, guards=guards)


def _sparse_rows(given: Any, label: str, dim: int) -> tuple[Any, Any, Any]:
    sparse = hasattr(given, "tocsr") and given.ndim == 2
    if not sparse:
        given = given.toarray() if hasattr(given, "toarray") else given
        given = np.atleast_2d(checks.floats(label, given))
    if given.shape[1:] != (dim,):
        raise ValueError(
            f"{label} must have a column for each of the {dim} variables, got shape {given.shape}"
        )
    if sparse:
        (given := given.tocsr(copy=True)).sum_duplicates()
        return given.indptr, given.indices, checks.floats(label, given.data)
    rows, columns = np.nonzero(given)
    return np.searchsorted(rows, np.arange(len(given) + 1)), columns, given[rows, columns]
