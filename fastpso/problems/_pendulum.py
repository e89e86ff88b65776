"""The inverted pendulum."""

import numpy as np
from numpy.typing import ArrayLike

from fastpso._core.problems import Formula
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.problems._builtin import BuiltinProblem, Request

_BOUNDS = [(-5, 5)] * 25 + [(-0.2, 0.2)] * 5 + [(-2, 2)] * 5
_STEPS = 500
_NANOSECONDS = 10_000


class Pendulum(BuiltinProblem):
    """Tune a fuzzy controller that balances a pole on a cart."""

    def __init__(self, request: Request) -> None:
        dim = request.dim_among([len(_BOUNDS)])
        request.refuse_moves("whose variables have a physical meaning")
        super().__init__(request, Formula("pendulum", dim, cost=_NANOSECONDS), _BOUNDS)

    def trajectory(self, x: ArrayLike) -> Floats:
        """Return the pole's angle in radians under controller `x`, at 0, 0.01, ..., 5 seconds.

        A pole that has fallen stays at +-pi/2. Rows of controllers give rows of angles.
        """
        angles = Formula("pendulum_angles", self.dim, _STEPS + 1, cost=_NANOSECONDS)
        return np.asarray(angles(checks.floats("x", x)))
