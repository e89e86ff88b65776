"""The entry point for several objectives."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from fastpso._files.paths import Path
from fastpso._inputs.seeds import Seed
from fastpso._inputs.signature import grouped
from fastpso._parallel.workers import Workers
from fastpso._result import ParetoResult
from fastpso._run.drive import solve
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE


@grouped
def minimize_pareto(
    fun: Any,
    bounds: Any = None,
    *,
    # The function
    args: Any = (),
    vectorized: bool = False,
    jit: bool = False,
    # The variables
    x0: Any = None,
    integrality: ArrayLike | None = None,
    # Constraints
    constraints: Any = (),
    eq_tol: float = 1e-4,
    feasible_only: bool = False,
    # The search
    method: str | Method = "auto",
    archive_size: int = DEFAULT_ARCHIVE_SIZE,
    seed: Seed = None,
    rng: Seed = None,
    # When to stop
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    # Slow and failing functions
    workers: Workers = 1,
    asynchronous: bool = False,
    on_error: str = "raise",
    eval_timeout: float | None = None,
    cache: bool | None = None,
    checkpoint: Path | None = None,
    # Watching
    callback: Callable[[ParetoResult], object] | None = None,
    progress: bool = False,
    record: bool = False,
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
    x0 : one point or several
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
    result: ParetoResult = solve(True, **locals())
    return result
