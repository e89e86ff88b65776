"""PSO on any topology."""

import math
from typing import Any

from numpy.typing import ArrayLike

from fastpso.compat.pyswarms._optimizer import EngineOptimizer

__all__ = ["GeneralOptimizerPSO"]


class GeneralOptimizerPSO(EngineOptimizer):
    """PSO in which each particle follows the best point of its neighbours.

    Parameters
    ----------
    n_particles, dimensions : int
        The shape of the swarm.
    options : dict
        The inertia ``"w"``, the pulls ``"c1"`` and ``"c2"``, and what the topology needs.
    topology : Topology
        An instance from ``backend.topology``, ours or pyswarms'.
    bounds : (lower, upper), optional
        Two arrays. Without them the search has no walls.
    oh_strategy : dict, optional
        For ``"w"``, ``"c1"`` or ``"c2"``, how it varies: ``"exp_decay"``, ``"lin_variation"``,
        ``"nonlin_mod"`` or ``"random"``.
    bh_strategy : str
        Where a particle that leaves the bounds goes: ``"periodic"``, ``"nearest"``, ``"random"``,
        ``"shrink"``, ``"reflective"`` or ``"intermediate"``.
    velocity_clamp : (lower, upper), optional
        Two numbers or arrays that limit the velocities.
    vh_strategy : str
        What happens to the velocity of a particle that leaves the bounds: ``"unmodified"``,
        ``"adjust"``, ``"invert"`` or ``"zero"``.
    center : float or array
        A factor on the first positions, which are uniform in the bounds, or else in [0, 1).
    ftol, ftol_iter : float, int
        Stop when the best cost f improves by less than ``ftol * (1 + abs(f))`` in each of
        ``ftol_iter`` iterations in a row.
    init_pos : array of shape (n_particles, dimensions), optional
        The first positions.

    Attributes
    ----------
    cost_history, mean_pbest_history, mean_neighbor_history : list of float
        For each iteration: the best cost, and the mean of the particles' and of their
        neighbourhoods' best costs.
    pos_history, velocity_history : list of ndarray
        For each iteration: the positions evaluated, and the velocities that led there.
        They are worked out when first read, from the costs that the run kept.
    """

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        topology: Any,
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
        self._equip(topology, oh_strategy, bh_strategy, vh_strategy)
