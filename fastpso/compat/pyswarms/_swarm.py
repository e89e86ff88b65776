"""The swarm as users see it between calls of `optimize`, and its way into C and back."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso.compat.pyswarms import _arguments
from fastpso.compat.pyswarms._links import Links
from fastpso.methods._base import Method


@dataclass(eq=False)
class Swarm:
    """An optimizer's ``swarm``. Changes to it take effect at the next ``optimize``.

    ``best_pos`` is one point, or a point per particle where each has its own neighbours.
    """

    position: NDArray[Any]
    velocity: Floats
    n_particles: int = 0  # by default, as `position` says
    dimensions: int = 0
    options: dict[str, Any] = field(default_factory=dict)
    pbest_pos: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    best_pos: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    pbest_cost: Floats = field(default_factory=lambda: np.empty(0))
    best_cost: float = math.inf
    current_cost: Floats = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if np.ndim(self.position) != 2:
            raise ValueError(
                f"position must have a row per particle, got {checks.show(self.position)}"
            )
        size, dim = np.shape(self.position)
        self.n_particles, self.dimensions = self.n_particles or size, self.dimensions or dim
        if not np.size(self.pbest_pos):
            self.pbest_pos = self.position

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


class Plan(NamedTuple):
    """How a swarm moves, checked."""

    shape: tuple[int, int]
    box: Floats  # the lower row, then the upper
    speed_limits: Floats  # the same
    boundary: str
    rebound: str
    binary: bool
    links: Links

    def shown(self, points: Floats) -> NDArray[Any]:
        return points.astype(np.int64) if self.binary else points

    @classmethod
    def without_limits(cls, shape: tuple[int, int], links: Links) -> "Plan":
        free = _arguments.limits("", None, shape[1])
        return cls(shape, free, free, "slide", "go-on", False, links)


@dataclass(frozen=True)
class _Pyswarms(Method):
    _core = "pyswarms"

    plan: Plan

    def _parameters(self, dim: int) -> dict[str, float | str]:
        return {
            "swarm_size": self.plan.shape[0],
            "boundary": self.plan.boundary,
            "rebound": self.plan.rebound,
            "binary": self.plan.binary,
            **{f"links.{name}": value for name, value in self.plan.links._asdict().items()},
        }


_Pyswarms.name = "pyswarms"  # set out here, it does not register the method for users


def new_run(plan: Plan, seed: int) -> Run:
    """Return a run that ends only when Python stops stepping it, or on a cost of -inf."""
    space, method = Space(plan.box.T), _Pyswarms(plan)
    return Run(*prepare(None, space, False, method=method, seed=seed, max_iter=checks.MAX_COUNT))


def as_state(plan: Plan, swarm: Swarm, new_best: bool = False) -> dict[str, Any]:
    """Return the swarm for a run. Where the bounds have narrowed, it is moved inside.

    A `new_best`, which the user has put in, replaces the worst of the particles' best points.
    """
    x, v, p = (
        _arguments.table(f"swarm.{name}", getattr(swarm, name), plan.shape)
        for name in ("position", "velocity", "pbest_pos")
    )
    x = _arguments.table("swarm.position", np.clip(x, *plan.box), plan.shape, plan.box)
    if plan.binary:
        _arguments.bits("swarm.position", x)
    costs = np.full(len(x), np.inf)
    if np.size(swarm.pbest_cost):
        costs = _arguments.table("swarm.pbest_cost", swarm.pbest_cost, costs.shape)
    if new_best and swarm.best_cost < costs.min() and np.shape(swarm.best_pos) == p.shape[1:]:
        worst = np.argmax(costs)
        p[worst], costs[worst] = swarm.best_pos, swarm.best_cost
    known = (costs < np.inf) & (np.clip(p, *plan.box) == p).all(axis=1)
    p[~known], costs[~known] = x[~known], np.inf
    scores = np.stack([costs, np.where(known, 0, np.inf)], axis=1)
    best = np.argmin(costs)
    return {
        "iteration": 1,  # iteration 0 would replace the bests, even by worse points
        "speed_limits": plan.speed_limits,
        "swarm.x": x,
        "swarm.v": v,
        "swarm.p": p,
        "swarm.p_score": scores,
        "swarm.g": p[best],
        "swarm.g_score": scores[best],
    }


def unload(run: Run, plan: Plan, swarm: Swarm) -> None:
    swarm.position, swarm.velocity = plan.shown(run.read("swarm.x")), run.read("swarm.v")
    swarm.pbest_pos = plan.shown(run.read("swarm.p"))
    swarm.pbest_cost = run.read("swarm.p_score")[:, 0].copy()
    swarm.best_cost = swarm.pbest_cost.min()
    if not run.nfev:
        return
    swarm.current_cost = run.read("swarm.score")[:, 0].copy()
    if plan.links.rule == "everyone":
        swarm.best_pos = plan.shown(run.read("swarm.g")[0])
    else:
        swarm.best_pos = swarm.pbest_pos[run.read("links.guides")[:, 0]]
