"""The forms in which users give the box."""

from operator import length_hint
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats

# Past this, sums of a few positions and velocities overflow.
LARGEST_BOUND = 1e300
_FORM = "one (low, high) pair per variable, such as [(-5, 5), (0, 1)]"


def as_bounds(bounds: Any, dim: int | None = None) -> Floats:
    """Return the box as a new (D, 2) array.

    `dim`, if known, is the number of variables that the box must have.
    """
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        low, high = np.broadcast_arrays(np.atleast_1d(bounds.lb), bounds.ub)
        _check_length(low.size)
        bounds = np.stack([low, high], axis=-1)
        if dim is not None and bounds.shape == (1, 2):
            bounds = np.broadcast_to(bounds, (dim, 2))
    elif isinstance(bounds, zip):
        bounds = list(bounds)
    _check_length(bounds.size // 2 if isinstance(bounds, np.ndarray) else length_hint(bounds))
    box = checks.floats("bounds", bounds, _FORM)
    if box.ndim != 2 or box.shape[1] != 2 or not len(box):
        hint = ""
        if box.ndim == 2 and len(box) == 2:
            hint = "; for (lower, upper) arrays, pass list(zip(lower, upper))"
        raise ValueError(f"bounds must be {_FORM}, got shape {box.shape}{hint}")
    if dim is not None and len(box) != dim:
        raise ValueError(f"bounds has {len(box)} pairs, but {dim} variables are expected")
    for j, (low, high) in enumerate(box.tolist()):  # quicker than NumPy for the usual few
        if not -LARGEST_BOUND <= low <= high <= LARGEST_BOUND:
            finite = abs(low) <= LARGEST_BOUND and abs(high) <= LARGEST_BOUND
            fault = "has low above high" if finite else f"must be finite, within {LARGEST_BOUND:g}"
            raise ValueError(f"bounds[{j}] = {(low, high)} {fault}; expected {_FORM}")
    return box


def _check_length(count: int) -> None:
    if count > checks.MAX_DIM:
        raise ValueError(f"bounds has {count:,} variables; the limit is {checks.MAX_DIM:,}")
