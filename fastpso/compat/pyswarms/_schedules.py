"""The weights w, c1 and c2 over the course of a run: pyswarms' `oh_strategy`."""

import math
from collections.abc import Callable, Mapping

from fastpso._inputs import checks
from fastpso.compat import _global_random
from fastpso.compat.pyswarms._arguments import option

WEIGHTS = ("w", "c1", "c2")


def _end(name: str, start: float) -> float:
    return {"w": 0.4, "c1": 0.8 * start, "c2": start}[name]


def _exp_decay(name: str, start: float, share: float) -> float:
    """Li and Gao's (2009) inertia, where that is positive; elsewhere its curve, start to end."""
    end, curve = _end(name, start), math.exp(1 / (1 + 7 * share))
    if name == "w" and start > 0.6:
        return (start - end - 0.2) * curve
    last = math.exp(1 / 8)
    return end + (start - end) * (curve - last) / (math.e - last)


def _power(exponent: float) -> Callable[[str, float, float], float]:
    def rule(name: str, start: float, share: float) -> float:
        end = _end(name, start)
        return end + (start - end) * math.pow(1 - share, exponent)

    return rule


_RULES: dict[str, Callable[[str, float, float], float]] = {
    "exp_decay": _exp_decay,
    "lin_variation": _power(1),
    "nonlin_mod": _power(1.2),
    "random": lambda *_: 0.5 + _global_random.uniform().item() / 2,
}


class Schedule:
    """A user's `options` and `oh_strategy`, checked. It is false if nothing varies."""

    def __init__(self, options: object, strategy: object) -> None:
        self.starts = {
            name: checks.number(f"options[{name!r}]", option(options, name)) for name in WEIGHTS
        }
        if not isinstance(strategy, Mapping):
            raise TypeError(f"oh_strategy must be a dict, got {checks.show(strategy)}")
        self._rules = {
            checks.choice("each key of oh_strategy", name, WEIGHTS): _RULES[
                checks.choice(f"oh_strategy[{name!r}]", rule, _RULES)
            ]
            for name, rule in strategy.items()
        }

    def __bool__(self) -> bool:
        return bool(self._rules)

    def at(self, share: float) -> dict[str, float]:
        """Return the weights, in the order of WEIGHTS, when that share of the run is spent."""
        weights = self.starts.copy()
        for name, rule in self._rules.items():
            weights[name] = rule(name, weights[name], share)
        return weights
