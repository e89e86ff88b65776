"""Where a run's time goes, and what would help."""

import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fastpso._inputs.seeds import Seed, as_seed
from fastpso._inputs.stop import StopRules
from fastpso._parallel.pool import usable_cores
from fastpso._run import report
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso._run.task import Task
from fastpso.batch._table import Table
from fastpso.methods._base import Method, as_method
from fastpso.reference import _minimize as twins

# Handing out a batch costs about this many seconds, on threads and to processes.
_HANDOUT = {"native": 1e-4, "Python": 1e-3}
# Below this many seconds, a call of Python is mostly the interpreter's and NumPy's overhead.
_SHORT_CALL = 1e-4
_SAMPLE_NUMBERS = 50_000  # few enough to stay in the cache, as a swarm does


@dataclass(frozen=True, repr=False)
class Profile:
    """The seconds that a run spent. It prints as a table, with the advice below.

    Attributes
    ----------
    method : str
    nfev : int
        The evaluations that all the times are for.
    engine, objective : float
        The time in fastpso, and in the objective.
    twin_engine, twin_objective : float or None
        The same for the method's NumPy version, if it has one.
    advice : str
        What would make the run faster, by these figures.
    jit_total, jit_compile : float or None
        The run's time with ``jit=True``, and the time to compile, if that was tried and worked.
    jit_refusal : str or None
        Why it did not work.
    """

    method: str
    nfev: int
    engine: float
    objective: float
    twin_engine: float | None
    twin_objective: float | None
    advice: str
    jit_total: float | None = None
    jit_compile: float | None = None
    jit_refusal: str | None = None

    @property
    def total(self) -> float:
        return self.engine + self.objective

    @property
    def speedup(self) -> float | None:
        """The NumPy version's total time over fastpso's."""
        if self.twin_engine is None or self.twin_objective is None:
            return None
        return (self.twin_engine + self.twin_objective) / self.total

    @property
    def jit_gain(self) -> float | None:
        """The total time over that with ``jit=True``."""
        return self.total / self.jit_total if self.jit_total else None

    def __repr__(self) -> str:
        times = [("fastpso", self.engine, self.objective)]
        verdict = "There is no NumPy version of this run."
        if self.twin_engine is not None and self.twin_objective is not None:
            times.append(("NumPy version", self.twin_engine, self.twin_objective))
            verdict = f"The NumPy version takes {self.speedup:.3g} times as long."
        if self.jit_gain is not None:
            verdict += (
                f"\nWith jit=True it is {self.jit_gain:.3g} times as fast, "
                f"after {self.jit_compile:.2g} s to compile."
            )
        verdict += f"\n{self.jit_refusal}" if self.jit_refusal else ""
        rows = [
            (name, *(1e6 * t / self.nfev for t in (a, b, a + b)), round(100 * b / (a + b)))
            for name, a, b in times
        ]
        table = Table(["", "engine", "objective", "total", "% in objective"], rows)
        title = f"{self.method}, {self.nfev:,} evaluations; microseconds per evaluation:"
        return f"{title}\n{table}\n{verdict}\n{self.advice}"


def profile(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | Method = "pso",
    args: Any = (),
    vectorized: bool = False,
    jit: bool = False,
    seed: Seed = 0,
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    target: float | None = None,
    tol: float | None = None,
) -> Profile:
    """Time a short run: how much is the engine, and how much your objective.

    The method's NumPy version then makes as many evaluations, and a Python function is tried with
    ``jit=True``. The arguments are those of `minimize`. Without a budget, the run ends after 20,000
    evaluations or 2 seconds.
    One call of ``fun`` comes first and is not timed, in case it compiles or loads something.

    Examples
    --------
    >>> report = profile(lambda x: (x**2).sum(), [(-5, 5)] * 10, max_evals=2000)
    >>> report.nfev
    2000
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=False, jit=jit)
    method = as_method(method)
    if StopRules(max_evals, max_iter, max_time) == StopRules():
        max_evals, max_time = 20_000, 2.0
    options: dict[str, Any] = {"method": method, "seed": as_seed(seed)}
    rules = asdict(StopRules(max_evals, max_iter, max_time, target, tol))
    _solve(objective, options | {"max_evals": 1})
    in_python = not objective.native and Task.unconstrained(objective).calls_python
    timer = _time_python if in_python else _time_native
    nfev, nit, engine, inside = timer(objective, options | rules)
    has_twin = twins.has_twin(method) and not objective.space.declared
    twin = _time_twin(objective, options, nfev) if has_twin else (None, None)
    tries = in_python and not (objective.vectorized or objective.space.named)
    compiled = _try_jit(objective, options, nfev) if tries else {}
    kind = "Python" if in_python else "native"
    words = advice(kind, objective.vectorized, nfev, nit + 1, engine, inside, usable_cores())
    return Profile(method.name, nfev, engine, inside, twin[0], twin[1], words, **compiled)


def _solve(objective: Objective, options: dict[str, Any]) -> Any:
    return Driver().solve(*prepare(objective, None, False, **options))


def _try_jit(objective: Objective, options: dict[str, Any], nfev: int) -> dict[str, Any]:
    compiled = Objective(objective.fun, objective.space, objective.args, False, False, jit=True)
    try:
        started = time.perf_counter()
        compiled.for_core()
        seconds = time.perf_counter() - started
        result = _solve(compiled, options | {"max_evals": nfev})
    except Exception as error:  # the function works without it, so the report must come
        return {"jit_refusal": str(error).partition("\nChange that")[0]}
    return {"jit_total": result.elapsed * nfev / result.nfev, "jit_compile": seconds}


def _timed(fun: Callable[..., Any], args: tuple[Any, ...] = ()) -> tuple[Any, list[float]]:
    """Return a wrapper, and a list that keeps its seconds and its count of calls."""
    totals, clock = [0.0, 0], time.perf_counter

    def timed(x: Any) -> Any:
        started = clock()
        value = fun(x, *args)
        totals[0] += clock() - started
        totals[1] += 1
        return value

    return timed, totals


def _cost_of_timing() -> float:
    """Return the seconds that `_timed` adds to a call outside of what it measures."""
    costs = []
    for _ in range(5):
        timed, totals = _timed(id)
        started = time.perf_counter()
        list(map(timed, range(500)))
        costs.append((time.perf_counter() - started - totals[0]) / 500)
    return min(costs)


def _time_python(objective: Objective, options: dict[str, Any]) -> tuple[int, int, float, float]:
    timed, totals = _timed(objective.fun, objective.args)
    result = _solve(Objective(timed, objective.space, (), objective.vectorized, False), options)
    engine = result.elapsed - totals[0] - totals[1] * _cost_of_timing()
    return result.nfev, result.nit, max(engine, 0.0), totals[0]


def _time_native(objective: Objective, options: dict[str, Any]) -> tuple[int, int, float, float]:
    """Step the run from Python to time its parts, since the C loop does not."""
    run, sample = Run(*prepare(objective, None, False, **options)), list[Any]()
    evaluate, totals = _timed(lambda points: run.task.values(points, run.noise_key, run.nfev))
    while run.ready():
        points = run.waiting(run.task.core.grain)
        run.record(evaluate(points), None)
        if totals[1] % 16 == 1 and len(sample) < 1000:
            sample.append(points[: max(_SAMPLE_NUMBERS // points.shape[1], 1)].copy())
    result = report.result(run)
    engine, inside = result.elapsed - totals[0], totals[0]
    if inside < 5 * engine:
        # The steps from Python would distort this, so time a true run, and the points apart.
        again = options | {"max_evals": result.nfev} if options["max_time"] else options
        reruns = [_solve(objective, again) for _ in range(3)]
        total = min(rerun.elapsed / rerun.nfev for rerun in reruns) * result.nfev
        points = np.concatenate(sample)
        points = points[:: points.size // _SAMPLE_NUMBERS + 1].copy()
        inside = min(total, result.nfev * min(_per_point(run.task, points) for _ in range(5)))
        engine = total - inside
    return result.nfev, result.nit, engine, inside


def _per_point(task: Task, points: Any) -> float:
    started = time.perf_counter()
    task.values(points)
    return (time.perf_counter() - started) / len(points)


def _time_twin(objective: Objective, options: dict[str, Any], nfev: int) -> tuple[float, float]:
    timed, totals = _timed(twins.in_numpy(objective, options["seed"]))
    result = twins.minimize(timed, objective.bounds, vectorized=True, max_evals=nfev, **options)
    scale = nfev / result.nfev
    return scale * (result.elapsed - totals[0]), scale * totals[0]


def advice(
    kind: str, vectorized: bool, nfev: int, batches: int, engine: float, inside: float, cores: int
) -> str:
    """Return a line on what would help, with the gain that the figures allow."""
    total = engine + inside
    if inside <= engine:
        return (
            f"The engine takes {engine / total:.0%} of the time, so a faster objective would gain "
            f"at most {total / engine:.2g}x. For many runs, run_batch uses every core."
        )
    opening = f"The objective takes {inside / total:.0%} of the time"
    workers = min(cores, max(nfev // batches, 1))
    gain = total / (engine + inside / workers + batches * _HANDOUT[kind])
    per_call = inside / (batches if vectorized else nfev)
    if kind == "Python" and (per_call < _SHORT_CALL or gain < 1.3):
        remedy = (
            "compile it as a function of one point (jit=True)"
            if vectorized
            else "vectorize it (vectorized=True) or compile it (jit=True)"
        )
        more = "; or use workers on more cores" * (cores == 1 and per_call > _HANDOUT[kind])
        return f"{opening}, at {1e6 * per_call:,.1f} microseconds a call: {remedy}{more}."
    if gain >= 1.3:
        return f"{opening}: use more workers; workers={workers} could gain up to {gain:.2g}x."
    return f"{opening}, and workers would gain little here. For many runs, use run_batch."
