"""From a run to its result."""

import math
from typing import Any

import numpy as np

from fastpso._inputs.stop import CORE_STATUSES, MESSAGES
from fastpso._result import Evaluations, History, ParetoResult, Result
from fastpso._run.run import Run


def result(run: Run, status: str | None = None) -> Any:
    """Return a Result or a ParetoResult. `status` overrides the run's own."""
    setup, space = run.setup, run.setup.space
    x, fun, error, violation, names, table = run.snapshot()
    status = status or CORE_STATUSES[run.status]
    fields: dict[str, Any] = {
        "nfev": run.nfev,
        "nit": max(run.iteration - 1, 0),
        "status": status,
        "constr_violation": violation,
        "seed": setup.seed,
        "elapsed": run.elapsed,
        "history": History(names, table),
        "nfailed": run.nfailed,
    }
    if run.log is not None:
        rows = run.log.rows()
        fields["evaluations"] = Evaluations(
            space, rows.table, rows.errors, setup.several_objectives
        )
    if setup.several_objectives:
        values = run.read("archive.values")[: run.n_values, : _front_size(run)]
        order = np.lexsort(values[::-1]) if values.size else np.arange(0)
        x, front = space.points(run.decode(run.read("archive.x")[order])), values.T[order]
        success = bool(values.size and np.isfinite(values).all() and violation == 0)
        message = MESSAGES[status] + _verdict(run, front, violation) + _failures(run)
        return ParetoResult(x=x, fun=front, success=success, message=message, **fields)
    x = space.point(x) if run.tried or run.told else space.nowhere()
    message = MESSAGES[status] + _verdict(run, fun, violation) + _failures(run)
    success = math.isfinite(fun) and violation == 0
    return Result(x=x, fun=fun, fun_error=error, success=success, message=message, **fields)


def _verdict(run: Run, fun: Any, violation: float) -> str:
    """Say why the result is no success, or no better than any other point."""
    several = run.setup.several_objectives
    if not (run.nfev or run.told):
        least = f" None was feasible; the least violation is {violation:.3g}." * (run.tried > 0)
        return f" No point has been evaluated.{least}"
    if several and not fun.size:
        return (
            " No point was found at which every objective is finite: "
            "each evaluation returned NaN or inf."
        )
    if not several and not fun < math.inf:
        return " No finite value was found: the objective returned only NaN or inf."
    if violation > 0:
        return f" No feasible point was found; the least violation is {violation:.3g}."
    if several:
        return " An objective returned -inf." * (not np.isfinite(fun).all())
    if not run.varied and run.nfev > 1:
        return " The search saw only a plateau: every point had the same value."
    return ""


def _failures(run: Run) -> str:
    if not run.nfailed:
        return ""
    text = f" {run.nfailed:,} of {run.nfev:,} evaluations failed"
    if timeouts := run.notes.get("timeouts"):
        text += f", {timeouts} of them by time-out"
    if first := run.notes.get("first_error"):
        return f"{text}. The first error was {' '.join(str(first).split())[:200]}"
    return f"{text}, with NaN."


def _front_size(run: Run) -> int:
    return int(run.read("archive.count").item())


def progress(run: Run) -> tuple[int, str]:
    """Return the evaluations, with those that are ahead, and a line for the progress bar."""
    nfev, failed = run.nfev, run.nfailed
    for block in run.ahead:
        called = block.violations >= 0
        nfev += called.sum()
        failed += (np.isnan(block.values).any(axis=1) & called).sum()
    if run.setup.several_objectives:
        best = f"front={_front_size(run)}"
    else:
        best = f"best={run.read('best.value').item():.6g}"
    return nfev, f"nfev={nfev}, {best}" + f", failed={failed}" * bool(failed)
