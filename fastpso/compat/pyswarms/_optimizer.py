"""What the four optimizers share: `optimize` on the engine, and attributes that follow it."""

import contextlib
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso._run.exclusive import Exclusive
from fastpso._run.progress import open_bar
from fastpso._run.run import Run
from fastpso.compat import _global_random
from fastpso.compat.pyswarms import _arguments, _links, _swarm
from fastpso.compat.pyswarms._evaluation import Costs
from fastpso.compat.pyswarms._paths import Paths
from fastpso.compat.pyswarms._schedules import RULES, Schedule
from fastpso.compat.pyswarms._swarm import Plan, Swarm
from fastpso.compat.pyswarms.backend.handlers import (
    BoundaryHandler,
    OptionsHandler,
    VelocityHandler,
)
from fastpso.compat.pyswarms.base import DiscreteSwarmOptimizer, SwarmOptimizer
from fastpso.compat.pyswarms.utils.reporter import Reporter

_LIVE = ("swarm", "pos_history", "velocity_history")
_SURELY_FITS = 10**6  # numbers in a swarm's positions


class Option:
    """An attribute that is the entry of `options` with its name, until it is set."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, optimizer: Any, _: object = None) -> Any:
        return self if optimizer is None else optimizer.options.get(self._name)


class EngineOptimizer(SwarmOptimizer):
    """Arguments stay as attributes, which each call of ``optimize`` reads and checks anew.

    It has no ``__init__``, since subclasses of the four often call that of the base directly.
    """

    _swarm: Swarm
    _running: tuple[Run, Plan] | None = None
    _last_call: tuple[Any, dict[str, Any]] | None = None
    _left_cost = math.inf  # what the engine last put in `swarm.best_cost`
    _kept_links: dict[_links.Links, NDArray[Any]]
    _exclusive: Exclusive
    _paths: Paths
    rep: Reporter

    def __new__(cls, *_: Any, **__: Any) -> Any:
        self = super().__new__(cls)
        self._exclusive, self._paths, self._kept_links = Exclusive(), Paths(), {}
        self.rep = Reporter()
        return self

    def _equip(self, topology: Any, oh: dict[str, str] | None, bh: str, vh: str) -> None:
        self.top, self.name = topology, type(self).__module__
        self.oh = OptionsHandler({} if oh is None else oh)
        self.bh, self.vh = BoundaryHandler(bh), VelocityHandler(vh)
        # Otherwise the rest may come later, or serve only a subclass's own `optimize`.
        if self.options != {} and self.name.startswith(_arguments.HOMES):
            Schedule(self.options, self.oh.strategy)
            self._stop_rule()
            self._plan()

    @property
    def swarm(self) -> Swarm:
        """The positions, velocities and bests; up to date inside the objective too."""
        if self._running is not None:
            _swarm.unload(*self._running, self._swarm)
            self._left_cost = self._swarm.best_cost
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

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """Has `vars` show the properties above, which pyswarms has as plain attributes."""
        own = super().__dict__
        own.update({name: getattr(self, name) for name in _LIVE if hasattr(self, name)})
        return own

    def __getstate__(self) -> dict[str, Any]:
        dropped = (*_LIVE, "_running", "_exclusive", "_last_call")
        return {name: value for name, value in vars(self).items() if name not in dropped}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"rep": Reporter(), **state, "_exclusive": Exclusive()})
        if "swarm_size" not in state:  # from the first release
            self.swarm_size = self.n_particles, self.dimensions
            self._left_cost = self._swarm.best_cost
            self.oh = OptionsHandler(self.oh.strategy)
            self.bh, self.vh = BoundaryHandler(self.bh.strategy), VelocityHandler(self.vh.strategy)
            for costs in self.cost_history, self.mean_pbest_history, self.mean_neighbor_history:
                costs[:] = np.array(costs)

    def reset(self) -> None:
        """Draw a new swarm, and empty the histories."""
        with self._exclusive:
            shape = self.n_particles, self.dimensions
            if math.prod(shape) > _SURELY_FITS:  # the engine refuses it before any of it is drawn
                _swarm.new_run(Plan.without_limits(shape, _links.Links("everyone")), 0)
            super().reset()
            self._last_call, self._left_cost, self._kept_links = None, math.inf, {}

    def _forget_paths(self) -> None:
        self._paths = Paths()

    def optimize(
        self,
        objective_func: Callable[..., ArrayLike],
        iters: int,
        n_processes: int | None = None,
        verbose: bool = True,
        **kwargs: Any,
    ) -> tuple[float, NDArray[Any]]:
        """Evaluate and move the swarm `iters` times. Return the best cost and its position.

        A further call goes on from there. If its function or keyword arguments are new, or
        ``swarm.best_cost`` was changed, it first evaluates the particles' best points again.

        Parameters
        ----------
        objective_func : callable
            ``objective_func(positions, **kwargs)`` maps an ``(n, D)`` array to ``n`` costs.
        n_processes : int, optional
            The number of processes, each of which gets a part of the swarm.
        verbose : bool
            Whether to show a progress bar, if tqdm is installed, and the result.
        """
        iters = checks.integer("iters", iters)
        with self._exclusive, contextlib.ExitStack() as stack:
            schedule, plan = Schedule(self.options, self.oh.strategy), self._plan()
            stop_rule = self._stop_rule()
            costs = Costs(objective_func, kwargs, n_processes, plan.binary)
            stack.callback(costs.close)
            # A subclass's own `_populate_history` fills the histories itself.
            paths = Paths(keeps=False) if self._is_watched() else self._paths
            run = paths.start(plan, _global_random.seed())
            self._load(run, plan, paths)
            stack.callback(setattr, self, "_running", None)
            bar = None
            if verbose:
                with contextlib.suppress(ImportError):
                    bar = stack.enter_context(open_bar(total=iters, desc=self.name))
            try:
                if iters:
                    self._renew_bests(run, plan, paths, costs)
                self._iterate(run, plan, paths, costs, iters, schedule, stop_rule, bar)
            except BaseException as error:
                vars(error)["partial_result"] = self._best()
                raise
            cost, pos = self._best()
        if verbose:
            print(f"Optimization finished | best cost: {cost}, best pos: {pos}", file=sys.stderr)
        return cost, pos

    def _iterate(
        self,
        run: Run,
        plan: Plan,
        paths: Paths,
        costs: Costs,
        iters: int,
        schedule: Schedule,
        stop_rule: tuple[float, int],
        bar: Any,
    ) -> None:
        (ftol, ftol_iter), stalls, watched = stop_rule, 0, self._is_watched()
        varies, in_python = bool(schedule) or watched, plan.links.rule == "given"
        best = run.read("swarm.g_score").item(0)
        self._swarm.options = self.options
        paths.write(run, {"weights": list(schedule.starts.values())})
        if plan.links in self._kept_links and not in_python:
            paths.write(run, {"links.table": self._kept_links[plan.links], "links.filled": 1})
        for i in range(iters):
            paths.record(run, costs(run.waiting()))
            summary = run.read("costs")[0]
            before, best = best, summary.item(0)
            if in_python:
                summary[2] = self._guide_by_pairs(run, plan, paths)
            elif i == 0 and plan.links.fixed:
                self._kept_links[plan.links] = run.read("links.table")
            if watched:
                self._show_to_subclass(run, plan, paths, summary)
                self._renew_bests(run, plan, paths, costs)
                schedule = Schedule(self.options, self.oh.strategy)
                ftol, ftol_iter = self._stop_rule()
            else:
                self.cost_history.append(summary[0])
                self.mean_pbest_history.append(summary[1])
                self.mean_neighbor_history.append(summary[2])
            if bar is not None:
                bar.set_postfix_str(f"best_cost={best:.3g}", refresh=False)
                bar.update()
            stalls = stalls + 1 if abs(before - best) < ftol * (1 + abs(before)) else 0
            if best == -math.inf or (stalls >= ftol_iter and i >= ftol_iter):
                return
            if varies:
                weights = schedule.at(i / iters)
                self._swarm.options = {**self.options, **weights}
                paths.write(run, {"weights": list(weights.values())})
            run.prepare()

    def _is_watched(self) -> bool:
        method = getattr(self._populate_history, "__func__", None)
        return method is not SwarmOptimizer._populate_history

    def _show_to_subclass(self, run: Run, plan: Plan, paths: Paths, summary: Floats) -> None:
        """Call its `_populate_history`, and go on from the swarm as that leaves it."""
        swarm, (best, mean_best, mean_guide) = self.swarm, summary
        self._running = None
        entry = self.ToHistory(best, mean_best, mean_guide, swarm.position, swarm.velocity)
        self._populate_history(entry)
        self._load(run, plan, paths)

    def _load(self, run: Run, plan: Plan, paths: Paths) -> None:
        changed = self._swarm.best_cost != self._left_cost
        paths.write(run, _swarm.as_state(plan, self._swarm, changed))
        if changed:
            self._last_call = None
        self._running = run, plan

    def _guide_by_pairs(self, run: Run, plan: Plan, paths: Paths) -> float:
        """Write the guides of a Pyramid or of `neighbor_idx`. Return their mean finite cost."""
        pairs = self._kept_links.get(plan.links)
        if plan.links.fixed and self.top.neighbor_idx is not None:
            pairs = _links.as_pairs(self.top.neighbor_idx, plan.shape[0])
        elif pairs is None:
            pairs = _links.triangulate(run.read("swarm.x"))
            if plan.links.fixed:
                self._kept_links[plan.links] = pairs
        costs = run.read("swarm.p_score")[:, 0]
        guides = _links.best_informers(pairs, costs)
        paths.write(run, {"links.guides": guides})
        finite = costs[guides][np.isfinite(costs[guides])]
        return float((finite / len(finite)).sum()) if len(finite) else math.nan

    def _renew_bests(self, run: Run, plan: Plan, paths: Paths, costs: Costs) -> None:
        """Evaluate the particles' best points again, unless their costs are known to hold."""
        if not costs.repeats(self._last_call) and (swarm := self.swarm).best_cost < math.inf:
            swarm.pbest_cost = costs(run.read("swarm.p"))[:, 0]
            paths.write(run, _swarm.as_state(plan, swarm))
        self._last_call = costs.call

    def _best(self) -> tuple[float, NDArray[Any]]:
        swarm = self.swarm
        best = np.argmin(swarm.pbest_cost)
        return swarm.pbest_cost[best], swarm.pbest_pos[best].copy()

    def _stop_rule(self) -> tuple[float, int]:
        ftol = self.ftol if self.ftol in (-math.inf, math.inf) else checks.number("ftol", self.ftol)
        return float(ftol), checks.integer("ftol_iter", self.ftol_iter, 1)

    def _link_options(self) -> dict[str, Any]:
        names = [name for name in ("k", "p") if isinstance(getattr(type(self), name, None), Option)]
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        return {**self.options, **given} if given else self.options

    def _plan(self) -> Plan:
        binary, shape = (
            isinstance(self, DiscreteSwarmOptimizer),
            (self.n_particles, self.dimensions),
        )
        _arguments.refuse_overrides("optimizer", self, ("_compute_position", "_sigmoid"))
        boundaries, rebounds = _arguments.BOUNDARIES, _arguments.REBOUNDS
        for handler, names in (self.bh, boundaries), (self.vh, rebounds), (self.oh, RULES):
            _arguments.refuse_overrides("handler", handler, ("__call__", *names))
        boundary = boundaries[checks.choice("bh_strategy", self.bh.strategy, boundaries)]
        rebound = rebounds[checks.choice("vh_strategy", self.vh.strategy, rebounds)]
        if binary or self.bounds is None:  # there are no walls to meet
            boundary, rebound = "slide", "go-on"
        return Plan(
            shape,
            _arguments.limits("bounds", (0, 1) if binary else self.bounds, self.dimensions),
            _arguments.limits("velocity_clamp", self.velocity_clamp, self.dimensions),
            boundary,
            rebound,
            binary,
            _links.as_links(self.top, self._link_options(), *shape),
        )
