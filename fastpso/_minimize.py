"""The main entry point."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from fastpso._files.checkpoint import Path
from fastpso._inputs.seeds import Seed
from fastpso._optimizer import Optimizer
from fastpso._result import Result
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.workers import Workers
from fastpso.methods._base import Method


def minimize(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | Method = "auto",
    args: Any = (),
    x0: ArrayLike | None = None,
    seed: Seed = None,
    rng: Seed = None,
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    target: float | None = None,
    tol: float | None = None,
    vectorized: bool = False,
    constraints: Any = (),
    eq_tol: float = 1e-4,
    integrality: ArrayLike | None = None,
    workers: Workers = 1,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
    checkpoint: Path | None = None,
) -> Result:
    """Find the lowest value of a function inside a box.

    Parameters
    ----------
    fun : callable, problem or native function
        ``fun(x, *args)`` returns a number; NaN and +inf rank last. A native function is a
        ``scipy.LowLevelCallable``, a numba ``cfunc`` or a ctypes function with the signature
        ``double (int, double *)`` or ``double (int, double *, void *)``. Native functions and
        built-in problems run without Python and without the GIL.
    bounds : (low, high) pairs, a (D, 2) array or scipy.optimize.Bounds
        Finite limits; ``low == high`` fixes a variable. A problem brings its own.
    method : str or Method
        A name from ``methods.names()``, or settings such as ``methods.PSO(swarm_size=50)``.
    args : tuple
        Extra arguments for a Python ``fun``.
    x0 : array of shape (D,) or (n, D)
        Start points inside the bounds. The result is never worse than the best of them.
    seed, rng : int, SeedSequence or Generator
        Two spellings of the seed. Without one, ``result.seed`` repeats the run.
    max_evals, max_iter, max_time : int, int, float
        Budgets of points, iterations and seconds. With none of them, the run also stops
        when it has converged, or after 10,000 evaluations per variable.
    target : float
        Stop after the batch that reaches this value.
    tol : float
        Stop when the best value has improved by no more than this in 50 + 2 D iterations.
    vectorized : bool
        Whether ``fun`` and the constraints take an ``(n, D)`` array and return ``n`` values.
    constraints : one constraint or a sequence
        Callables that return one or several values which must be <= 0, SciPy's
        ``NonlinearConstraint`` and ``LinearConstraint``, or SciPy's dicts.
    eq_tol : float
        How far from zero an equality may be and still hold.
    integrality : array of bool
        Which variables take only whole numbers.
    workers : int, map-like callable or Executor
        Evaluates each batch in parallel; -1 uses every core. A count means threads for a
        native ``fun`` and processes for a Python one. The result does not depend on it.
    callback : callable
        Gets a `Result` after each iteration. A true return or ``StopIteration`` ends the run.
    progress : bool
        Whether to show a progress bar.
    checkpoint : path
        A file that keeps the run's state. If it already holds this run, the run resumes.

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
    objective = Objective(fun, bounds, args, vectorized, several_objectives=False)
    optimizer = Optimizer(
        objective.bounds,
        method=method,
        seed=seed,
        rng=rng,
        x0=x0,
        max_evals=max_evals,
        max_iter=max_iter,
        max_time=max_time,
        target=target,
        tol=tol,
        constraints=constraints,
        eq_tol=eq_tol,
        vectorized=vectorized,
        integrality=integrality,
    )
    return Driver(
        optimizer,
        objective,
        workers=workers,
        callback=callback,
        progress=progress,
        checkpoint=checkpoint,
    ).run()
