"""Test functions, which map an ``(n, D)`` array to ``n`` costs.

As in pyswarms, a point outside a function's domain raises ValueError, and a function of two
variables raises IndexError for another number. Those of any dimension are `fastpso.problems`.

Examples
--------
>>> booth(np.array([[1, 3], [0, 0]]))
array([ 0., 74.])
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import cos, exp, hypot, pi, sin, sqrt
from numpy.typing import ArrayLike

from fastpso import problems
from fastpso._inputs import checks
from fastpso._inputs.types import Floats

__all__ = [
    "ackley", "beale", "booth", "bukin6", "crossintray", "easom", "eggholder", "goldstein",
    "himmelblau", "holdertable", "levi", "matyas", "rastrigin", "rosenbrock", "schaffer2",
    "sphere", "threehump",
]  # fmt: skip

_problem = functools.lru_cache(16)(problems.get)


def __dir__() -> list[str]:
    """Programs list the functions this way."""
    return __all__


def _points(name: str, x: ArrayLike, domain: tuple[Any, Any] | None = None) -> Floats:
    """Return the array with its variables, which are on axis 1, moved last."""
    points = checks.floats("x", x)
    if points.ndim < 2:
        raise ValueError(f"{name} takes an array of shape (n, D), got shape {points.shape}")
    points = points if points.ndim == 2 else np.moveaxis(points, 1, -1)
    if domain and not (inside := (domain[0] <= points) & (points <= domain[1])).all():
        raise ValueError(
            f"{name} is defined from {domain[0]} to {domain[1]}, got {points[~inside][0]}; "
            "give the optimizer these bounds"
        )
    return points


def _built_in(name: str, points: Floats) -> Floats:
    dim = points.shape[-1]
    costs: Floats = _problem(name, dim)(points.reshape(-1, dim))
    return costs.reshape(points.shape[:-1])


def sphere(x: ArrayLike) -> Floats:
    """0 at the origin."""
    return _built_in("sphere", _points("sphere", x))


def ackley(x: ArrayLike) -> Floats:
    """0 at the origin, within ±32."""
    return _built_in("ackley", _points("ackley", x, (-32, 32)))


def rastrigin(x: ArrayLike) -> Floats:
    """0 at the origin, within ±5.12."""
    return _built_in("rastrigin", _points("rastrigin", x, (-5.12, 5.12)))


def rosenbrock(x: ArrayLike) -> Floats:
    """0 at (1, ..., 1). It also takes a single point."""
    points = checks.floats("x", x)
    if points.shape[-1] == 1:
        return np.zeros(points.shape[:-1]).T[()]
    return _built_in("rosenbrock", points).T[()]


def _plane(low: Any, high: Any) -> Callable[[Any], Callable[[ArrayLike], Floats]]:
    """Make a test function of a formula in x and y."""

    def decorate(formula: Any) -> Callable[[ArrayLike], Floats]:
        name = formula.__name__

        @functools.wraps(formula)
        def function(x: ArrayLike) -> Floats:
            if np.shape(x)[1:2] != (2,):
                raise IndexError(f"{name} takes an array of shape (n, 2), got shape {np.shape(x)}")
            points = _points(name, x, (low, high))
            costs: Floats = formula(points[..., 0], points[..., 1])
            return costs

        del function.__wrapped__  # so that its signature is its own
        return function

    return decorate


@_plane(-4.5, 4.5)
def beale(x: Floats, y: Floats) -> Any:
    """0 at (3, 0.5), within ±4.5."""
    return sum((c - x * (1 - y**k)) ** 2 for k, c in enumerate((1.5, 2.25, 2.625), 1))


@_plane(-10, 10)
def booth(x: Floats, y: Floats) -> Any:
    """0 at (1, 3), within ±10."""
    return (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2


@_plane([-15, -3], [-5, 3])
def bukin6(x: Floats, y: Floats) -> Any:
    """0 at (-10, 1), for x from -15 to -5 and y within ±3."""
    return 100 * sqrt(abs(y - 0.01 * x**2)) + abs(x + 10) / 100


@_plane(-10, 10)
def crossintray(x: Floats, y: Floats) -> Any:
    """-2.06261 at (±1.34941, ±1.34941), within ±10."""
    return -1e-4 * (abs(sin(x) * sin(y)) * exp(100 - hypot(x, y) / pi) + 1) ** 0.1


@_plane(-100, 100)
def easom(x: Floats, y: Floats) -> Any:
    """-1 at (pi, pi), within ±100."""
    return -cos(x) * cos(y) * exp(-((x - pi) ** 2) - (y - pi) ** 2)


@_plane(-512, 512)
def eggholder(x: Floats, y: Floats) -> Any:
    """-959.6407 at (512, 404.2319), within ±512."""
    z = y + 47
    return -z * sin(sqrt(abs(x / 2 + z))) - x * sin(sqrt(abs(x - z)))


@_plane(-2, 2)
def goldstein(x: Floats, y: Floats) -> Any:
    """3 at (0, -1), within ±2."""
    s, d = x + y, 2 * x - 3 * y
    return (1 + (s + 1) ** 2 * (19 - 14 * s + 3 * s**2)) * (30 + d**2 * (18 - 16 * d + 3 * d**2))


@_plane(-5, 5)
def himmelblau(x: Floats, y: Floats) -> Any:
    """0 at (3, 2) and three other points, within ±5."""
    return (x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2


@_plane(-10, 10)
def holdertable(x: Floats, y: Floats) -> Any:
    """-19.2085 at (±8.05502, ±9.66459), within ±10."""
    return -abs(sin(x) * cos(y)) * exp(abs(1 - hypot(x, y) / pi))


@_plane(-10, 10)
def levi(x: Floats, y: Floats) -> Any:
    """0 at (1, 1), within ±10. As in pyswarms, the middle term is 16 times that of Levy's."""
    u, v = (x + 3) / 4, (y + 3) / 4
    middle = (x - 1) ** 2 * (1 + 10 * sin(pi * u + 1) ** 2)
    return sin(pi * u) ** 2 + middle + (v - 1) ** 2 * (1 + sin(2 * pi * v) ** 2)


@_plane(-10, 10)
def matyas(x: Floats, y: Floats) -> Any:
    """0 at the origin, within ±10."""
    return 0.26 * (x**2 + y**2) - 0.48 * x * y


@_plane(-100, 100)
def schaffer2(x: Floats, y: Floats) -> Any:
    """0 at the origin, within ±100."""
    return 0.5 + (sin(x**2 - y**2) ** 2 - 0.5) / (1 + (x**2 + y**2) / 1000) ** 2


@_plane(-5, 5)
def threehump(x: Floats, y: Floats) -> Any:
    """0 at the origin, within ±5."""
    return x**2 * (2 - 1.05 * x**2 + x**4 / 6) + y * (x + y)
