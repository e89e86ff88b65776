"""From a function of one point to a function of a swarm."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._aliases import stand_for

__all__ = ["cost"]


def cost(cost_func: Callable[..., Any]) -> Callable[..., Floats]:
    """Decorate a function of one point, so that it takes an ``(n, D)`` array.

    Examples
    --------
    >>> cost(sum)(np.ones((2, 3)))
    array([3., 3.])
    """

    @functools.wraps(cost_func)
    def of_each(points: Floats, **kwargs: Any) -> Floats:
        return np.array([cost_func(point, **kwargs) for point in points])

    return of_each


stand_for(__name__, "decorators")
