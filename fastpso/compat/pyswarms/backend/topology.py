"""Who informs whom. Each particle also knows its own best point.

The ``compute_*`` methods are for a loop of your own.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso.compat import _global_random
from fastpso.compat.pyswarms import _links
from fastpso.compat.pyswarms._aliases import stand_for
from fastpso.compat.pyswarms._swarm import Plan, Swarm, new_run
from fastpso.compat.pyswarms.backend import operators
from fastpso.compat.pyswarms.backend.handlers import BoundaryHandler, VelocityHandler
from fastpso.compat.pyswarms.utils.reporter import Reporter

__all__ = ["Pyramid", "Random", "Ring", "Star", "Topology", "VonNeumann"]

_Best = tuple[NDArray[Any], float]


@dataclass(unsafe_hash=True, init=False)
class Topology:
    """Base of the topologies. If ``static``, the first iteration's neighbours stay.

    ``neighbor_idx`` lists each particle's neighbours, once ``compute_gbest`` or you have set it.
    """

    static: bool | None = False
    rep = Reporter()

    def __init__(self, static: bool | None = False, **_: Any) -> None:
        self.static = static
        self.neighbor_idx: Any = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"neighbor_idx": None, **state})

    def compute_velocity(
        self, swarm: Swarm, clamp: Any = None, vh: Any = None, bounds: Any = None
    ) -> Any:
        """Return the next velocities."""
        return operators.compute_velocity(swarm, clamp, vh or VelocityHandler("unmodified"), bounds)

    def compute_position(self, swarm: Swarm, bounds: Any = None, bh: Any = None) -> Any:
        """Return the next positions."""
        return operators.compute_position(swarm, bounds, bh or BoundaryHandler("periodic"))

    def _guides(self, swarm: Swarm, shape: str, **options: Any) -> _Best:
        links = _links.of_shape(shape, bool(self.static), options, *swarm.position.shape)
        if self.neighbor_idx is None or not links.fixed:
            self.neighbor_idx = _neighbours(links, swarm.position)
        pairs = _links.as_pairs(self.neighbor_idx, len(swarm.position))
        guides = _links.best_informers(pairs, swarm.pbest_cost)
        return swarm.pbest_pos[guides], np.fmin.reduce(swarm.pbest_cost)


def _neighbours(links: _links.Links, points: NDArray[Any]) -> Any:
    """Return for each particle its own index, then those of its neighbours."""
    size = len(points)
    if links.rule == "everyone":
        return (np.arange(size) + np.arange(size)[:, np.newaxis]) % size
    if links.rule == "given":
        pairs = _links.triangulate(points)
    else:
        seed = _global_random.seed() if links.rule == "mutual" else 0
        run = new_run(Plan.without_limits((size, points.shape[1]), links), seed)
        run.write({"swarm.x": points})
        run.record(np.zeros((size, 1)), None)
        table = run.read("links.table").reshape(size, links.k)
        if links.rule == "nearest":
            return np.column_stack([np.arange(size), table])
        pairs = _links.as_pairs(table, size)
        pairs = np.hstack([pairs, pairs[::-1]])
    return [np.r_[i, np.setdiff1d(pairs[1, pairs[0] == i], i)] for i in range(size)]


class Star(Topology):
    """All particles inform each other."""

    def compute_gbest(self, swarm: Swarm, **_: Any) -> _Best:
        """Return the best point so far, and its cost."""
        if self.neighbor_idx is None:
            size = len(swarm.position)
            self.neighbor_idx = np.broadcast_to(np.arange(size), (size, size))
        best = np.argsort(swarm.pbest_cost, kind="stable")[0]  # NaN comes last
        if swarm.pbest_cost[best] < swarm.best_cost:
            return swarm.pbest_pos[best], swarm.pbest_cost[best]
        return swarm.best_pos, swarm.best_cost


class Ring(Topology):
    """The ``options["k"]`` nearest particles, its own self included, by the ``"p"``-norm."""

    def compute_gbest(self, swarm: Swarm, p: float, k: int, **_: Any) -> _Best:
        """Return the point that each particle follows, and the best cost of all."""
        return self._guides(swarm, "Ring", p=p, k=k)


class VonNeumann(Ring):
    """A static `Ring`, whose k is the number of grid cells within ``options["r"]`` steps."""

    def compute_gbest(self, swarm: Swarm, p: float, r: int, **_: Any) -> _Best:  # type: ignore[override]
        """Return what a `Ring` does."""
        return self._guides(swarm, "VonNeumann", p=p, r=r)

    @staticmethod
    def delannoy(d: int, r: int) -> int:
        """Return the number of cells within `r` steps on a grid of `d` dimensions."""
        return _links.cells_within(r, d)


class Pyramid(Topology):
    """The neighbours in the Delaunay triangulation of the positions. It needs SciPy."""

    def compute_gbest(self, swarm: Swarm, **_: Any) -> _Best:
        """Return what a `Ring` does."""
        return self._guides(swarm, "Pyramid")


class Random(Topology):
    """Each particle links to ``options["k"]`` others, both ways, in one connected graph."""

    def compute_gbest(self, swarm: Swarm, k: int, **_: Any) -> _Best:
        """Return what a `Ring` does."""
        return self._guides(swarm, "Random", k=k)


stand_for(__name__, "base", "pyramid", "random", "ring", "star", "von_neumann")
