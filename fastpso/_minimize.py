"""The main entry point."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from fastpso._files.paths import Path
from fastpso._inputs.seeds import Seed
from fastpso._inputs.signature import grouped
from fastpso._parallel.workers import Workers
from fastpso._result import Result
from fastpso._run.drive import solve
from fastpso.methods._base import Method


@grouped
def minimize(
    fun: Any,
    bounds: Any = None,
    *,
    # The function
    args: Any = (),
    vectorized: bool = False,
    jit: bool = False,
    noisy: bool = False,
    # The variables
    x0: Any = None,
    scale: Any = None,
    integrality: ArrayLike | None = None,
    # Constraints
    constraints: Any = (),
    eq_tol: float = 1e-4,
    feasible_only: bool = False,
    # The search
    method: str | Method = "auto",
    seed: Seed = None,
    rng: Seed = None,
    # When to stop
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    target: float | None = None,
    tol: float | None = None,
    # Slow and failing functions
    workers: Workers = 1,
    asynchronous: bool = False,
    on_error: str = "raise",
    eval_timeout: float | None = None,
    cache: bool | None = None,
    checkpoint: Path | None = None,
    # Watching
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
    record: bool = False,
) -> Result:
    """Find the lowest value of a function.

    Parameters
    ----------
    fun : callable, problem or native function
        ``fun(x, *args)`` returns a number; NaN and +inf rank last. A native function is a
        ``scipy.LowLevelCallable``, a numba ``cfunc`` or a ctypes function with the signature
        ``double (int, double *)`` or ``double (int, double *, void *)``.
    bounds : list, dict, (D, 2) array or scipy.optimize.Bounds
        For each variable a ``(low, high)`` pair, a `Real`, an `Integer` or a `Choice`. With a dict
        of them, every point is a dict too. A problem brings its own.
    args : tuple
        Extra arguments for ``fun``.
    vectorized : bool
        Whether ``fun`` and the constraints take an ``(n, D)`` array, or a dict of arrays, and
        return ``n`` values.
    jit : bool
        Compile ``fun``, the constraints and their helpers with numba, so that no Python runs in
        the loop. ``args`` may then hold numbers, arrays and tuples, and new values there compile
        nothing. A function that is ``@numba.njit`` needs no flag.
    noisy : bool
        Whether ``fun`` scatters. The result is then the best estimate, not the luckiest draw.
    x0 : one point or several
        Start points. The result is never worse than the best of them. With one, the default
        method takes infinite limits, or no ``bounds``.
    scale : number, or one per variable
        How far off ``x0`` may be: a hint, never a limit.
    integrality : array of bool
        Which of the ``(low, high)`` pairs take only whole numbers.
    constraints : one constraint or a sequence
        Functions that return one or several values which must be <= 0, SciPy's
        ``NonlinearConstraint`` and ``LinearConstraint``, or SciPy's dicts.
    eq_tol : float
        How far from zero an equality may be and still hold.
    feasible_only : bool
        Call the constraints first, and ``fun`` only where they hold.
    method : str or Method
        A name from ``methods.names()``, or settings such as ``methods.PSO(swarm_size=50)``.
    seed, rng : int, SeedSequence or Generator
        Two spellings of the seed. Without one, ``result.seed`` repeats the run.
    max_evals, max_iter, max_time : int, int, float
        Budgets of points, iterations and seconds. With none of them, the run also stops
        when it has converged, or after 10,000 evaluations per variable.
    target : float
        Stop after the batch that reaches this value.
    tol : float
        Stop when the best value has improved by no more than this in 50 + 2 D iterations.
    workers : int, map-like callable, Executor or Dask Client
        Evaluates each batch in parallel; -1 uses every core. A count means threads for a
        compiled ``fun`` and processes for a Python one. The result does not depend on it.
    asynchronous : bool
        Give a free worker a new point at once. The result then depends on timing.
    on_error : "raise" or "skip"
        With "skip", an exception or a dead worker counts as a failed evaluation. If the first 20
        all raise, the first error comes out.
    eval_timeout : float
        Seconds after which an evaluation is ended, with the processes that it has started, and
        counts as failed. It then runs in a process, even with one worker.
    cache : bool
        Never evaluate a point twice, and stop when none is left. By default it is on if every
        variable is an `Integer`, a `Choice` or has a step.
    checkpoint : path
        A file that keeps the run. The same call goes on from it, under a larger budget too.
    callback : callable
        Gets a `Result` after each iteration. A true return or ``StopIteration`` ends the run.
    progress : bool
        Whether to show a progress bar.
    record : bool
        Keep every evaluation in ``result.evaluations``.

    Returns
    -------
    Result

    Notes
    -----
    An exception from your code, and Ctrl-C, come out unchanged, with the best point so far
    in the attribute ``partial_result``.

    Examples
    --------
    >>> result = minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 4, seed=1)
    >>> result.x.round(4)
    array([1., 1., 1., 1.])
    """
    result: Result = solve(False, **locals())
    return result
