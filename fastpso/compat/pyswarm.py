"""The function of pyswarm 0.6 to 1.1, on fastpso's engine."""

import dis
import functools
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._inputs import checks, returns
from fastpso._inputs.bounds import as_bounds
from fastpso._inputs.types import Floats
from fastpso._parallel import workers
from fastpso._result import Result
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso.compat import _global_random
from fastpso.methods._base import Method

__all__ = ["OptimizeResult", "pso"]

# func is not called at an infeasible point. That gets a value from here up, as in pyswarm,
# but one that grows with the violation, so that the swarm is led to feasible points.
_INFEASIBLE = 1e300


class OptimizeResult(dict[str, Any]):
    """What `pso` returns: a dict whose items are attributes too, and the pair ``(x, fun)``.

    With ``particle_output`` it unpacks to ``x, fun, particles, particle_fun`` as well.

    Attributes
    ----------
    x, fun : ndarray, float
        The best point and its value. If none was feasible: the least violating one, and inf.
    success : bool
        Whether ``x`` is feasible and ``fun`` is finite.
    message : str
        What ended the run.
    nit, nfev : int
        The iterations, and the points tried.
    particles, particle_fun : ndarray
        With ``particle_output``, each particle's best point and its value.
    """

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        getattr(self, name)
        del self[name]

    def __iter__(self) -> Iterator[Any]:
        names = ["x", "fun"]
        if "particles" in self and not _unpacks_a_pair(sys._getframe().f_back):
            names += ["particles", "particle_fun"]
        return iter([self[name] for name in names])

    def __missing__(self, key: Any) -> Any:
        if not isinstance(key, int | slice):
            raise KeyError(key)
        return tuple(self)[key]

    def __repr__(self) -> str:
        items = ", ".join(f"{name}={value!r}" for name, value in self.items())
        return f"OptimizeResult({items})"


def _unpacks_a_pair(frame: FrameType | None) -> bool:
    """Say whether the caller is at ``x, f = ...``, which our first release always allowed."""
    pair = bytes([dis.opmap["UNPACK_SEQUENCE"], 2])
    return frame is not None and frame.f_code.co_code.startswith(pair, frame.f_lasti)


@dataclass(frozen=True)
class _Pyswarm(Method):
    _core = "pyswarm"

    swarm_size: int
    omega: float
    phip: float
    phig: float
    together: bool

    def __post_init__(self) -> None:
        self._check_numbers("omega", "phip", "phig")


_Pyswarm.name = "pyswarm"  # set out here, it does not register the method for users


def pso(
    func: Callable[..., Any],
    lb: ArrayLike | None = None,
    ub: ArrayLike | None = None,
    ieqcons: Sequence[Callable[..., Any]] | None = None,
    f_ieqcons: Callable[..., Any] | None = None,
    args: Sequence[Any] = (),
    kwargs: Mapping[str, Any] | None = None,
    swarmsize: int = 100,
    omega: float = 0.5,
    phip: float = 0.5,
    phig: float = 0.5,
    maxiter: int = 100,
    minstep: float = 1e-8,
    minfunc: float = 1e-8,
    debug: bool = False,
    particle_output: bool = False,
    seed: Any = None,
    patience: int = 0,
    bounds: Any = None,
    init: ArrayLike | None = None,
    intvar: Iterable[int] | None = None,
    *,
    processes: int = 1,
    pool: Any = None,
) -> OptimizeResult:
    """Minimize ``func(x, *args, **kwargs)`` between ``lb`` and ``ub``.

    Parameters
    ----------
    ieqcons, f_ieqcons : list of callables, callable
        Constraints, whose values must be >= 0. They get ``args`` and ``kwargs`` too.
        ``f_ieqcons`` returns all values at once, and overrides ``ieqcons``.
    swarmsize, maxiter : int
        The number of particles, and the most iterations.
    omega, phip, phig : float
        The inertia, and the pulls toward a particle's own best point and the swarm's.
    minstep, minfunc : float
        Stop when an iteration improves the best point, but moves it or its value no further.
    debug : bool
        Whether to print each iteration's best.
    particle_output : bool
        Whether the result has each particle's best.
    seed : int, optional
        Without one, the run follows ``np.random.seed``.
    patience : int
        Stop after this many iterations in a row without improvement; 0 for never.
    bounds : (low, high) pairs
        Overrides ``lb`` and ``ub``.
    init : array of shape (swarmsize, D)
        The first positions, which are clipped to the bounds.
    intvar : list of int
        The indices of the variables that take only whole numbers.
    processes, pool : int, object with a ``map`` method
        How many processes evaluate, or your own pool, which stays open. With either, the
        particles move all together, as in pyswarm 0.7 to 0.9.

    Examples
    --------
    >>> x, f = pso(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [-5, -5], [5, 5], seed=1)
    >>> abs(x.round(2))
    array([1., 0.])
    """
    box = as_bounds(_pairs(lb, ub) if bounds is None else bounds)
    size = checks.integer("swarmsize", swarmsize, 1, checks.MAX_SWARM_SIZE)
    count = workers.worker_count(
        checks.integer("processes", processes, -1, workers.MAX_WORKERS) or 1
    )
    if pool is not None and not callable(getattr(pool, "map", None)):
        raise TypeError(f"pool must have a map method, got {checks.show(pool)}")
    if particle_output not in (False, True, None):
        raise TypeError(
            f"particle_output must be True or False, got {checks.show(particle_output)}; "
            "give processes, and the arguments after it, by keyword"
        )
    fun = _bound("func", func, args, kwargs)
    if f_ieqcons is not None:
        named = [("f_ieqcons", f_ieqcons)]
    else:
        named = [(f"ieqcons[{i}]", g) for i, g in enumerate(_listed("ieqcons", ieqcons))]
    if constraints := [(name, _bound(name, g, args, kwargs)) for name, g in named]:
        fun = functools.partial(_guarded, fun, constraints)
    setup, task = prepare(
        Objective(fun, box, (), False, False),
        None,
        False,
        method=_Pyswarm(size, omega, phip, phig, count > 1 or pool is not None),
        seed=_as_seed(seed),
        x0=None if init is None else _clipped(init, size, box),
        max_iter=checks.integer("maxiter", maxiter),
        integrality=_mask(intvar, len(box)),
    )
    watch = _Watch(
        checks.number("minstep", minstep),
        checks.number("minfunc", minfunc),
        checks.integer("patience", patience),
        bool(debug),
    )
    own = 1 if count == 1 or pool is not None else workers.start(count, needs_gil=True, fork=True)
    driver = Driver(callback=watch, workers=own if pool is None else pool.map)
    found = driver.solve(setup, task)
    success = found.success and found.fun < _INFEASIBLE
    message = watch.reason or found.message
    if not watch.reason and found.status == "max_iter":
        message = "Maximum iterations reached"
    result = OptimizeResult(
        x=found.x,
        fun=found.fun if found.fun < _INFEASIBLE else math.inf,
        success=success,
        message=message if success else f"{message}; no feasible point has a finite value",
        nit=found.nit,
        nfev=found.nfev,
    )
    if particle_output:
        result.update(_particles(driver.run))
    return result


@dataclass
class _Watch:
    """pyswarm's stop rules, as a callback."""

    minstep: float
    minfunc: float
    patience: int
    debug: bool
    reason: str = ""
    before: Result | None = None
    stalls: int = 0

    def __call__(self, now: Result) -> bool:
        before, self.before = self.before, now
        if self.debug:
            print(f"Best after iteration {now.nit}: {now.x} {now.fun}")
        gain = (float(now.history.fun[0]) if before is None else before.fun) - now.fun
        self.stalls = 0 if gain > 0 else self.stalls + 1
        if 0 < self.patience <= self.stalls:
            self.reason = "Early stop: no improvement for patience consecutive iterations"
        elif gain > 0 and now.fun < _INFEASIBLE:
            if gain <= self.minfunc:
                self.reason = "Objective improvement below minfunc threshold"
            elif before is not None and math.dist(before.x, now.x) <= self.minstep:
                self.reason = "Step size below minstep threshold"
        return bool(self.reason)


def _pairs(lb: object, ub: object) -> Floats:
    if lb is None or ub is None:
        raise ValueError("give either bounds, or both lb and ub")
    low, high = checks.floats("lb", lb), checks.floats("ub", ub)
    if low.ndim != 1 or low.shape != high.shape:
        raise ValueError(
            f"lb and ub must each have a number per variable, got shapes {low.shape} "
            f"and {high.shape}"
        )
    return np.stack([low, high], axis=1)


def _listed(name: str, items: object) -> list[Any]:
    if items is not None and not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list, got {checks.show(items)}")
    return [] if items is None else list(items)


def _bound(name: str, fun: Any, args: object, kwargs: Mapping[str, Any] | None) -> Any:
    """Return `fun` as a function of x alone."""
    if not callable(fun):
        raise TypeError(f"{name} must be callable, got {checks.show(fun)}")
    if kwargs:
        fun = functools.partial(fun, **kwargs)
    extra = _listed("args", args)
    return functools.partial(_call, fun, extra) if extra else fun


def _call(fun: Any, args: list[Any], x: Floats) -> Any:
    return fun(x, *args)


def _guarded(fun: Any, constraints: list[tuple[str, Any]], x: Floats) -> Any:
    miss = 0.0
    for name, constraint in constraints:
        slack = constraint(x.copy())
        slacks = [slack] if isinstance(slack, float) else returns.as_numbers(slack, name, x).flat
        for value in slacks:
            if not value >= 0:
                miss -= float(value)
    return fun(x) if miss == 0 else _INFEASIBLE * (1 + math.log1p(miss))


def _as_seed(seed: Any) -> Any:
    if seed is None:
        return _global_random.seed()
    return seed if np.ndim(seed) == 0 else np.random.SeedSequence(seed)


def _clipped(init: object, size: int, box: Floats) -> Floats:
    starts = checks.floats("init", init)
    if starts.shape != (size, len(box)) or np.isnan(starts).any():
        raise ValueError(
            f"init must have shape {(size, len(box))} and no NaN, got shape {starts.shape}"
        )
    clipped: Floats = np.clip(starts, box[:, 0], box[:, 1])
    return clipped


def _mask(intvar: object, dim: int) -> NDArray[np.bool_]:
    mask = np.zeros(dim, np.bool_)
    mask[[checks.integer("intvar", j, 0, dim - 1) for j in _listed("intvar", intvar)]] = True
    return mask


def _particles(run: Run) -> dict[str, Floats]:
    points, values = run.decode(run.read("swarm.p")), run.read("swarm.p_score")[:, 0]
    return {"particles": points, "particle_fun": np.where(values < _INFEASIBLE, values, np.inf)}
