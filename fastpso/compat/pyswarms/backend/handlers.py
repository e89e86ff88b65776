"""The strategies for walls, velocities and weights. Each is a method, so subclasses can add some.

The optimizers of this package read only a handler's ``strategy``, and carry it out in C.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.compat import _global_random
from fastpso.compat.pyswarms import _arguments, _schedules
from fastpso.compat.pyswarms.utils.reporter import Reporter

__all__ = ["BoundaryHandler", "HandlerMixin", "OptionsHandler", "VelocityHandler"]


class HandlerMixin:
    """What the handlers share. ``memory`` holds the last positions, for those that need them."""

    rep = Reporter()
    memory: Any = None

    def __init__(self, strategy: Any = None) -> None:
        self.strategy = strategy

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "strategies"}

    @functools.cached_property
    def strategies(self) -> dict[str, Callable[..., Any]]:
        """The public methods, by name."""
        return self._get_all_strategies()

    def _get_all_strategies(self) -> dict[str, Callable[..., Any]]:
        names = [name for name in dir(type(self)) if not name.startswith("_")]
        return {name: getattr(self, name) for name in names if callable(getattr(type(self), name))}

    def _out_of_bounds(self, position: Floats, bounds: Any) -> tuple[Any, Any]:
        """Return the indices of what is below the bounds, and of what is above."""
        return np.nonzero(position < bounds[0]), np.nonzero(position > bounds[1])

    def _chosen(self, strategy: object) -> Callable[..., Any]:
        return self.strategies[checks.choice("strategy", strategy, self.strategies)]


def _wall(rule: Callable[[Floats, Floats, Floats, Floats], Floats]) -> Callable[..., Any]:
    """Make a strategy of rule(x, the nearest points inside, the last points, the box)."""

    def strategy(self: HandlerMixin, position: Any, bounds: Any, **_: Any) -> Any:
        box = _arguments.limits("bounds", bounds, position.shape[1])
        nearest = np.clip(position, *box)
        with np.errstate(all="ignore"):  # of what a rule works out for the points that stay
            moved = rule(position, nearest, nearest if self.memory is None else self.memory, box)
        inside = np.where(np.isnan(moved), nearest, moved).clip(*box)
        self.memory = inside.astype(position.dtype)
        return self.memory

    return strategy


def _wrap(x: Floats, nearest: Floats, _: Floats, box: Floats) -> Floats:
    excess = np.fmod(x - nearest, box[1] - box[0])
    return np.where(x == nearest, x, np.where(x < nearest, box[1], box[0]) + excess)


def _fold(x: Floats, nearest: Floats, _: Floats, box: Floats) -> Floats:
    width = box[1] - box[0]
    excess = np.abs(x - nearest) % (2 * width)
    folded: Floats = nearest + np.sign(nearest - x) * np.minimum(excess, 2 * width - excess)
    return folded


def _shrink(x: Floats, nearest: Floats, last: Floats, _: Floats) -> Floats:
    share = np.where(x == nearest, 1, (nearest - last) / (x - last)).min(axis=1, keepdims=True)
    return np.where(share == 1, x, last + share * (x - last))


def _redraw(x: Floats, nearest: Floats, _: Floats, box: Floats) -> Floats:
    left, moved = (x != nearest).any(axis=1), nearest.copy()
    moved[left] = box[0] + (box[1] - box[0]) * _global_random.uniform(left.sum(), x.shape[1])
    return moved


class BoundaryHandler(HandlerMixin):
    """``handler(position, bounds)`` returns the positions inside the bounds."""

    def __call__(self, position: Any, bounds: Any, **kwargs: Any) -> Any:
        return self._chosen(self.strategy)(position, bounds, **kwargs)

    nearest = _wall(lambda x, nearest, *_: nearest)
    intermediate = _wall(lambda x, near, last, _: np.where(x == near, x, (last + near) / 2))
    periodic, reflective, shrink, random = map(_wall, (_wrap, _fold, _shrink, _redraw))


class VelocityHandler(HandlerMixin):
    """``handler(velocity, clamp, position=..., bounds=...)`` returns new velocities."""

    def __call__(self, velocity: Floats, clamp: Any, **kwargs: Any) -> Any:
        return self._chosen(self.strategy)(velocity, clamp, **kwargs)

    def unmodified(self, velocity: Floats, clamp: Any = None, **_: Any) -> Any:
        """Only apply the clamp."""
        return velocity if clamp is None else np.clip(velocity, *clamp)

    def adjust(self, velocity: Floats, clamp: Any = None, *, position: Floats, **_: Any) -> Any:
        """Take the step from the last call's `position` to this one."""
        last, self.memory = self.memory, position
        return self.unmodified(velocity if last is None else position - last, clamp)

    def invert(self, velocity: Floats, clamp: Any = None, z: float = 0.5, **where: Any) -> Any:
        """Multiply by ``-z`` for the particles that are outside the bounds."""
        if where["bounds"] is not None:
            outside = np.clip(where["position"], *where["bounds"]) != where["position"]
            velocity = np.where(outside.any(axis=1, keepdims=True), -z * velocity, velocity)
        return self.unmodified(velocity, clamp)

    def zero(self, velocity: Floats, clamp: Any = None, **where: Any) -> Any:
        """Halt the particles that are outside the bounds."""
        return self.invert(velocity, clamp, **{**where, "z": 0})


def _schedule(rule: str) -> Callable[..., float]:
    def strategy(
        self: HandlerMixin, start_opts: Any, opt: str, iternow: int, itermax: int, **shape: Any
    ) -> float:
        end = shape.pop("end_opts", {}).get(opt)
        return _schedules.weight(rule, opt, start_opts[opt], iternow / itermax, end, **shape)

    return strategy


class OptionsHandler(HandlerMixin):
    """``handler(options, iternow=..., itermax=...)`` returns the options for that iteration.

    ``strategy`` is like ``oh_strategy``. A call may have ``end_opts``, the last values; ``d1`` and
    ``d2`` for "exp_decay"; and ``n``, the exponent of "nonlin_mod".
    """

    def __call__(self, start_opts: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
        rules = {opt: rule for opt, rule in (self.strategy or {}).items() if opt in start_opts}
        now = {opt: self._chosen(rule)(start_opts, opt, **kwargs) for opt, rule in rules.items()}
        return {**start_opts, **now} if now else start_opts

    exp_decay, lin_variation, nonlin_mod, random = map(_schedule, _schedules.RULES)
