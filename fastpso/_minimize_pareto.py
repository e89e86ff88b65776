"""The entry point for several objectives."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from fastpso._files.checkpoint import Path
from fastpso._inputs.seeds import Seed
from fastpso._pareto_optimizer import ParetoOptimizer, ParetoResult
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.workers import Workers
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE


def minimize_pareto(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | Method = "auto",
    archive_size: int = DEFAULT_ARCHIVE_SIZE,
    args: Any = (),
    x0: ArrayLike | None = None,
    seed: Seed = None,
    rng: Seed = None,
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    vectorized: bool = False,
    constraints: Any = (),
    eq_tol: float = 1e-4,
    integrality: ArrayLike | None = None,
    workers: Workers = 1,
    callback: Callable[[ParetoResult], object] | None = None,
    progress: bool = False,
    checkpoint: Path | None = None,
) -> ParetoResult:
    """Find the best trade-offs between several objectives inside a box.

    Arguments that are not listed here mean what they do for `minimize`.

    Parameters
    ----------
    fun : callable or problem
        ``fun(x, *args)`` returns from 2 to 32 numbers, as many each time, which are all to be
        low. Their scales need not match. A point with a NaN or +inf among them is never kept.
    method : str or Method
        ``"auto"`` or ``"csapso"``, or their settings such as ``methods.CSAPSO(swarm_size=100)``.
    archive_size : int
        The most points to keep and return, up to 100,000.
    x0 : array of shape (D,) or (n, D)
        Start points. No feasible one dominates a point of the result.
    max_evals, max_iter, max_time : int, int, float
        Budgets of points, iterations and seconds. With none of them, the run also stops when
        the front has stopped advancing, or after 10,000 evaluations per variable.
    vectorized : bool
        Whether ``fun`` maps an ``(n, D)`` array to an ``(n, M)`` one.
    callback : callable
        Gets a `ParetoResult` after each iteration. A true return ends the run.

    Returns
    -------
    ParetoResult

    Examples
    --------
    >>> def objectives(x):
    ...     return x[0] ** 2, (x[0] - 2) ** 2
    >>> result = minimize_pareto(objectives, [(-5, 5)], seed=1)
    >>> result.x.shape, result.fun.shape
    ((100, 1), (100, 2))
    >>> result.fun[[0, -1]].round(1)  # the two ends of the front
    array([[0., 4.],
           [4., 0.]])
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=True)
    optimizer = ParetoOptimizer(
        objective.bounds,
        method=method,
        archive_size=archive_size,
        seed=seed,
        rng=rng,
        x0=x0,
        max_evals=max_evals,
        max_iter=max_iter,
        max_time=max_time,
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
