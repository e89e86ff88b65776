"""The first positions and velocities, drawn from NumPy's global state."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._inputs import checks
from fastpso._inputs.bounds import LARGEST_BOUND
from fastpso._inputs.types import Floats
from fastpso.compat import _global_random
from fastpso.compat.pyswarms import _arguments
from fastpso.compat.pyswarms._swarm import Swarm

__all__ = ["create_swarm", "generate_discrete_swarm", "generate_swarm", "generate_velocity"]


def generate_swarm(
    n_particles: int,
    dimensions: int,
    bounds: Any = None,
    center: ArrayLike | None = 1.0,
    init_pos: ArrayLike | None = None,
) -> Floats:
    """Return `init_pos`, or `center` times points that are uniform in the bounds or in [0, 1)."""
    shape, box = (n_particles, dimensions), _arguments.limits("bounds", bounds, dimensions)
    if init_pos is not None:
        return _arguments.table("init_pos", init_pos, shape, box)
    drawn = _global_random.uniform(*shape)
    if bounds is not None:
        if np.abs(box).max() == LARGEST_BOUND:
            raise ValueError(f"without init_pos, bounds must be finite; got {checks.show(bounds)}")
        drawn = box[0] + (box[1] - box[0]) * drawn
    if center is not None:
        drawn *= _arguments.spread("center", center, shape)
    inside: Floats = np.clip(drawn, *box)
    return inside


def generate_discrete_swarm(
    n_particles: int, dimensions: int, binary: bool = False, init_pos: ArrayLike | None = None
) -> NDArray[Any]:
    """Return `init_pos`, or rows of random bits, or random permutations unless `binary`."""
    shape = n_particles, dimensions
    if init_pos is None:
        return _global_random.integers(0, 2, shape) if binary else _permutations(shape)
    points = _arguments.table("init_pos", init_pos, shape)
    return _arguments.bits("init_pos", points).astype(np.int64) if binary else np.array(init_pos)


def _permutations(shape: tuple[int, int]) -> NDArray[Any]:
    return _global_random.uniform(*shape).argsort(axis=1)


def generate_velocity(n_particles: int, dimensions: int, clamp: Any = None) -> Floats:
    """Return velocities that are uniform within the `clamp`, or in [0, 1)."""
    limits = _arguments.limits("velocity_clamp", clamp, dimensions)
    low, high = np.where(np.abs(limits) == LARGEST_BOUND, [[0], [1]], limits)
    drawn = low + (high - low) * _global_random.uniform(n_particles, dimensions)
    inside: Floats = np.clip(drawn, *limits)
    return inside


def create_swarm(
    n_particles: int,
    dimensions: int,
    discrete: bool = False,
    binary: bool = False,
    options: dict[str, Any] | None = None,
    bounds: Any = None,
    center: ArrayLike | None = 1.0,
    init_pos: ArrayLike | None = None,
    clamp: Any = None,
) -> Swarm:
    """Return a new `Swarm`, which has not been evaluated."""
    if discrete:
        position = generate_discrete_swarm(n_particles, dimensions, binary, init_pos)
    else:
        position = generate_swarm(n_particles, dimensions, bounds, center, init_pos)
    velocity = generate_velocity(n_particles, dimensions, clamp)
    return Swarm(position, velocity, options={} if options is None else options)
