"""`minimize` for the twins."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso import methods
from fastpso._inputs import checks, returns
from fastpso._inputs.seeds import Seed, as_seed
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso._result import Result
from fastpso._run.objective import Objective
from fastpso._run.setup import Setup
from fastpso._run.task import Task
from fastpso.reference import _problems
from fastpso.reference._csapso import csapso
from fastpso.reference._ensemble import ensemble
from fastpso.reference._hybrid import hybrid
from fastpso.reference._mspso import mspso
from fastpso.reference._pso import pso
from fastpso.reference._run import Run, Steps
from fastpso.reference._tpme import tpme

# By the name of the C table.
TWINS: dict[str, Callable[[Any, Run], Steps]] = {
    "csapso": csapso,
    "pso": pso,
    "mspso": mspso,
    "hybrid": hybrid,
    "tpme": tpme,
    "ensemble": ensemble,
}


def has_twin(method: methods.Method) -> bool:
    return method._core in TWINS


def in_numpy(objective: Objective, seed: int) -> Callable[[Floats], Floats]:
    """Return the objective as a function of a batch. A classic problem gives way to its twin."""
    identity = objective.identity()
    if identity is not None and identity["name"] in _problems.FUNCTIONS:
        twin: Callable[[Floats], Floats] = _problems.problem(**identity, seed=[seed, 1]).fun
        return twin
    if objective.native or objective.vectorized:
        task = Task.unconstrained(objective)
        return lambda points: task.values(points)[:, 0]

    def one_by_one(points: Floats) -> Floats:
        values = np.empty(len(points))
        for i, x in enumerate(points.copy()):
            value = objective.fun(x, *objective.args)
            values[i] = value if isinstance(value, float) else returns.one_value(value, points[i])
        return values

    return one_by_one


def minimize(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | methods.Method = "pso",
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
) -> Result:
    """Run a method's NumPy version. The arguments and the result are those of `fastpso.minimize`.

    A classic problem from `fastpso.problems.get` is replaced by its NumPy version, so that no
    C of fastpso runs. Any other objective is called as it is.

    It draws other random numbers than the C method, so the two agree in distribution
    and not run by run. It has no test for convergence: without a budget, it spends
    10,000 evaluations per variable.

    Examples
    --------
    >>> result = minimize(lambda x: (x[0] - 3) ** 2, [(-5, 5)], seed=1, max_iter=100)
    >>> result.x.round(3), result.nfev
    (array([3.]), 4040)
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=False)
    rules = StopRules(max_evals, max_iter, max_time, target, tol)
    setup = Setup.checked(
        objective.space, method, as_seed(seed, rng), rules, x0, None, False, False
    )
    if not has_twin(setup.method):
        known = [name for name in methods.names() if has_twin(methods.get(name))]
        raise ValueError(
            f"method must be one that has a NumPy version ({', '.join(known)}); "
            f"got {checks.show(setup.method.name)}"
        )
    run = Run(setup, in_numpy(objective, setup.seed), np.random.default_rng(setup.seed))
    return run.drive(TWINS[setup.method._core](setup.method, run))
