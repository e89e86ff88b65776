"""Ask and tell for several objectives."""

from typing import Any

from numpy.typing import ArrayLike

from fastpso._inputs.seeds import Seed
from fastpso._optimizer import BaseOptimizer
from fastpso._result import ParetoResult
from fastpso.methods._base import Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE


class ParetoOptimizer(BaseOptimizer[ParetoResult]):
    """A run with several objectives in which you evaluate the points.

    It works like `Optimizer`, but ``tell`` takes an ``(n, M)`` array. The arguments mean what
    they do for `minimize_pareto`.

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
        x0: Any = None,
        integrality: ArrayLike | None = None,
        constraints: Any = (),
        eq_tol: float = 1e-4,
        feasible_only: bool = False,
        vectorized: bool = False,
        jit: bool = False,
        method: str | Method = "auto",
        archive_size: int = DEFAULT_ARCHIVE_SIZE,
        seed: Seed = None,
        rng: Seed = None,
        cache: bool | None = None,
        max_evals: int | None = None,
        max_iter: int | None = None,
        max_time: float | None = None,
        record: bool = False,
    ) -> None:
        self._start(locals())
