"""Settings that are sequences."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from fastpso._inputs.checks import show

T = TypeVar("T")


def as_tuple(
    name: str, value: Any, check: Callable[[str, Any], T], least: int, most: int
) -> tuple[T, ...]:
    """Return from `least` to `most` items as a tuple, each passed through `check`."""
    items = value.tolist() if isinstance(value, np.ndarray) else value
    count = f"{least} to {most}" if least < most else f"{least}"
    if isinstance(items, str | bytes) or not isinstance(items, Sequence):
        raise TypeError(f"{name} must be a sequence of {count} items, got {show(value)}")
    if not least <= len(items) <= most:
        raise ValueError(f"{name} must have {count} items, got {len(items)}: {show(value)}")
    return tuple(check(f"{name}[{k}]", item) for k, item in enumerate(items))
