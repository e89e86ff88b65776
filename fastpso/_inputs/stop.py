"""The stop rules, and the words for how a run ended."""

import math
from dataclasses import dataclass

from fastpso._inputs import checks

EVALS_PER_VARIABLE = 10_000

# In the order of fp_status in csrc/engine/stop.h.
CORE_STATUSES = (
    "running",
    "max_evals",
    "max_iter",
    "max_time",
    "target",
    "tol",
    "converged",
    "unbounded",
    "exhausted",
    "max_skipped",
)

MESSAGES = {
    "running": "The run is not finished.",
    "max_evals": "The evaluation budget is spent.",
    "max_iter": "The iteration budget is spent.",
    "max_time": "The time budget is spent.",
    "target": "The target is reached.",
    "tol": "The best value improved by no more than tol over a window of iterations.",
    "converged": "The search has converged.",
    "unbounded": "The objective returned -inf.",
    "exhausted": "Every point that the variables can make has been tried.",
    "max_skipped": "The constraints refused 10,000 points per variable in a row.",
    "callback": "The callback ended the run.",
    "interrupted": "An exception or Ctrl-C ended the run.",
}


@dataclass(frozen=True, slots=True)
class StopRules:
    """The rules as the user gave them, checked. An absent one is None."""

    max_evals: int | None = None
    max_iter: int | None = None
    max_time: float | None = None
    target: float | None = None
    tol: float | None = None

    def __post_init__(self) -> None:
        put = object.__setattr__
        if self.max_evals is not None:
            put(self, "max_evals", checks.integer("max_evals", self.max_evals, 1))
        if self.max_iter is not None:
            put(self, "max_iter", checks.integer("max_iter", self.max_iter))
        if self.max_time is not None:
            put(self, "max_time", checks.number("max_time", self.max_time, above=0))
        if self.target is not None:
            put(self, "target", checks.number("target", self.target))
        if self.tol is not None:
            put(self, "tol", checks.number("tol", self.tol, 0))

    def for_core(self, dim: int) -> tuple[int, int, float, float, float, bool]:
        """Return the members of fp_rules."""
        no_budget = self.max_evals is None and self.max_iter is None and self.max_time is None
        return (
            self.max_evals or (EVALS_PER_VARIABLE * dim if no_budget else checks.MAX_COUNT),
            checks.MAX_COUNT if self.max_iter is None else self.max_iter,
            self.max_time or math.inf,
            -math.inf if self.target is None else self.target,
            -1.0 if self.tol is None else self.tol,
            no_budget,
        )
