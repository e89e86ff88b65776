"""The steps of an iteration. Each returns new arrays, and leaves the swarm as it is."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.types import Floats
from fastpso._parallel.pool import Mapped
from fastpso.compat import _global_random
from fastpso.compat.pyswarms._swarm import Swarm

__all__ = ["compute_objective_function", "compute_pbest", "compute_position", "compute_velocity"]


def compute_pbest(swarm: Swarm) -> tuple[NDArray[Any], Floats]:
    """Return each particle's best point and its cost, given the ``current_cost``."""
    known = swarm.pbest_cost if np.size(swarm.pbest_cost) else np.inf
    gains = np.less(swarm.current_cost, known)
    points = np.where(gains[:, np.newaxis], swarm.position, swarm.pbest_pos)
    return points, np.where(gains, swarm.current_cost, known)


def compute_velocity(swarm: Swarm, clamp: Any, vh: Any, bounds: Any = None) -> Any:
    """Return the next velocities, after the `VelocityHandler` has had them."""
    x, velocity = swarm.position, swarm.options["w"] * swarm.velocity
    for weight, goal in ("c1", swarm.pbest_pos), ("c2", swarm.best_pos):
        velocity = velocity + swarm.options[weight] * _global_random.uniform(*x.shape) * (goal - x)
    return vh(velocity, clamp, position=x, bounds=bounds)


def compute_position(swarm: Swarm, bounds: Any, bh: Any) -> Any:
    """Return the next positions, after the `BoundaryHandler` has had them."""
    moved = swarm.position + swarm.velocity
    return moved if bounds is None else bh(moved, bounds)


def compute_objective_function(
    swarm: Swarm, objective_func: Callable[..., Any], pool: Any = None, **kwargs: Any
) -> Any:
    """Return the costs of the positions. Each process of a `pool` gets a part of them."""
    fun = functools.partial(objective_func, **kwargs)
    if pool is None:
        return fun(swarm.position)
    parts = np.array_split(swarm.position, min(Mapped(pool.map).size, len(swarm.position)))
    return np.concatenate(list(pool.map(fun, parts)))
