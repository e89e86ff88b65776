"""PSO in which all particles inform each other."""

import math
from typing import Any

from numpy.typing import ArrayLike

from fastpso.compat.pyswarms._optimizer import EngineOptimizer
from fastpso.compat.pyswarms.backend.topology import Star

__all__ = ["GlobalBestPSO"]


class GlobalBestPSO(EngineOptimizer):
    """`GeneralOptimizerPSO` on the `Star` topology. ``options`` has w, c1 and c2."""

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        bounds: Any = None,
        oh_strategy: dict[str, str] | None = None,
        bh_strategy: str = "periodic",
        velocity_clamp: Any = None,
        vh_strategy: str = "unmodified",
        center: ArrayLike | None = 1.0,
        ftol: float = -math.inf,
        ftol_iter: int = 1,
        init_pos: ArrayLike | None = None,
    ) -> None:
        settings = bounds, velocity_clamp, center, ftol, ftol_iter, init_pos
        super().__init__(n_particles, dimensions, options, *settings)
        self._equip(Star(), oh_strategy, bh_strategy, vh_strategy)
