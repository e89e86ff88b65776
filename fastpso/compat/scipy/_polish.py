"""The local search that follows the global one."""

import math
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._result import Result
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.setup import Setup, prepare
from fastpso.compat.scipy._evaluation import Energies

# Under constraints: how far it looks, as a share of the box, and its evaluations per variable.
_REACH = 0.05
_EFFORT = 300


def polished(
    polish: Any,
    found: Result,
    setup: Setup,
    energies: Energies,
    func: Any,
    constraints: Any,
    options: dict[str, Any],
    disp: object,
) -> dict[str, Any]:
    """Return the fields of a better answer, if there is one. `options` are those of the run."""
    box = np.where(setup.space.continuous[:, None], setup.bounds, found.x[:, None])
    if not polish or not np.diff(box).any() or not math.isfinite(found.fun):
        return {}
    if setup.constrained and not callable(polish):
        return _within_constraints(found, box, energies, options)
    optimize = require("scipy.optimize", "stats", "polish")
    given = {"bounds": optimize.Bounds(*box.T), "constraints": constraints}
    if callable(polish):
        result = polish(func, found.x.copy(), **given)
        if not isinstance(result, optimize.OptimizeResult):
            raise ValueError(f"polish must return an OptimizeResult, got {checks.show(result)}")
        energies.nfev += result.get("nfev", 0)
    else:
        if disp:
            print("Polishing solution with 'L-BFGS-B'")
        with np.errstate(invalid="ignore"):  # differences of infinite values
            result = optimize.minimize(energies.at, found.x, method="L-BFGS-B", **given)
    inside = ((box[:, 0] <= result.x) & (result.x <= box[:, 1])).all()
    if result.success and result.fun < found.fun and inside:
        return {"x": result.x, "fun": result.fun, "jac": result.get("jac")}
    return {}


def _within_constraints(
    found: Result, box: Any, energies: Energies, options: dict[str, Any]
) -> dict[str, Any]:
    """SciPy's trust-constr would call the function at infeasible points."""
    close = found.x[:, None] + _REACH * np.diff(box) * [-1, 1]
    objective = Objective(energies, close.clip(box[:, :1], box[:, 1:]), (), True, False)
    budget = _EFFORT * int(np.count_nonzero(np.diff(box)))
    result = Driver().solve(
        *prepare(objective, None, False, x0=found.x, max_evals=budget, **options)
    )
    better = result.success and result.fun < found.fun
    return {"x": result.x, "fun": result.fun} if better else {}
