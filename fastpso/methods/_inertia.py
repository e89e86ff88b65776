"""The forms of an inertia weight. csrc/swarm/inertia.c holds the rules."""

from collections.abc import Callable
from typing import Any, TypeAlias

from fastpso._inputs import checks

Inertia: TypeAlias = float | str | Callable[[int, float], float]

INERTIA_RULES = (
    "constant",
    "random",
    "linear",
    "global-local",
    "annealing",
    "chaotic",
    "sigmoid",
    "adaptive",
)


def as_inertia(name: str, value: Any, rules: tuple[str, ...] = INERTIA_RULES) -> Inertia:
    if isinstance(value, str):
        return checks.choice(name, value, rules)
    if callable(value):
        checks.function(name, value, "t", "T")
        rule: Inertia = value
        return rule
    try:
        return checks.number(name, value)
    except TypeError:
        raise TypeError(
            f"{name} must be a number, a callable (t, T) -> w, or one of "
            f"{', '.join(rules)}; got {checks.show(value)}"
        ) from None
