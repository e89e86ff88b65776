"""Measures of how good a front is. A front is an ``(n, M)`` array such as ``result.fun``.

All of them depend on the objectives' scales, so divide by the ranges first if those differ.
"""

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats

__all__ = ["gd", "hypervolume", "igd", "spacing"]

_DISTANCES_AT_ONCE = 2**16
_MAX_OBJECTIVES = 31


def gd(front: ArrayLike, reference: ArrayLike) -> float:
    """Return the generational distance, ``sqrt(sum(d**2)) / n``. Lower is better.

    Each d is the distance from a point of `front` to the nearest of `reference`, which should be
    a dense sample of the true front. This is Van Veldhuizen's definition; pymoo's is ``mean(d)``.

    Examples
    --------
    >>> gd([[0, 4], [5, 0]], [[0, 1], [1, 0]])
    2.5
    """
    points, truth = _as_pair(front, reference)
    return float(np.sqrt(_nearest(points, truth, np.square).sum()) / len(points))


def igd(front: ArrayLike, reference: ArrayLike) -> float:
    """Return the mean distance from a point of `reference` to `front`. Lower is better.

    Unlike `gd`, this inverted generational distance also grows with gaps. It needs moocore.

    Examples
    --------
    >>> igd([[0, 4], [5, 0]], [[0, 1], [1, 0]])
    3.5
    """
    points, truth = _as_pair(front, reference)
    return float(require("moocore", "pareto", "igd").igd(points, ref=truth))


def spacing(front: ArrayLike) -> float:
    """Return Schott's spacing, which is 0 for evenly spread points and for a single one.

    It is the sample standard deviation of each point's city-block distance to its nearest.
    Eq. 7 of Li et al. (2017) also divides by the mean distance, but their figures fit Schott's.

    Examples
    --------
    >>> spacing([[0, 2], [1, 1], [2, 0]])
    0.0
    """
    points = _as_front("front", front)
    if len(points) == 1:
        return 0.0
    return float(_nearest(points, None, np.abs).std(ddof=1))


def hypervolume(front: ArrayLike, reference_point: ArrayLike) -> float:
    """Return the volume that `front` dominates below `reference_point`. Higher is better.

    It needs no true front, but it needs moocore. An empty front has none.
    There may be at most 31 objectives, and the time grows exponentially with their number.

    Examples
    --------
    >>> hypervolume([[1, 2], [2, 1]], [3, 3])
    3.0
    """
    points = _as_front("front", front, least=0)
    corner = checks.floats("reference_point", reference_point)
    if corner.shape != points.shape[1:] or not np.isfinite(corner).all():
        raise ValueError(
            f"reference_point must be {points.shape[1]} finite numbers, one for each objective; "
            f"got {checks.show(reference_point)}"
        )
    if points.shape[1] > _MAX_OBJECTIVES:
        raise ValueError(
            f"hypervolume takes at most {_MAX_OBJECTIVES} objectives, which is moocore's limit; "
            f"got {points.shape[1]}. Use igd, or transpose a front that has a column per point"
        )
    moocore = require("moocore", "pareto", "hypervolume")
    return float(moocore.hypervolume(points, ref=corner)) if len(points) else 0.0


def _as_front(name: str, value: object, least: int = 1) -> Floats:
    points = checks.floats(name, value, "an (n, M) array of values, such as result.fun")
    if points.ndim != 2 or len(points) < least or points.shape[1] == 0:
        raise ValueError(
            f"{name} must have shape (n, M), with n at least {least}; got shape {points.shape}"
        )
    if not np.isfinite(points).all():
        row = int(np.argmin(np.isfinite(points).all(axis=1)))
        raise ValueError(f"{name} must be finite, but its row {row} is {points[row].tolist()}")
    return points


def _as_pair(front: object, reference: object) -> tuple[Floats, Floats]:
    points, truth = _as_front("front", front), _as_front("reference", reference)
    if points.shape[1] != truth.shape[1]:
        raise ValueError(
            f"reference must have the front's {points.shape[1]} objectives, got {truth.shape[1]}"
        )
    return points, truth


def _nearest(points: Floats, others: Floats | None, size: np.ufunc) -> Floats:
    """Return each point's least sum of size(difference) to `others`, or else to the rest."""
    columns = np.ascontiguousarray((points if others is None else others).T)
    step = max(1, _DISTANCES_AT_ONCE // columns.shape[1])
    least = np.empty(len(points))
    for start in range(0, len(points), step):
        block = points[start : start + step]
        sums = np.zeros((len(block), columns.shape[1]))
        for ours, theirs in zip(block.T, columns, strict=True):
            sums += size(ours[:, None] - theirs)
        if others is None:
            np.fill_diagonal(sums[:, start:], np.inf)
        least[start : start + step] = sums.min(axis=1)
    return least
