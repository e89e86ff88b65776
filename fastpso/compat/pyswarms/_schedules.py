"""The weights w, c1 and c2 over the course of a run: pyswarms' `oh_strategy`."""

import math
from collections.abc import Mapping

from fastpso._inputs import checks
from fastpso.compat import _global_random
from fastpso.compat.pyswarms._arguments import option

WEIGHTS = ("w", "c1", "c2")
RULES = ("exp_decay", "lin_variation", "nonlin_mod", "random")


def weight(
    rule: str, name: str, start: float, share: float, end: float | None = None, **shape: float
) -> float:
    """Return the weight when that share of the run is spent. `shape` may have d1, d2 and n."""
    if rule == "random":
        low, high = (0.5, 1) if end is None else (start, end)
        return low + (high - low) * float(_global_random.uniform())
    if end is None:
        end = {"w": 0.4, "c1": 0.8 * start}.get(name, start)
    if rule != "exp_decay":
        exponent = shape.get("n", 1.2) if rule == "nonlin_mod" else 1
        return end + (start - end) * math.pow(1 - share, exponent)
    # Li and Gao's (2009) inertia, where that is positive; elsewhere its curve, start to end.
    d1, d2 = shape.get("d1", 0.2), shape.get("d2", 7)
    curve, last = math.exp(1 / (1 + d2 * share)), math.exp(1 / (1 + d2))
    if name == "w" and start > end + d1:
        return (start - end - d1) * curve
    return end + (start - end) * (curve - last) / (math.e - last)


class Schedule:
    """A user's `options` and `oh_strategy`, checked. It is false if nothing varies."""

    def __init__(self, options: object, strategy: object) -> None:
        self.starts = {
            name: checks.number(f"options[{name!r}]", option(options, name)) for name in WEIGHTS
        }
        if not isinstance(strategy, Mapping):
            raise TypeError(f"oh_strategy must be a dict, got {checks.show(strategy)}")
        self._rules = {
            checks.choice("each key of oh_strategy", name, WEIGHTS): checks.choice(
                f"oh_strategy[{name!r}]", rule, RULES
            )
            for name, rule in strategy.items()
        }

    def __bool__(self) -> bool:
        return bool(self._rules)

    def at(self, share: float) -> dict[str, float]:
        """Return the weights, in the order of WEIGHTS, when that share of the run is spent."""
        weights = self.starts.copy()
        for name, rule in self._rules.items():
            weights[name] = weight(rule, name, weights[name], share)
        return weights
