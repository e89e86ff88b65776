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
    """Tune a fuzzy controller that balances a pole on a cart.

    The value is the integral of the angle's size over 5 s, from a start at 0.2 rad. A pole that
    falls counts as lying at pi/2 from then on. The variables are:

    - ``x[5 * i + j]``: the force for angle set i and rate set j, within 5 N;
    - ``x[25:30]``: the peaks of five triangular angle sets, within 0.2 rad and in any order;
    - ``x[30:35]``: the peaks of five such rate sets, within 2 rad/s.

    The cart weighs 0.5 kg, the pole 0.2 kg at 0.3 m, and the friction coefficient is 0.1. The
    integrator is semi-implicit Euler with a step of 0.01 s.
    """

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
