"""PSO on strings of bits."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._inputs.types import Floats
from fastpso.compat import _global_random
from fastpso.compat.pyswarms._optimizer import EngineOptimizer, Option
from fastpso.compat.pyswarms._swarm import Swarm
from fastpso.compat.pyswarms.backend.topology import Ring
from fastpso.compat.pyswarms.base import DiscreteSwarmOptimizer

__all__ = ["BinaryPSO"]


class BinaryPSO(EngineOptimizer, DiscreteSwarmOptimizer):
    """Kennedy and Eberhart's binary PSO: a bit is 1 with probability ``1 / (1 + exp(-v))``.

    Positions are arrays of the integers 0 and 1. The arguments are those of `LocalBestPSO`.
    With no walls to meet, ``vh_strategy`` changes nothing.
    """

    k, p = Option(), Option()

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        init_pos: ArrayLike | None = None,
        velocity_clamp: Any = None,
        vh_strategy: str = "unmodified",
        ftol: float = -math.inf,
        ftol_iter: int = 1,
    ) -> None:
        settings = velocity_clamp, init_pos, ftol, ftol_iter
        super().__init__(n_particles, dimensions, True, options, *settings)
        self._equip(Ring(), None, "periodic", vh_strategy)

    def _compute_position(self, swarm: Swarm) -> NDArray[np.int64]:
        """Return the next positions, for a subclass's own ``optimize``."""
        chances: Floats = self._sigmoid(swarm.velocity)
        return (_global_random.uniform(*chances.shape) < chances).astype(np.int64)

    def _sigmoid(self, x: Floats) -> Any:
        return (1 + np.tanh(x / 2)) / 2
