"""The swarm as users see it between calls of `optimize`, and its way into C and back."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastpso._core import engine
from fastpso._inputs import checks
from fastpso._inputs.seeds import seed_words
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms import _arguments
from fastpso.compat.pyswarms._links import Links


@dataclass(eq=False)
class Swarm:
    """An optimizer's ``swarm``. Changes to it take effect at the next ``optimize``.

    ``best_pos`` is one point, or a point per particle where each has its own neighbours.
    """

    position: NDArray[Any]
    velocity: Floats
    pbest_pos: NDArray[Any]
    options: dict[str, Any]
    pbest_cost: Floats = field(default_factory=lambda: np.empty(0))
    current_cost: Floats = field(default_factory=lambda: np.empty(0))
    best_pos: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    best_cost: float = math.inf

    @property
    def n_particles(self) -> int:
        return len(self.position)

    @property
    def dimensions(self) -> int:
        return int(self.position.shape[1])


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

    def positions(self, name: str, value: object) -> Floats:
        points = _arguments.table(name, value, self.shape, self.box)
        if self.binary and (points % 1).any():
            raise ValueError(f"{name} must hold only 0 and 1, got {checks.show(value)}")
        return points


def new_run(plan: Plan, seed: int) -> engine.Run:
    """Return a run that ends only when Python stops stepping it, or on a cost of -inf."""
    parameters: dict[str, float | str] = {
        "swarm_size": plan.shape[0],
        "boundary": plan.boundary,
        "rebound": plan.rebound,
        "binary": plan.binary,
        **{f"links.{name}": value for name, value in plan.links._asdict().items()},
    }
    words = seed_words(seed, engine.SEED_WORDS)
    rules = StopRules(max_iter=checks.MAX_COUNT).for_core(plan.shape[1])
    return engine.Run("pyswarms", parameters, plan.box.T, None, None, words, rules, False, False)


def as_state(plan: Plan, swarm: Swarm) -> dict[str, Any]:
    """Return the swarm for a new run. Where the bounds have narrowed, it is moved inside."""
    x, v, p = (
        _arguments.table(f"swarm.{name}", getattr(swarm, name), plan.shape)
        for name in ("position", "velocity", "pbest_pos")
    )
    x = plan.positions("swarm.position", np.clip(x, *plan.box))
    costs = np.full(len(x), np.inf)
    if np.size(swarm.pbest_cost):
        costs = _arguments.table("swarm.pbest_cost", swarm.pbest_cost, costs.shape)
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


def unload(run: engine.Run, plan: Plan, swarm: Swarm) -> None:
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
