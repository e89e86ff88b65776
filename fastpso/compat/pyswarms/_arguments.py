"""Checks of the arguments in the forms that pyswarms takes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.bounds import LARGEST_BOUND
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._aliases import HOME

HOMES = ("pyswarms.", f"{HOME}.")

# pyswarms' strategies, and their names in csrc/swarm/walls.h.
BOUNDARIES = {
    "periodic": "wrap",
    "nearest": "slide",
    "random": "redraw",
    "shrink": "shrink",
    "reflective": "fold",
    "intermediate": "midway",
}
REBOUNDS = {"unmodified": "go-on", "adjust": "match-step", "invert": "turn-back", "zero": "halt"}


def option(options: object, name: str) -> Any:
    if not isinstance(options, Mapping):
        raise TypeError(f"options must be a dict, got {checks.show(options)}")
    if name not in options:
        raise ValueError(f"options must have the key {name!r}, got {checks.show(options)}")
    return options[name]


def spread(name: str, value: object, shape: tuple[int, ...]) -> Floats:
    """Return the numbers broadcast to `shape`."""
    given, array = checks.floats(name, value), np.empty(shape)
    try:
        array[...] = given
    except ValueError:
        raise ValueError(
            f"{name} must be a number or fit the shape {shape}, got shape {given.shape}"
        ) from None
    if np.isnan(array).any():
        raise ValueError(f"{name} must hold no NaN, got {checks.show(value)}")
    return array


def limits(name: str, pair: Any, dim: int) -> Floats:
    """Return (lower, upper) as two rows. What is absent or infinite is +-LARGEST_BOUND."""
    if pair is None:
        return np.array([[-LARGEST_BOUND], [LARGEST_BOUND]]).repeat(dim, axis=1)
    try:
        lower, upper = pair
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be (lower, upper), got {checks.show(pair)}") from None
    rows = np.array([spread(f"{name}[0]", lower, (dim,)), spread(f"{name}[1]", upper, (dim,))])
    if (wrong := rows[0] > rows[1]).any():
        j = int(np.argmax(wrong))
        raise ValueError(
            f"{name} must be (lower, upper), but variable {j} has {rows[0, j]} above {rows[1, j]}"
        )
    return rows.clip(-LARGEST_BOUND, LARGEST_BOUND)


def table(name: str, value: object, shape: tuple[int, ...], box: Floats | None = None) -> Floats:
    """Return a new array of exactly that shape, with its rows inside any `box`."""
    array = checks.floats(name, value)
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, got shape {array.shape}")
    if box is not None and (outside := ~((box[0] <= array) & (array <= box[1]))).any():
        i, j = np.argwhere(outside)[0]
        raise ValueError(
            f"{name} must lie inside the bounds, but variable {j} of particle {i} is "
            f"{array[i, j]}, outside {tuple(box[:, j].tolist())}"
        )
    return array


def bits(name: str, points: Floats) -> Floats:
    if (wrong := (points != 0) & (points != 1)).any():
        raise ValueError(f"{name} must hold only 0 and 1, got {points[wrong][0]}")
    return points


def refuse_overrides(name: str, part: object, methods: Iterable[str]) -> None:
    """Raise if the user has written one of these methods, whose work the C engine does."""
    for method in methods:
        found = getattr(part, method, None)
        if callable(found) and not str(getattr(found, "__module__", None)).startswith(HOMES):
            raise TypeError(
                f"{name} {type(part).__name__} has its own {method}, which the C engine cannot "
                "run; call it from an optimize method of your own, built on the backend"
            )
