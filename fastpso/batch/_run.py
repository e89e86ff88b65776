"""The record of one run in a batch."""

import functools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso._result import Evaluations, Result
from fastpso.indicators import _nearest
from fastpso.problems._pareto import DEFINITIONS

FAILED = "failed"


@dataclass(frozen=True, eq=False, repr=False)
class Run(Result):
    """A `Result` that knows its place in a study.

    A run that raised has the status ``"failed"``, the exception as its ``message``, and the
    best point that it had found. With several objectives, the fields are those of a
    `ParetoResult`.

    Attributes
    ----------
    problem, method : str
        Their labels.
    error : float
        ``fun - f_opt``, or ``fun`` itself if the problem's optimum is unknown. With several
        objectives, the IGD from 1,000 points of a built-in problem's true front, or else NaN.
    f_opt : float or None
        The problem's optimum.
    version : str
        The release of fastpso that made the run.
    traceback : str or None
        Where a failed run raised.
    """

    problem: str
    method: str
    error: float
    f_opt: float | None
    version: str
    traceback: str | None


class Subject(NamedTuple):
    """What a record needs to know of its problem."""

    label: str
    f_opt: float | None
    built_in: str | None  # its name
    space: Space | None  # if runs have names or records


def make_run(fields: dict[str, Any], problem: Subject, method: str) -> Run:
    """Return the record of what a worker or a store gave."""
    fun, error = fields["fun"], math.nan
    if isinstance(fun, float):
        error = fun - (problem.f_opt or 0)
    elif problem.built_in in DEFINITIONS and fun.size:
        # This is indicators.igd, without its need for moocore.
        error = float(np.sqrt(_nearest(_true_front(problem.built_in), fun, np.square)).mean())
    if (space := problem.space) is not None:
        fields, x = dict(fields), fields["x"]
        if record := fields.get("evaluations"):
            fields["evaluations"] = Evaluations(space, record[0], record[1], x.ndim == 2)
        if x.ndim == 2:
            fields["x"] = space.points(x)
        else:
            fields["x"] = space.nowhere() if np.isnan(x[0]) else space.point(x)
    return Run(**fields, problem=problem.label, method=method, error=error, f_opt=problem.f_opt)


@functools.cache
def _true_front(name: str) -> Floats:
    return DEFINITIONS[name].front(1000)
