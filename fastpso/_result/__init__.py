"""What a run returns."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from fastpso._inputs.types import Floats
from fastpso._result.evaluations import Evaluations
from fastpso._result.history import History
from fastpso._result.record import Record

__all__ = ["Evaluations", "History", "ParetoResult", "Record", "Result"]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """The best point of a run, and how the run went. ``result["x"]`` works like ``result.x``.

    Attributes
    ----------
    x : ndarray or dict
        The best point: feasible if any was, and otherwise the least violating.
        Before the first evaluation it is all NaN, or a dict of None.
    fun, fun_error : float
        The objective's value there. With ``noisy=True``, a mean and its standard error.
    nfev, nit : int
        The points evaluated, and the iterations completed after the first batch.
    success : bool
        Whether ``x`` is feasible and ``fun`` is finite. It does not say that ``x`` is optimal.
    status : str
        What ended the run: ``"max_evals"``, ``"max_iter"``, ``"max_time"``, ``"target"``,
        ``"tol"``, ``"converged"``, ``"unbounded"``, ``"exhausted"``, ``"max_skipped"``,
        ``"callback"`` or ``"interrupted"``; or ``"running"``.
    message : str
        The same in words, and why ``success`` is false if it is.
    constr_violation : float
        The sum of the amounts by which ``x`` misses its constraints.
    seed : int
        A seed that repeats the run.
    elapsed : float
        Seconds on the clock.
    history : History
        The best value over time, and what the method adapted.
    nfailed : int
        How many of the ``nfev`` gave NaN, raised an error that was skipped, or timed out.
    evaluations : Evaluations or None
        Every evaluation, with ``record=True``.
    """

    x: Any
    fun: float
    nfev: int
    nit: int
    success: bool
    status: str
    message: str
    constr_violation: float
    seed: int
    elapsed: float
    history: History
    _: KW_ONLY
    fun_error: float = 0.0
    nfailed: int = 0
    evaluations: Evaluations | None = None


@dataclass(frozen=True, eq=False, repr=False)
class ParetoResult(Record):
    """The best trade-offs of a run. ``result["x"]`` works like ``result.x``.

    Attributes
    ----------
    x : ndarray of shape (k, D), or list of dict
        At most ``archive_size`` points, none of which dominates or equals another in the
        objectives. They are feasible if any point was, and otherwise the least violating.
        There are none if no evaluation gave values without NaN and +inf.
    fun : ndarray of shape (k, M)
        Their values, sorted by the first objective, then the second, and so on.
    success : bool
        Whether there are points, and they are feasible and their values finite.
    constr_violation : float
        The violation that all the points share.
    history : History
        ``front_size`` is k over time, and ``fun`` the lowest value of the first objective.
    nfev, nit, status, message, seed, elapsed, nfailed, evaluations
        As in `Result`.
    """

    x: Any
    fun: Floats
    nfev: int
    nit: int
    success: bool
    status: str
    message: str
    constr_violation: float
    seed: int
    elapsed: float
    history: History
    _: KW_ONLY
    nfailed: int = 0
    evaluations: Evaluations | None = None
