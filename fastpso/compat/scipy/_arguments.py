"""SciPy's arguments, checked and put into our terms."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.compat import _global_random

_BASES = ("best1", "best2", "rand1", "rand2", "randtobest1", "currenttobest1")
_STRATEGIES = [base + crossover for base in _BASES for crossover in ("bin", "exp")]
_LEAST_POPULATION = 5


def check_ignored(strategy: object, mutation: object) -> None:
    """Refuse what SciPy would, since a wrong value here often means a misplaced argument."""
    if callable(strategy):
        checks.warn("strategy is not called, so any rule that it keeps must become a constraint")
    elif strategy not in _STRATEGIES:
        raise ValueError(
            f"strategy must be one of {', '.join(_STRATEGIES)}; got {checks.show(strategy)}"
        )
    weights = checks.floats("mutation", mutation)
    if not ((weights >= 0) & (weights < 2)).all():
        raise ValueError(f"mutation must lie in [0, 2), got {checks.show(mutation)}")


def as_seed(rng: Any, seed: Any) -> Any:
    if rng is not None and seed is not None:
        raise TypeError("seed and rng are two spellings of one argument; give only one")
    given = seed if rng is None else rng
    if given is None or given is np.random:
        return _global_random.seed()
    if isinstance(given, np.random.RandomState):
        return int(given.randint(2**63, dtype=np.uint64))
    return np.random.default_rng(given)


def population(init: Any, x0: Any, popsize: object, box: Floats) -> tuple[int, Floats | None]:
    """Return the size that SciPy's population would have, and the start points."""
    dim, starts = len(box), box.T[:0]
    if isinstance(init, str):
        kind = checks.choice("init", init, ("latinhypercube", "sobol", "halton", "random"))
        free = max(int(np.count_nonzero(np.diff(box))), 1)
        size = max(checks.integer("popsize", popsize) * free, _LEAST_POPULATION)
        size = 1 << (size - 1).bit_length() if kind == "sobol" else size
    else:
        starts = checks.floats("init", init)
        if starts.shape[1:] != (dim,) or len(starts) < _LEAST_POPULATION:
            raise ValueError(f"init must have shape (S, {dim}) with S > 4, got {starts.shape}")
        size, starts = len(starts), starts.clip(*box.T)
    if x0 is not None:
        first = checks.floats("x0", x0)
        if first.size not in (1, dim):
            raise ValueError(f"x0 must have shape ({dim},), got {first.shape}")
        starts = np.vstack([np.broadcast_to(first.ravel(), dim), starts[1:]])
    return size, starts if len(starts) else None


def as_callback(callback: Any) -> Callable[[Any], object] | None:
    """Return it as a function of an OptimizeResult."""
    if callback is None:
        return None
    try:
        parameters = set(inspect.signature(callback).parameters)
    except (TypeError, ValueError):  # refused below, or a built-in function
        parameters = set()
    if parameters == {"intermediate_result"}:
        return lambda result: callback(intermediate_result=result)
    if "convergence" in parameters and not checks.accepts(callback, 2):
        return lambda result: callback(result.x, convergence=result.convergence)
    checks.function("callback", callback, "x", "convergence")
    return lambda result: callback(result.x, result.convergence)


class Limits:
    """SciPy's constraint objects. It is false if there are none."""

    def __init__(self, given: Any, vectorized: bool) -> None:
        several = isinstance(given, Iterable) and not isinstance(given, Mapping)
        self.each, self._vectorized = list(given) if several else [given], vectorized
        for i, one in enumerate(self.each):
            if not (hasattr(one, "lb") and hasattr(one, "ub")):
                raise ValueError(
                    f"constraints[{i}] must be a NonlinearConstraint, a LinearConstraint or "
                    f"Bounds, got {checks.show(one)}"
                )

    def __len__(self) -> int:
        return len(self.each)

    def as_guards(self) -> list[SimpleNamespace]:
        guards = []
        for one in self.each:
            fields = {name: getattr(one, name) for name in ("fun", "A") if hasattr(one, name)}
            if self._vectorized and "fun" in fields:
                fields["fun"] = functools.partial(_by_columns, one.fun)
            guards.append(SimpleNamespace(lb=one.lb, ub=one.ub, keep_feasible=True, **fields))
        return guards

    def violations(self, x: Floats) -> list[Floats]:
        """Return by how much a point misses each limit of each constraint."""
        misses = []
        for one in self.each:
            values = one.fun(x.copy()) if hasattr(one, "fun") else x
            values = np.asarray(one.A @ x if hasattr(one, "A") else values, float).ravel()
            with np.errstate(invalid="ignore"):  # an infinite value at an infinite limit
                miss = np.fmax(np.fmax(np.ravel(one.lb) - values, values - np.ravel(one.ub)), 0)
            misses.append(np.where(np.isnan(values), np.inf, miss))
        return misses


def _by_columns(fun: Callable[[Floats], Any], points: Floats) -> Any:
    values = np.asanyarray(fun(points.T))
    if values.shape[-1:] != (len(points),) and len(points) > 1:
        raise ValueError(
            f"a vectorized constraint must return shape (M, {len(points)}) for points of shape "
            f"{points.T.shape}, got shape {values.shape}"
        )
    return values.reshape(-1, len(points)).T
