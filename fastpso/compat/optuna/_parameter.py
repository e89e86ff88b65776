"""One of a study's parameters, as a variable of a run."""

import math
from typing import Any

from optuna.distributions import CategoricalDistribution, IntDistribution

from fastpso._inputs.variables import Choice, Integer, Real, Variable


class Parameter:
    """A run has a *number* for it: that of a choice or a step, or else a share of its range.

    A range that changes once has been edited, and the latest counts. One that changes again
    depends on the trial, and each trial's value is then a share of its own range.
    """

    def __init__(self, distribution: Any) -> None:
        self._latest, self._changes = distribution, 0

    def meet(self, distribution: Any) -> bool:
        """Note the range that a trial had. Return whether that changes the variable."""
        if self._changes > 1 or distribution == self._latest:
            return False
        self._latest, self._changes = distribution, self._changes + 1
        return True

    @property
    def _is_share(self) -> bool:
        return self._changes > 1 or self._latest.step is None

    def variable(self) -> Variable:
        own = self._latest
        if isinstance(own, CategoricalDistribution):
            return Choice(range(len(own.choices)))
        if self._is_share:
            return Real(0, 1)
        if own.log:
            return Integer(own.low, own.high, log=True)
        return Integer(0, _steps(own, own.high))

    def value(self, number: float, wanted: Any) -> list[Any]:
        """Return a value of the `wanted` distribution in a list; none for another kind."""
        own = self._latest
        if CategoricalDistribution in (type(own), type(wanted)):
            return [own.choices[int(number)]] if wanted == own else []
        if self._is_share:
            return [_at_share(wanted, number)]
        value = _stepped(own, number if own.log else own.low + number * own.step)
        return [value if wanted == own else _at_share(wanted, _share(own, value))]

    def number(self, value: Any, given: Any) -> float | None:
        """Undo `value`. Return None for what lies outside the variable."""
        own = given if self._changes > 1 else self._latest
        if isinstance(own, CategoricalDistribution):
            return float(own.to_internal_repr(value)) if given == own else None
        if isinstance(given, CategoricalDistribution) or not own.low <= value <= own.high:
            return None
        if self._is_share:
            return _share(own, value)
        return round(value) if own.log else _steps(own, value)


def _steps(distribution: Any, value: float) -> int:
    steps: int = round((value - distribution.low) / distribution.step)
    return steps


def _stepped(distribution: Any, value: float) -> Any:
    if distribution.step is not None:
        value = distribution.low + _steps(distribution, value) * distribution.step
    value = min(max(value, distribution.low), distribution.high)
    return int(value) if isinstance(distribution, IntDistribution) else float(value)


def _ends(distribution: Any) -> tuple[float, float]:
    """Return the range on its own scale, widened so that each step has an equal part."""
    half = (distribution.step or 0) / 2
    low, high = distribution.low - half, distribution.high + half
    return (math.log(low), math.log(high)) if distribution.log else (low, high)


def _share(distribution: Any, value: float) -> float:
    low, high = _ends(distribution)
    place = math.log(value) if distribution.log else value
    return min(max((place / 2 - low / 2) / (high / 2 - low / 2), 0), 1) if low < high else 0.5


def _at_share(distribution: Any, share: float) -> Any:
    low, high = _ends(distribution)
    place = (1 - share) * low + share * high
    return _stepped(distribution, math.exp(place) if distribution.log else place)
