"""The forms in which users give a box."""

import contextlib
import itertools
import math
from operator import length_hint
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats

# Past this, sums of a few positions and velocities overflow.
LARGEST_BOUND = 1e300
_FORM = "one (low, high) pair per variable, such as [(-5, 5), (0, 1)]"
_PAIRS_AT_ONCE = 100_000  # NumPy does not look for Ctrl-C while it reads a list


def as_bounds(bounds: Any, dim: int | None = None, infinite: bool = False) -> Floats:
    """Return the box as a new (D, 2) array.

    `dim`, if known, is the number of variables that the box must have.
    """
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        low, high = np.broadcast_arrays(np.atleast_1d(bounds.lb), bounds.ub)
        check_length(low.size)
        bounds = np.stack([low, high], axis=-1)
        if dim is not None and bounds.shape == (1, 2):
            bounds = np.broadcast_to(bounds, (dim, 2))
    elif isinstance(bounds, zip):
        with contextlib.suppress(TypeError):  # not every Python shows what a zip holds
            check_length(min(map(length_hint, bounds.__reduce__()[1]), default=0))
        bounds = [pair for pair in itertools.islice(bounds, checks.MAX_DIM + 1)]  # noqa: C416
    check_length(bounds.size // 2 if isinstance(bounds, np.ndarray) else length_hint(bounds))
    if isinstance(bounds, list | tuple) and len(bounds) > _PAIRS_AT_ONCE:
        starts = range(0, len(bounds), _PAIRS_AT_ONCE)
        box = np.concatenate([_as_pairs(bounds[i : i + _PAIRS_AT_ONCE]) for i in starts])
    else:
        box = _as_pairs(bounds)
    if dim is not None and len(box) != dim:
        raise ValueError(f"bounds has {len(box)} pairs, but {dim} variables are expected")
    suspects: Any = range(len(box))
    if len(box) > 50:  # Python is quicker for the usual few
        usual = (np.abs(box) <= LARGEST_BOUND).all(axis=1) & np.less_equal(*box.T)
        suspects = np.flatnonzero(~usual)
    for j, (low, high) in zip(suspects, box[suspects].tolist(), strict=True):
        if not -LARGEST_BOUND <= low <= high <= LARGEST_BOUND:
            ends = (low, -math.inf), (high, math.inf)
            fit = all(abs(end) <= LARGEST_BOUND or (infinite and end == far) for end, far in ends)
            fault = "has low above high" if fit else f"must be finite, within {LARGEST_BOUND:g}"
            if not fit or low > high:
                raise ValueError(f"bounds[{j}] = {(low, high)} {fault}; expected {_FORM}")
    return box


def _as_pairs(bounds: Any) -> Floats:
    try:
        box = checks.floats("bounds", bounds, _FORM)
    except TypeError:
        with contextlib.suppress(TypeError, ValueError):  # None is SciPy's word for no limit
            bounds = [
                (-math.inf if low is None else low, math.inf if high is None else high)
                for low, high in bounds
            ]
        box = checks.floats("bounds", bounds, _FORM)
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        hint = ""
        if box.ndim == 2 and len(box) == 2:
            hint = "; for (lower, upper) arrays, pass list(zip(lower, upper))"
        raise ValueError(f"bounds must be {_FORM}, got shape {box.shape}{hint}")
    return box


def check_length(count: int) -> None:
    if count > checks.MAX_DIM:
        raise ValueError(f"bounds has {count:,} variables; the limit is {checks.MAX_DIM:,}")
