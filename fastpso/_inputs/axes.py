"""How a declared variable lies on the coordinate that methods search."""

import math
from typing import NamedTuple

import numpy as np

from fastpso._inputs.bounds import LARGEST_BOUND
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import Choice, Integer, Variable


class Axis(NamedTuple):
    """The first seven are members of fp_variable in csrc/engine/variables.h."""

    low: float
    high: float
    is_log: bool = False
    first: float = 0.0
    step: float = 0.0
    divisor: float = 1.0
    levels: float = math.inf
    whole: bool = False  # whether the coordinate is
    unordered: bool = False
    numbers: tuple[float, ...] = ()  # the values of a choice, where points are arrays

    @property
    def is_identity(self) -> bool:
        return not (self.is_log or self.step or self.numbers)

    def limits(self) -> tuple[float, float]:
        """Return those of the coordinate."""
        low, high = max(self.low, -LARGEST_BOUND), min(self.high, LARGEST_BOUND)
        if not self.is_log:
            return (low, high) if self.is_identity else (0, self.levels - 1)
        half = self.step / self.divisor / 2
        low, high = math.log(max(low - half, low / 2)), math.log(high + half)
        # Rounded outward, so that another system's logarithm gives the same box.
        unit = math.ldexp(1, math.frexp(high - low)[1] - 24)
        outward = math.floor(low / unit) * unit, math.ceil(high / unit) * unit
        return outward if low < high else (low, high)

    def level(self, values: Floats) -> Floats:
        """Return the numbers of the nearest steps."""
        nearest: Floats = np.rint((values * self.divisor - self.first) / self.step)
        return nearest.clip(0, self.levels - 1)

    def nearest(self, values: Floats) -> Floats:
        """Return the nearest values that the variable can take."""
        if self.numbers:
            return np.asarray(np.take(self.numbers, self.encode(values).astype(int)))
        if self.step:
            values = (self.first + self.level(values) * self.step) / self.divisor
        return (np.rint(values) if self.whole and self.is_identity else values).clip(*self[:2])

    def encode(self, values: Floats) -> Floats:
        if self.numbers:
            distances = np.abs(values[..., np.newaxis] - self.numbers)
            return np.asarray(distances.argmin(axis=-1), float)
        if self.is_log:  # NumPy's logarithm of a number may depend on the array around it
            return np.reshape([math.log(value) for value in values.flat], values.shape)
        return self.level(values) if self.step else values


def axis_of(variable: Variable, named: bool) -> Axis:
    """A named choice has the number of its value in a row."""
    if isinstance(variable, Choice):
        count = len(variable.values)
        numbers = () if named else tuple(map(float, variable.values))
        low, high = (min(numbers), max(numbers)) if numbers else (0, count - 1)
        unordered = not variable.ordered
        return Axis(low, high, levels=count, whole=True, unordered=unordered, numbers=numbers)
    low, high, log, step = variable.low, variable.high, variable.log, variable.step
    if step is None or (isinstance(variable, Integer) and step == 1 and not log):
        return Axis(low, high, log, whole=step is not None)
    levels = round((high - low) / step) + 1
    return Axis(low, high, log, *_grid(low, high, step), levels, whole=not log)


def _grid(low: float, high: float, step: float) -> tuple[float, float, float]:
    """Count in a decimal unit if one fits, so that 0.1 + 2 x 0.1 is 0.3."""
    for divisor in (10.0**digits for digits in range(16)):
        if max(abs(low), abs(high)) * divisor >= 2**53 or step * divisor >= 2**53:
            break
        first, stride = round(low * divisor), round(step * divisor)
        if (first / divisor, stride / divisor) == (low, step):
            return first, stride, divisor
    return low, step, 1.0
