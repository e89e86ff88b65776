"""PSO in which the nearest particles inform each other."""

import logging
import math
from typing import Any

from numpy.typing import ArrayLike

from fastpso.compat.pyswarms._optimizer import EngineOptimizer, Option
from fastpso.compat.pyswarms.backend.topology import Ring

__all__ = ["LocalBestPSO"]


class LocalBestPSO(EngineOptimizer):
    """`GeneralOptimizerPSO` on the `Ring` topology. ``options`` has w, c1, c2, k and p."""

    k, p = Option(), Option()
    logger = logging.getLogger(__name__)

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
        static: bool = False,
    ) -> None:
        settings = bounds, velocity_clamp, center, ftol, ftol_iter, init_pos
        super().__init__(n_particles, dimensions, options, *settings)
        self._equip(Ring(static), oh_strategy, bh_strategy, vh_strategy)
