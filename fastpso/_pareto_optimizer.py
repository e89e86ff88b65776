"""Ask and tell for several objectives, and what such a run returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs.seeds import Seed
from fastpso._inputs.stop import MESSAGES
from fastpso._inputs.types import Floats
from fastpso._optimizer import BaseOptimizer
from fastpso._result import History, Record
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE


@dataclass(frozen=True, eq=False, repr=False)
class ParetoResult(Record):
    """The best trade-offs of a run. ``result["x"]`` works like ``result.x``.

    Attributes
    ----------
    x : ndarray of shape (k, D)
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
    nfev, nit, status, message, seed, elapsed
        As in `Result`.
    """

    x: Floats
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


class ParetoOptimizer(BaseOptimizer[ParetoResult]):
    """A run with several objectives in which you evaluate the points.

    It works like `Optimizer`, but ``tell`` takes an ``(n, M)`` array. The arguments mean what
    they do for `minimize_pareto`, and it gives the same bits.

    Examples
    --------
    >>> optimizer = ParetoOptimizer([(-5, 5)], seed=1, max_evals=2000, archive_size=20)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell((points - [0, 2]) ** 2)
    >>> optimizer.result().fun.shape
    (20, 2)
    """

    _several_objectives = True

    def __init__(
        self,
        bounds: Any,
        *,
        method: str | Method = "auto",
        archive_size: int = DEFAULT_ARCHIVE_SIZE,
        seed: Seed = None,
        rng: Seed = None,
        x0: ArrayLike | None = None,
        max_evals: int | None = None,
        max_iter: int | None = None,
        max_time: float | None = None,
        constraints: Any = (),
        eq_tol: float = 1e-4,
        vectorized: bool = False,
        integrality: ArrayLike | None = None,
    ) -> None:
        self._archive_size = archive_size
        super().__init__(
            bounds,
            method=method,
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

    def _front_size(self) -> int:
        return int(self._run.read("archive.count").item())

    def _result(self, status: str | None = None) -> ParetoResult:
        run, count = self._run, self._front_size()
        fields = self._report(status)
        fun = run.read("archive.values")[: run.n_values, :count]
        order = np.lexsort(fun[::-1]) if fun.size else np.arange(0)
        success = bool(fun.size and np.isfinite(fun).all() and fields["constr_violation"] == 0)
        fields.update(x=run.read("archive.x")[order], fun=fun.T[order], success=success)
        if run.nfev and not fun.size:
            fields["message"] = (
                f"{MESSAGES[fields['status']]} No point was found at which every objective is "
                "finite: each evaluation returned NaN or inf."
            )
        elif not np.isfinite(fun).all():
            fields["message"] += " An objective returned -inf."
        return ParetoResult(**fields)

    def _progress_text(self) -> str:
        return f"{super()._progress_text()}, front={self._front_size()}"
