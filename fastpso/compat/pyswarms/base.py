"""The bases of the optimizers, and of your own: the arguments, the swarm and the histories."""

import abc
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike, NDArray

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._aliases import stand_for
from fastpso.compat.pyswarms._swarm import Swarm
from fastpso.compat.pyswarms.backend.generators import create_swarm

__all__ = ["DiscreteSwarmOptimizer", "SwarmOptimizer"]


class SwarmOptimizer(abc.ABC):
    """Keeps the arguments of `GeneralOptimizerPSO` as attributes. Subclasses write ``optimize``."""

    class ToHistory(NamedTuple):
        """One iteration, as ``_populate_history`` takes it."""

        best_cost: float
        mean_pbest_cost: float
        mean_neighbor_cost: float
        position: NDArray[Any]
        velocity: Floats

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        bounds: Any = None,
        velocity_clamp: Any = None,
        center: ArrayLike | None = 1.0,
        ftol: float = -math.inf,
        ftol_iter: int = 1,
        init_pos: ArrayLike | None = None,
    ) -> None:
        self.n_particles = checks.integer("n_particles", n_particles, 1, checks.MAX_SWARM_SIZE)
        self.dimensions = checks.integer("dimensions", dimensions, 1, checks.MAX_DIM)
        self.swarm_size = self.n_particles, self.dimensions
        self.options, self.bounds, self.velocity_clamp = options, bounds, velocity_clamp
        self.center, self.init_pos, self.ftol, self.ftol_iter = center, init_pos, ftol, ftol_iter
        self.reset()

    @abc.abstractmethod
    def optimize(self, objective_func: Callable[..., ArrayLike], iters: int) -> Any:
        """Return the best cost and its position."""

    def reset(self) -> None:
        """Draw a new swarm, and empty the histories."""
        self.swarm_size = self.n_particles, self.dimensions
        self.swarm = self._first_swarm()
        self.cost_history: list[float] = []
        self.mean_pbest_history: list[float] = []
        self.mean_neighbor_history: list[float] = []
        self._forget_paths()

    def _first_swarm(self) -> Swarm:
        return self._create_swarm(bounds=self.bounds, center=self.center)

    def _create_swarm(self, **where: Any) -> Swarm:
        where.update(options=self.options, init_pos=self.init_pos, clamp=self.velocity_clamp)
        return create_swarm(*self.swarm_size, **where)

    def _forget_paths(self) -> None:
        self.pos_history: list[NDArray[Any]] = []
        self.velocity_history: list[Floats] = []

    def _populate_history(self, hist: ToHistory) -> None:
        """Note an iteration. A subclass may override this to watch or steer a run."""
        self.cost_history.append(hist.best_cost)
        self.mean_pbest_history.append(hist.mean_pbest_cost)
        self.mean_neighbor_history.append(hist.mean_neighbor_cost)
        self.pos_history.append(hist.position)
        self.velocity_history.append(hist.velocity)


class DiscreteSwarmOptimizer(SwarmOptimizer):
    """The same for positions that are bits, or permutations unless ``binary``."""

    binary = True

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        binary: bool,
        options: dict[str, Any],
        velocity_clamp: Any = None,
        init_pos: ArrayLike | None = None,
        ftol: float = -math.inf,
        ftol_iter: int = 1,
    ) -> None:
        self.binary = binary
        bounds = getattr(self, "bounds", None)  # a subclass may have set its own
        super().__init__(
            n_particles, dimensions, options, bounds, velocity_clamp, 1.0, ftol, ftol_iter, init_pos
        )

    def _first_swarm(self) -> Swarm:
        return self._create_swarm(discrete=True, binary=self.binary)


stand_for(__name__, "base_single", "base_discrete")
