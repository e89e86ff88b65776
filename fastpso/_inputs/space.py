"""A run's variables, and the three forms of a point.

A *point* is what users meet: an array, or a dict if the variables have names. A *row* holds the
same values as floats, with a number for each named choice. Methods search *coordinates*.
"""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks, variables
from fastpso._inputs.axes import Axis, axis_of
from fastpso._inputs.bounds import LARGEST_BOUND, as_bounds, check_length
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import Choice, Integer, Real, Variable


class _Part(NamedTuple):
    name: Any  # text, or a place in the list
    variable: Variable
    axis: Axis
    columns: slice

    @property
    def label(self) -> str:
        return _label(self.name)

    @property
    def size(self) -> int | None:
        return getattr(self.variable, "size", None)


def _label(name: str | int) -> str:
    return f"variable {name!r}" if isinstance(name, str) else f"bounds[{name}]"


class Space:
    """A user's `bounds`, checked.

    Attributes
    ----------
    bounds, box : (D, 2) arrays
        The limits of a row, which may be infinite, and those of the coordinates.
    whole, unordered : arrays of D flags, or None
        Which coordinates are whole numbers, and which of those only number some choices.
    declared : dict, list or None
        The variables, unless there are only pairs.
    """

    whole: NDArray[np.bool_] | None = None
    unordered: NDArray[np.bool_] | None = None
    declared: dict[str, Variable] | list[Variable] | None = None
    named = discrete = has_logarithms = False
    _parts: Sequence[_Part] = ()

    def __init__(self, given: Any, dim: int | None = None) -> None:
        if isinstance(given, Real | Integer | Choice):
            given = [given]
        if isinstance(given, Mapping) or _declares(given):
            self._declare(given)
            if dim not in (None, self.dim):
                raise ValueError(f"bounds has {self.dim} variables, but {dim} are expected")
        else:
            self.box = self.bounds = as_bounds(given, dim, infinite=True)
        self.finite = bool(np.isfinite(self.bounds).all())
        self.box = self.box if self.finite else self.box.clip(-LARGEST_BOUND, LARGEST_BOUND)

    @classmethod
    def of(cls, bounds: Any, x0: Any) -> "Space":
        """Without `bounds`, return a space without limits, of the shape of the start points."""
        if bounds is not None:
            return bounds if isinstance(bounds, Space) else cls(bounds)
        if x0 is None:
            raise TypeError("bounds is required unless there is x0 or fun is a problem")
        first = x0[0] if isinstance(x0, list | tuple) and x0 else x0
        if isinstance(first, Mapping):
            sizes = {name: np.size(v) if np.ndim(v) else None for name, v in first.items()}
            return cls({name: Real(-np.inf, np.inf, size=size) for name, size in sizes.items()})
        dim = np.atleast_1d(checks.floats("x0", x0)).shape[-1]
        return cls(np.tile([-np.inf, np.inf], (max(dim, 1), 1)))

    def _declare(self, given: Any) -> None:
        self.named, parts, end = isinstance(given, Mapping), [], 0
        for name, item in given.items() if self.named else enumerate(given):
            if self.named and not isinstance(name, str):
                raise TypeError(f"bounds must have text as names, got {checks.show(name)}")
            variable = variables.checked(_label(name), item)
            numeric = self.named or all(map(variables.is_number, getattr(variable, "values", ())))
            if not numeric:
                raise TypeError(
                    f"{_label(name)} must hold finite numbers, got {checks.show(item.values)}; "
                    "for other choices, give bounds as a dict of named variables"
                )
            start, end = end, end + (getattr(variable, "size", None) or 1)
            parts.append(_Part(name, variable, axis_of(variable, self.named), slice(start, end)))
        if not parts:
            raise ValueError("bounds must have at least one variable, got an empty dict")
        check_length(end)
        self._parts = parts
        self.has_logarithms = any(part.axis.is_log and not part.axis.step for part in parts)
        by_name = {part.name: part.variable for part in parts}
        self.declared = by_name if self.named else list(by_name.values())
        self.bounds = self._each(lambda axis: axis[:2], float)
        self.box = self._each(Axis.limits, float)
        whole = self._each(lambda axis: axis.whole, bool)
        unordered = self._each(lambda axis: axis.unordered, bool)
        self.whole = whole if whole.any() else None
        self.unordered = unordered if unordered.any() else None
        stepped = self._each(lambda axis: axis.whole or axis.step > 0, bool)
        self.discrete = bool(stepped.any() and (stepped | np.equal(*self.bounds.T)).all())

    def _each(self, get: Callable[[Axis], Any], dtype: type) -> NDArray[Any]:
        counts = [part.size or 1 for part in self._parts]
        return np.array([get(part.axis) for part in self._parts], dtype).repeat(counts, axis=0)

    @property
    def dim(self) -> int:
        return len(self.bounds)

    @property
    def continuous(self) -> NDArray[np.bool_]:
        """Which columns are their own coordinates, and take any real value."""
        whole = np.zeros(self.dim, bool) if self.whole is None else self.whole
        return ~whole & self._each(lambda axis: axis.is_identity, bool) if self._parts else ~whole

    def label(self, j: int) -> str:
        """Name a column for an error."""
        return f"variable {self.headings()[j]!r}" if self.named else f"variable {j}"

    def headings(self) -> list[str]:
        """Name each column."""
        parts = self._parts if self.named else ()
        shapes = {part.name: np.empty(part.size) if part.size else 0 for part in parts}
        return list(flat(shapes or np.empty(self.dim)))

    def with_integers(self, mask: NDArray[np.bool_]) -> "Space":
        """Return the space of `integrality`."""
        if self.declared is not None:
            raise TypeError("integrality is for (low, high) pairs; among variables, use Integer")
        whole = np.stack([np.ceil(self.bounds[:, 0]), np.floor(self.bounds[:, 1])], axis=1)
        if (empty := mask & np.greater(*whole.T)).any():
            j = int(np.argmax(empty))
            raise ValueError(
                f"integrality makes variable {j} an integer, but bounds[{j}] = "
                f"{tuple(self.bounds[j].tolist())} holds no whole number"
            )
        space = copy.copy(self)
        space.whole, space.bounds = mask, np.where(mask[:, np.newaxis], whole, self.bounds)
        space.box = space.bounds.clip(-LARGEST_BOUND, LARGEST_BOUND)
        return space

    # From rows to points

    def point(self, row: Floats) -> Any:
        if not self.named:
            return row
        point: dict[str, Any] = {}
        numbers = row.tolist()
        for name, variable, _, columns in self._parts:
            if isinstance(variable, Choice):
                point[name] = variable.values[int(numbers[columns.start])]
            elif variable.size:
                point[name] = row[columns].astype(np.int64 if type(variable) is Integer else float)
            else:
                number = numbers[columns.start]
                point[name] = int(number) if type(variable) is Integer else number
        return point

    def nowhere(self) -> Any:
        """Return the point of a run that has none yet."""
        names = [part.name for part in self._parts]
        return dict.fromkeys(names) if self.named else np.full(self.dim, np.nan)

    def points(self, rows: Floats) -> Any:
        return [self.point(row) for row in rows] if self.named else rows

    def batch(self, rows: Floats) -> Any:
        """Return what a vectorized function gets."""
        if not self.named:
            return rows
        batch = {}
        for part in self._parts:
            numbers = rows[:, part.columns if part.size else part.columns.start]
            if isinstance(part.variable, Choice):
                batch[part.name] = _as_array(part.variable.values)[numbers.astype(int)]
            else:
                whole = isinstance(part.variable, Integer)
                batch[part.name] = numbers.astype(np.int64 if whole else float)
        return batch

    def columns(self, rows: Floats) -> dict[str, NDArray[Any]]:
        """Return the columns of a table, under their headings."""
        arrays = self.batch(rows).values() if self.named else [rows]
        each = [column for a in arrays for column in (a.T if a.ndim == 2 else [a])]
        return dict(zip(self.headings(), each, strict=True))

    # From points to coordinates

    def rows(self, name: str, points: Any, inside: bool = True) -> Floats:
        """Return one point or several as new rows."""
        if self.named:
            several = isinstance(points, Sequence) and not isinstance(points, str)
            given = [self._row(name, point) for point in (points if several else [points])]
            rows = np.array(given).reshape(-1, self.dim)
        else:
            expected = f"a point of shape ({self.dim},) or points of shape (n, {self.dim})"
            array = checks.floats(name, points, expected)
            rows = np.atleast_2d(array) if array.size else array.reshape(0, self.dim)
            if rows.ndim != 2 or rows.shape[1] != self.dim:
                raise ValueError(f"{name} must be {expected}, got shape {array.shape}")
        return self.inside(name, rows) if inside else rows

    def inside(self, name: str, rows: Floats) -> Floats:
        """Return the rows, which must lie within the limits."""
        if rows.shape[1:] != (self.dim,):
            raise ValueError(f"{name} must have {self.dim} columns, got shape {rows.shape}")
        low, high = self.bounds.clip(-LARGEST_BOUND, LARGEST_BOUND).T
        if (outside := ~((low <= rows) & (rows <= high))).any():
            i, j = np.argwhere(outside)[0]
            raise ValueError(
                f"{name} must lie inside the bounds, but {self.label(j)} of point {i} is "
                f"{rows[i, j]}, outside {tuple(self.bounds[j].tolist())}"
            )
        return rows

    def _row(self, name: str, point: Any) -> Floats:
        row = np.empty(self.dim)
        for part, value in self._by_name(name, point, complete=True):
            label = f"{part.label} of {name}"
            if isinstance(part.variable, Choice):
                value = variables.position(label, part.variable, value)
            row[part.columns] = _numbers(label, value, [(part.size,) if part.size else ()])
        return row

    def _by_name(self, name: str, given: Any, complete: bool) -> Iterator[tuple[_Part, Any]]:
        if not isinstance(given, Mapping):
            raise TypeError(f"{name} must go by the variables' names, got {checks.show(given)}")
        if unknown := given.keys() - {part.name for part in self._parts}:
            raise ValueError(f"{name} has {checks.show(unknown.pop())}, which is no variable")
        for part in self._parts:
            if part.name in given:
                yield part, given[part.name]
            elif complete:
                raise ValueError(f"{name} lacks {part.label}")

    def nearest(self, rows: Floats) -> Floats:
        """Return the nearest rows that the variables can make."""
        rows = rows.copy()
        for part in self._parts:
            rows[:, part.columns] = part.axis.nearest(rows[:, part.columns])
        if self.whole is not None and not self._parts:
            rows[:, self.whole] = np.rint(rows[:, self.whole]).clip(*self.bounds[self.whole].T)
        return rows + 0.0

    def encode(self, rows: Floats) -> Floats:
        """Return the coordinates of rows that the variables can make."""
        coordinates = rows.copy()
        for part in self._parts:
            coordinates[:, part.columns] = part.axis.encode(rows[:, part.columns])
        return coordinates.clip(*self.box.T)

    def distances(self, name: str, given: Any) -> Floats:
        """Return a number for each column from one for all, an array or a dict; 0 for none."""
        result = np.zeros(self.dim)
        if self.named and isinstance(given, Mapping):
            places = [(p.columns, value) for p, value in self._by_name(name, given, False)]
        else:
            places = [(slice(None), given)]
        for columns, value in places:
            result[columns] = _numbers(name, value, [(), result[columns].shape])
            if not ((result[columns] > 0) & (result[columns] <= LARGEST_BOUND)).all():
                raise ValueError(f"{name} must be finite and above 0, got {checks.show(given)}")
        return result

    def encode_distances(self, distances: Floats, row: Floats) -> Floats:
        """Return how far the coordinates move if a row does so."""
        result = distances.copy()
        for _, _, axis, columns in self._parts:
            if axis.is_log:
                result[columns] = np.log(row[columns] + result[columns]) - np.log(row[columns])
            elif axis.step:
                result[columns] *= axis.divisor / axis.step
        return result.clip(0, LARGEST_BOUND)

    def decoding(self, pinned: Floats) -> tuple[Floats, Floats] | None:
        """Return the core's table and its extra numbers. The `pinned` rows decode exactly."""
        if all(part.axis.is_identity for part in self._parts):
            return None
        table, extra = self._each(lambda axis: (*axis[:7], 0, 0), float), list[float]()
        for _, _, axis, columns in self._parts:
            pins = axis.is_log and not axis.step and len(pinned)
            for j in range(columns.start, columns.stop) if pins or axis.numbers else ():
                table[j, 7] = len(extra)
                extra += axis.numbers
                if pins:
                    values = np.unique(pinned[:, j])
                    extra += np.stack([axis.encode(values), values], axis=1).flat
                table[j, 8] = len(extra) - table[j, 7]
        return table, np.array([*extra, 0.0])

    # Files

    def describe(self) -> list[list[Any]] | None:
        """Return the declared variables as JSON data."""
        return [[part.name, variables.describe(part.variable)] for part in self._parts] or None

    def objects(self) -> tuple[object, ...]:
        """Return the choices that JSON cannot hold."""
        values = (getattr(part.variable, "values", ()) for part in self._parts)
        return tuple(one for some in values for one in some if not variables.is_plain(one))

    @classmethod
    def rebuild(cls, data: Sequence[Any], in_words_will_do: bool = False) -> "Space":
        """Undo `describe`."""
        each = {name: variables.rebuild(_label(name), one, in_words_will_do) for name, one in data}
        return cls(each if isinstance(data[0][0], str) else list(each.values()))


def flat(point: Any) -> dict[str, Any]:
    """Return a point with an entry per column, such as "weights[2]"; an array has "x[2]"."""
    entries: dict[str, Any] = {}
    for name, value in (point if isinstance(point, Mapping) else {"x": point}).items():
        if isinstance(value, np.ndarray) and value.ndim == 1:
            entries.update((f"{name}[{k}]", number) for k, number in enumerate(value.tolist()))
        else:
            entries[name] = value
    return entries


def _declares(given: Any) -> bool:
    if not isinstance(given, list | tuple):
        return False
    check_length(len(given))
    return any(issubclass(kind, Real | Integer | Choice) for kind in set(map(type, given)))


def _numbers(label: str, value: Any, shapes: list[tuple[int, ...]]) -> Floats:
    expected = " or ".join(f"{shape[0]} numbers" if shape else "a number" for shape in shapes)
    numbers = checks.floats(label, value, expected)
    if numbers.shape not in shapes:
        raise ValueError(f"{label} must be {expected}, got {checks.show(value)}")
    return numbers


def _as_array(values: tuple[Any, ...]) -> NDArray[Any]:
    kinds = set(map(type, values))
    if kinds <= {int, float} or kinds in ({str}, {bool}):
        return np.array(values)
    return np.fromiter(values, object, len(values))
