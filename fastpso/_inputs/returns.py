"""From what users' functions return to arrays of floats."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from fastpso._core.engine import MAX_OBJECTIVES
from fastpso._inputs.checks import show, warn
from fastpso._inputs.types import Floats

_USE_PARETO = "; for several objectives, call minimize_pareto"
_USE_MINIMIZE = "; for one objective, call minimize"


def as_numbers(returned: Any, source: str, points: Floats) -> Floats:
    """Return a new array of what `source` gave for one point or a batch."""
    if points.ndim == 2 and hasattr(returned, "iloc"):
        _check_order(np.asarray(returned.index), source)
    try:
        array = np.asarray(_unmasked(returned))
    except ValueError:
        raise ValueError(
            f"{source} returned {show(returned)}, of uneven shape, {_where(points)}"
        ) from None
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    if array.dtype.kind == "O" and all(map(_is_real, array.flat)):
        return np.array([_as_float(item) for item in array.flat]).reshape(array.shape)
    if points.ndim == 2 and array.dtype.kind == "O" and array.shape[:1] == points.shape[:1]:
        for item, point in zip(array, points, strict=True):
            as_numbers(item, source, point)
    raise TypeError(
        f"{source} must return real numbers, but returned {show(returned)} {_where(points)}"
    )


def _unmasked(returned: Any) -> Any:
    """Put NaN for what is masked, at any depth. NumPy would drop the masks inside a list."""
    if isinstance(returned, np.ndarray):
        if hasattr(returned, "mask"):
            return np.ma.filled(returned.astype(np.float64), np.nan)
        if returned.dtype.kind == "O":
            return _unmasked(returned.tolist())
    elif isinstance(returned, Sequence) and not isinstance(returned, str | bytes):
        return [item if isinstance(item, float) else _unmasked(item) for item in returned]
    return returned


def _check_order(index: Any, source: str) -> None:
    numbers = np.arange(len(index))
    if index.dtype.kind in "iu" and (index != numbers).any() and (np.sort(index) == numbers).all():
        warn(
            f"{source} gave values whose index is out of order. They go to the points by "
            "position, not by index: call sort_index() first, or to_numpy() if that is right"
        )


def has_truth_value(returned: Any) -> bool:
    """Return whether there is a bool among numbers, at any depth."""
    if isinstance(returned, list | tuple):
        return any(map(has_truth_value, returned))
    if hasattr(returned, "columns") and hasattr(returned, "dtypes"):
        return any(getattr(dtype, "kind", "") == "b" for dtype in returned.dtypes)
    array = np.asarray(returned)
    if array.dtype.kind == "O":
        return any(isinstance(item, bool | np.bool_) for item in array.flat)
    return array.dtype.kind == "b"


def one_value(returned: Any, point: Floats) -> float:
    """Return the value of a scalar objective."""
    array = as_numbers(returned, "fun", point)
    if array.size != 1:
        hint = _USE_PARETO if array.size else ""
        raise ValueError(
            f"fun must return one number, but returned shape {array.shape} {_where(point)}{hint}"
        )
    return float(array.item())


def one_value_each(returned: Any, points: Floats, source: str = "a vectorized fun") -> Floats:
    """Return the (n, 1) values of a vectorized objective."""
    array, n = as_numbers(returned, source, points), len(points)
    if array.shape not in ((n,), (n, 1)):
        hint = _USE_PARETO if array.ndim == 2 and len(array) == n else ""
        raise ValueError(
            f"{source} must return shape ({n},) for points of shape {points.shape}, "
            f"got shape {array.shape}{hint}"
        )
    return array.reshape(n, 1)


def several_values(returned: Any, points: Floats, known: int = 0, source: str = "fun") -> Floats:
    """Return the (n, M) values of several objectives, for one point or a batch.

    `known` is the M of earlier points, or 0.
    """
    array = as_numbers(returned, source, points)
    n = len(points) if points.ndim == 2 else 1
    table = array.reshape(1, -1) if points.ndim == 1 and array.squeeze().ndim <= 1 else array
    if table.ndim != 2 or len(table) != n or not 2 <= table.shape[1] <= MAX_OBJECTIVES:
        expected = f"({n}, M)" if points.ndim == 2 else "(M,)"
        raise ValueError(
            f"{source} must return shape {expected}, with M from 2 to {MAX_OBJECTIVES}, but "
            f"returned shape {array.shape} {_where(points)}"
            f"{_USE_MINIMIZE if array.size == n else ''}"
        )
    if known and table.shape[1] != known:
        raise ValueError(
            f"{source} returned {table.shape[1]} values {_where(points)}, after {known} for "
            "earlier points; minimize_pareto needs the same number every time"
        )
    return table


def _where(points: Floats) -> str:
    if points.ndim == 2:
        return f"for a batch of {len(points)} points"
    return f"at x = {np.array2string(points, threshold=10, max_line_width=1000)}"


def _is_real(item: object) -> bool:
    if isinstance(item, numbers.Complex):
        return isinstance(item, numbers.Real)
    return hasattr(item, "__float__") and not isinstance(item, str | bytes | np.ndarray)


def _as_float(item: Any) -> float:
    try:
        return float(item)
    except OverflowError:
        return math.inf if item > 0 else -math.inf
