"""The function itself: a run that is reported, and stopped, by SciPy's generations."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.bounds import as_bounds
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso._run import report
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso.compat.scipy import _arguments
from fastpso.compat.scipy._evaluation import Energies
from fastpso.compat.scipy._polish import polished
from fastpso.methods._auto import Auto

# Programs compare these with SciPy's.
_CONVERGED = "Optimization terminated successfully."
_SPENT = "Maximum number of iterations has been exceeded."
_STOPPED = "callback function requested stop early"

# A run has converged after so many evaluations without a gain, in generations per variable, plus
# as many as that gain took. On a plateau it waits longer.
_PATIENCE = 6
_LEAST_PATIENCE = 12
_ON_A_PLATEAU = 10
_USUAL_POPSIZE = 15
_BUSY_ANYWAY = 8  # workers, with the batches that `auto` chooses


def differential_evolution(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    strategy: Any = "best1bin",
    maxiter: int | None = 1000,
    popsize: int = 15,
    tol: float = 0.01,
    mutation: Any = (0.5, 1),
    recombination: float = 0.7,
    rng: Any = None,
    callback: Callable[..., object] | None = None,
    disp: bool = False,
    polish: bool | Callable[..., Any] = True,
    init: str | ArrayLike = "latinhypercube",
    atol: float = 0,
    updating: str = "immediate",
    workers: int | Callable[..., Any] = 1,
    constraints: Any = (),
    x0: ArrayLike | None = None,
    *,
    integrality: ArrayLike | None = None,
    vectorized: bool = False,
    seed: Any = None,
) -> Any:
    """Minimize with the default method, behind the interface of SciPy's function of this name.

    ``strategy``, ``mutation``, ``recombination``, ``updating`` and a named ``init`` steer only
    SciPy's algorithm, and are ignored. Arguments that are not listed mean what they do in SciPy.

    Parameters
    ----------
    maxiter, popsize : int
        A *generation* is as many points as SciPy's population would have. The search tries at most
        ``maxiter + 1`` generations, and ``callback`` is called after each but the first.
    tol, atol : float
        The search has converged when the best value has long gained no more than
        ``atol + tol * abs(fun)``.
    polish : bool or callable
        True ends with L-BFGS-B, or under constraints with a search close by that keeps them.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With SciPy's fields. ``population`` holds the best points that were evaluated.

    Examples
    --------
    >>> from scipy.optimize import rosen
    >>> result = differential_evolution(rosen, [(0, 2)] * 5, rng=1)
    >>> result.x.round(4), result.success
    (array([1., 1., 1., 1., 1.]), True)
    """
    require("scipy.optimize", "stats", "differential_evolution")
    _arguments.check_ignored(strategy, mutation)
    box = as_bounds(bounds)
    size, starts = _arguments.population(init, x0, popsize, box)
    most = checks.integer("maxiter", 1000 if maxiter is None else maxiter)
    watch = _arguments.as_callback(callback)
    tolerances = checks.number("tol", tol), checks.number("atol", atol)
    with contextlib.closing(energies := Energies(func, args, vectorized, workers, size)):
        limits = _arguments.Limits(constraints, energies.vectorized)
        options = {
            "method": Auto(energies.workers if energies.workers > _BUSY_ANYWAY else None),
            "constraints": limits.as_guards(),
            "vectorized": energies.vectorized,
            "integrality": None if integrality is None else np.asarray(integrality, bool),
            "seed": _arguments.as_seed(rng, seed),
        }
        objective = Objective(energies, box, (), True, False)
        budget = min((most + 1) * size, checks.MAX_COUNT)
        run = Run(*prepare(objective, None, False, x0=starts, max_evals=budget, **options))
        search = _Search(run, energies, limits, size, *tolerances)
        try:
            message = search.finish(most, watch, bool(disp))
            found = report.result(run)
            better = polished(polish, found, run.setup, energies, func, constraints, options, disp)
        except BaseException as error:
            vars(error)["partial_result"] = search.result("interrupted", constrained=False)
            raise
        return search.result(message, **better)


class _Search:
    def __init__(
        self,
        run: Run,
        energies: Energies,
        limits: _arguments.Limits,
        size: int,
        tol: float,
        atol: float,
    ) -> None:
        self._run, self._energies, self._limits = run, energies, limits
        self._size, self._tol, self._atol = size, tol, atol
        self._nit, self._anchor, self._gained_at = 0, math.inf, 0
        free = int(np.count_nonzero(np.diff(run.setup.bounds)))
        self._patience = max(_PATIENCE * free, _LEAST_PATIENCE) * max(size, _USUAL_POPSIZE * free)

    def finish(self, most: int, callback: Callable[[Any], object] | None, disp: bool) -> str:
        """Step the run, and return what ended it."""
        run = self._run
        while self._nit < most:
            while not run.done and run.tried < (self._nit + 2) * self._size:
                run.evaluate(True)
            if run.tried < (self._nit + 2) * self._size:  # a value of -inf, or no feasible point
                return _CONVERGED
            self._nit += 1
            fun, violation = run.read("best.score")[0].tolist()
            convergence = self._convergence(fun if violation == 0 else math.inf)
            if disp:
                print(f"differential_evolution step {self._nit}: f(x)= {fun}")
            try:
                if callback and callback(self.result("in progress", convergence=convergence)):
                    return _STOPPED
            except StopIteration:
                return _STOPPED
            if convergence > 1:
                return _CONVERGED
        while not run.done and run.tried < self._size:
            run.evaluate(True)
        return _SPENT

    def _convergence(self, best: float) -> float:
        """Return how much of its patience the search has used up."""
        tried = self._run.tried
        if not self._anchor - best <= self._atol + self._tol * abs(best) or best == math.inf:
            self._anchor, self._gained_at = best, tried
        patience = self._patience * (1 if self._run.varied else _ON_A_PLATEAU)
        return (tried - self._gained_at) / (patience + self._gained_at)

    def result(self, message: str, constrained: bool = True, **fields: Any) -> Any:
        """`fields` may replace x and fun. Unless `constrained`, no constraint is called."""
        found = report.result(self._run)
        result = require("scipy.optimize", "stats", "").OptimizeResult(x=found.x, fun=found.fun)
        result.update(fields, nfev=self._energies.nfev, nit=self._nit, message=message)
        result.fun = np.float64(result.fun)
        result.success = message in (_CONVERGED, "in progress") and found.success
        result.population, result.population_energies = self._energies.population(
            result.x, result.fun
        )
        if self._limits and constrained:
            result.constr = self._limits.violations(result.x)
            result.constr_violation = result.maxcv = _largest(result.constr)
        if message != "in progress" and not found.success:
            result.message = found.message.partition(". ")[2] or found.message
            if found.constr_violation > 0 and "maxcv" in result:
                result.message = (
                    f"The solution does not satisfy the constraints, MAXCV = {result.maxcv}"
                )
        return result


def _largest(misses: list[Floats]) -> np.float64:
    return np.float64(np.concatenate(misses).max(initial=0))
