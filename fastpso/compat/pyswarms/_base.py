"""What the four optimizers share: their attributes, `reset` and `optimize`."""

import contextlib
import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._core import engine
from fastpso._inputs import checks
from fastpso._inputs.bounds import LARGEST_BOUND
from fastpso._inputs.types import Floats
from fastpso._run.exclusive import Exclusive
from fastpso._run.progress import open_bar
from fastpso.compat import _global_random
from fastpso.compat.pyswarms import _arguments, _links, _swarm
from fastpso.compat.pyswarms._evaluation import Costs
from fastpso.compat.pyswarms._paths import Paths
from fastpso.compat.pyswarms._schedules import Schedule
from fastpso.compat.pyswarms._swarm import Plan, Swarm


class SwarmOptimizer:
    """Arguments stay as attributes, which each call of ``optimize`` reads and checks anew."""

    _binary: ClassVar[bool] = False

    def __init__(
        self,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        topology: object,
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
        self.n_particles = checks.integer("n_particles", n_particles, 1, checks.MAX_SWARM_SIZE)
        self.dimensions = checks.integer("dimensions", dimensions, 1, checks.MAX_DIM)
        self.options, self.top, self.bounds = options, topology, bounds
        self.oh = SimpleNamespace(strategy={} if oh_strategy is None else oh_strategy)
        self.bh = SimpleNamespace(strategy=bh_strategy)
        self.vh = SimpleNamespace(strategy=vh_strategy)
        self.velocity_clamp, self.center, self.init_pos = velocity_clamp, center, init_pos
        self.ftol, self.ftol_iter = ftol, ftol_iter
        self.name = type(self).__module__
        self._running: tuple[engine.Run, Plan] | None = None
        self._exclusive = Exclusive()
        Schedule(self.options, self.oh.strategy)
        self._stop_rule()
        self.reset()

    @property
    def swarm_size(self) -> tuple[int, int]:
        return self.n_particles, self.dimensions

    @property
    def swarm(self) -> Swarm:
        """The positions, velocities and bests; up to date inside the objective too."""
        if self._running is not None:
            _swarm.unload(*self._running, self._swarm)
        return self._swarm

    @swarm.setter
    def swarm(self, swarm: Swarm) -> None:
        self._swarm = swarm

    @property
    def pos_history(self) -> list[NDArray[Any]]:
        return self._paths.lists()[0]

    @pos_history.setter
    def pos_history(self, entries: list[NDArray[Any]]) -> None:
        self._paths.lists()[0] = entries

    @property
    def velocity_history(self) -> list[Floats]:
        return self._paths.lists()[1]

    @velocity_history.setter
    def velocity_history(self, entries: list[Floats]) -> None:
        self._paths.lists()[1] = entries

    def __getstate__(self) -> dict[str, Any]:
        return {
            **vars(self),
            "_swarm": self.swarm,
            "_running": None,
            "_exclusive": None,
            "_last_call": None,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _exclusive=Exclusive())

    def reset(self) -> None:
        """Draw a new swarm, and empty the histories."""
        with self._exclusive:
            self._start_anew()

    def _start_anew(self) -> None:
        plan = self._plan()
        _swarm.new_run(plan, 0)  # refuses a swarm that is too large, before any of it is drawn
        position = plan.shown(self._first_positions(plan))
        unlimited = np.abs(plan.speed_limits) == LARGEST_BOUND
        low, high = np.where(unlimited, [[0], [1]], plan.speed_limits)
        velocity = np.clip(
            low + (high - low) * _global_random.uniform(*plan.shape), *plan.speed_limits
        )
        self._swarm = Swarm(position, velocity, position.copy(), self.options)
        self.cost_history: list[float] = []
        self.mean_pbest_history: list[float] = []
        self.mean_neighbor_history: list[float] = []
        self._paths = Paths()
        self._last_call: tuple[Any, dict[str, Any]] | None = None
        self._kept_links: dict[_links.Links, NDArray[Any]] = {}

    def optimize(
        self,
        objective_func: Callable[..., ArrayLike],
        iters: int,
        n_processes: int | None = None,
        verbose: bool = True,
        **kwargs: Any,
    ) -> tuple[float, NDArray[Any]]:
        """Evaluate and move the swarm `iters` times. Return the best cost and its position.

        A further call goes on from there. If its function or keyword arguments are new,
        it first evaluates the particles' best points again.

        Parameters
        ----------
        objective_func : callable
            ``objective_func(positions, **kwargs)`` maps an ``(n, D)`` array to ``n`` costs.
        n_processes : int, optional
            The number of processes, each of which gets a part of the swarm.
        verbose : bool
            Whether to show a progress bar, if tqdm is installed.
        """
        iters = checks.integer("iters", iters)
        with self._exclusive, contextlib.ExitStack() as stack:
            plan, schedule = self._plan(), Schedule(self.options, self.oh.strategy)
            stop_rule, state = self._stop_rule(), _swarm.as_state(plan, self._swarm)
            run = self._paths.start(plan, _global_random.seed())
            self._paths.write(run, state)
            costs = Costs(objective_func, kwargs, n_processes, plan)
            stack.callback(costs.close)
            bar = None
            if verbose:
                with contextlib.suppress(ImportError):
                    bar = stack.enter_context(open_bar(total=iters, desc=self.name))
            self._running = run, plan
            try:
                if iters and not costs.repeats(self._last_call):
                    self._evaluate_bests(run, plan, costs)
                self._iterate(run, plan, costs, iters, schedule, stop_rule, bar)
            except BaseException as error:
                vars(error)["partial_result"] = self._best()
                raise
            else:
                return self._best()
            finally:
                self._running = None

    def _iterate(
        self,
        run: engine.Run,
        plan: Plan,
        costs: Costs,
        iters: int,
        schedule: Schedule,
        stop_rule: tuple[float, int],
        bar: Any,
    ) -> None:
        (ftol, ftol_iter), stalls = stop_rule, 0
        varies, in_python = bool(schedule), plan.links.rule == "given"
        best = run.read("swarm.g_score").item(0)
        self._swarm.options = self.options
        self._paths.write(run, {"weights": list(schedule.starts.values())})
        if plan.links in self._kept_links and not in_python:
            self._paths.write(run, {"links.table": self._kept_links[plan.links], "links.filled": 1})
        for i in range(iters):
            self._paths.record(run, costs(run.waiting()))
            before, (best, mean_best, mean_guide) = best, run.read("costs").tolist()[0]
            if in_python:
                mean_guide = self._guide_by_triangles(run, plan)
            elif i == 0 and plan.links.fixed:
                self._kept_links[plan.links] = run.read("links.table")
            self.cost_history.append(best)
            self.mean_pbest_history.append(mean_best)
            self.mean_neighbor_history.append(mean_guide)
            if bar is not None:
                bar.set_postfix_str(f"best_cost={best:.3g}", refresh=False)
                bar.update()
            stalls = stalls + 1 if before - best < ftol * (1 + abs(before)) else 0
            if best == -math.inf or (stalls >= ftol_iter and i >= ftol_iter):
                return
            if varies:
                weights = schedule.at(i / iters)
                self._swarm.options = {**self.options, **weights}
                self._paths.write(run, {"weights": list(weights.values())})
            run.prepare()

    def _guide_by_triangles(self, run: engine.Run, plan: Plan) -> float:
        """Write the Pyramid's guides, and return the mean of their finite costs."""
        pairs = self._kept_links.get(plan.links)
        if pairs is None:
            pairs = _links.triangulate(run.read("swarm.x"))
        if plan.links.fixed:
            self._kept_links[plan.links] = pairs
        costs = run.read("swarm.p_score")[:, 0]
        guides = _links.best_informers(pairs, costs)
        self._paths.write(run, {"links.guides": guides})
        finite = costs[guides][np.isfinite(costs[guides])]
        return float((finite / len(finite)).sum()) if len(finite) else math.nan

    def _evaluate_bests(self, run: engine.Run, plan: Plan, costs: Costs) -> None:
        """Replace the costs that another function gave to the particles' best points."""
        swarm = self.swarm
        if swarm.best_cost < math.inf:
            swarm.pbest_cost = costs(run.read("swarm.p"))[:, 0]
            self._paths.write(run, _swarm.as_state(plan, swarm))
        self._last_call = costs.call

    def _best(self) -> tuple[float, NDArray[Any]]:
        swarm = self.swarm
        return swarm.best_cost, swarm.pbest_pos[np.argmin(swarm.pbest_cost)].copy()

    def _stop_rule(self) -> tuple[float, int]:
        ftol = self.ftol if self.ftol in (-math.inf, math.inf) else checks.number("ftol", self.ftol)
        return float(ftol), checks.integer("ftol_iter", self.ftol_iter, 1)

    def _plan(self) -> Plan:
        boundaries, rebounds = _arguments.BOUNDARIES, _arguments.REBOUNDS
        boundary = boundaries[checks.choice("bh_strategy", self.bh.strategy, boundaries)]
        rebound = rebounds[checks.choice("vh_strategy", self.vh.strategy, rebounds)]
        if self._binary or self.bounds is None:  # there are no walls to meet
            boundary, rebound = "slide", "go-on"
        return Plan(
            self.swarm_size,
            _arguments.limits("bounds", (0, 1) if self._binary else self.bounds, self.dimensions),
            _arguments.limits("velocity_clamp", self.velocity_clamp, self.dimensions),
            boundary,
            rebound,
            self._binary,
            _links.as_links(self.top, self.options, *self.swarm_size),
        )

    def _first_positions(self, plan: Plan) -> Floats:
        if self.init_pos is not None:
            return plan.positions("init_pos", self.init_pos)
        drawn = _global_random.uniform(*plan.shape)
        if self._binary:
            return drawn.round()
        if self.bounds is not None:
            if np.abs(plan.box).max() == LARGEST_BOUND:
                raise ValueError(
                    f"without init_pos, bounds must be finite; got {checks.show(self.bounds)}"
                )
            drawn = plan.box[0] + (plan.box[1] - plan.box[0]) * drawn
        if self.center is not None:
            drawn *= _arguments.spread("center", self.center, plan.shape)
        inside: Floats = np.clip(drawn, *plan.box)
        return inside
