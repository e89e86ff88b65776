"""The classic problems in NumPy. Each function maps an (n, D) array to n values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso import problems
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.problems import _classic

_FOXHOLES = np.array([(a, b) for b in range(-32, 33, 16) for a in range(-32, 33, 16)], dtype=float)
_KOWALIK_A = np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 10_000
_KOWALIK_B = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])


def sphere(x: Floats) -> Any:
    return (x**2).sum(axis=1)


def schwefel_2_22(x: Floats) -> Any:
    size = np.abs(x)
    with np.errstate(over="ignore"):
        return size.sum(axis=1) + size.prod(axis=1)


def schwefel_1_2(x: Floats) -> Any:
    return sphere(x.cumsum(axis=1))


def schwefel_2_21(x: Floats) -> Any:
    return np.abs(x).max(axis=1)


def rosenbrock(x: Floats) -> Any:
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (x[:, :-1] - 1) ** 2).sum(axis=1)


def step(x: Floats) -> Any:
    return sphere(np.floor(x + 0.5))


def quartic(x: Floats) -> Any:
    """Return the quartic without its noise."""
    return (x**2) ** 2 @ np.arange(1.0, x.shape[1] + 1)


def schwefel_2_26(x: Floats) -> Any:
    size = np.abs(x)
    excess = np.maximum(size - 500, 0)
    if excess.any():
        size = np.where(excess > 0, 500 - size % 500, size)
    waves = np.copysign(size, x) * np.sin(np.sqrt(size))
    return ((excess / 100) ** 2).mean(axis=1) - waves.sum(axis=1)


def rastrigin(x: Floats) -> Any:
    return (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1)


def ackley(x: Floats) -> Any:
    funnel = np.exp(-0.2 * np.sqrt((x**2).mean(axis=1)))
    return 20 - 20 * funnel + np.e - np.exp(np.cos(2 * np.pi * x).mean(axis=1))


def griewank(x: Floats) -> Any:
    return sphere(x) / 4000 - np.cos(x / np.sqrt(np.arange(1, x.shape[1] + 1))).prod(axis=1) + 1


def _wall_penalty(x: Floats, edge: float) -> Any:
    return 100 * sphere(np.maximum(np.abs(x) - edge, 0) ** 2)


def penalized_1(x: Floats) -> Any:
    y = 1 + (x + 1) / 4
    waves = 10 * np.sin(np.pi * y) ** 2
    inner = ((y[:, :-1] - 1) ** 2 * (1 + waves[:, 1:])).sum(axis=1)
    return np.pi / x.shape[1] * (waves[:, 0] + inner + (y[:, -1] - 1) ** 2) + _wall_penalty(x, 10)


def penalized_2(x: Floats) -> Any:
    waves = np.sin(3 * np.pi * x) ** 2
    inner = ((x[:, :-1] - 1) ** 2 * (1 + waves[:, 1:])).sum(axis=1)
    last = (x[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * x[:, -1]) ** 2)
    return 0.1 * (waves[:, 0] + inner + last) + _wall_penalty(x, 5)


def foxholes(x: Floats) -> Any:
    squares = (x.T[:, :, None] - _FOXHOLES.T[:, None]) ** 2
    depths = np.arange(1, 26) + (squares**2 * squares).sum(axis=0)
    return 1 / (1 / 500 + (1 / depths).sum(axis=1))


def kowalik(x: Floats) -> Any:
    x1, x2, x3, x4 = x.T[:, :, None]
    b = _KOWALIK_B
    with np.errstate(divide="ignore", invalid="ignore"):
        return sphere(_KOWALIK_A - x1 * (b**2 + b * x2) / (b**2 + b * x3 + x4))


def noncontinuous_rastrigin(x: Floats) -> Any:
    size = np.abs(x)
    return rastrigin(np.where(size < 0.5, size, np.floor(2 * size + 0.5) / 2))


def shifted_rosenbrock(x: Floats) -> Any:
    """Return the value at a point from which the shift has been taken."""
    return rosenbrock(x) + 390


FUNCTIONS: dict[str, Callable[[Floats], Any]] = {
    name: globals()[name] for name in _classic.CLASSICS
}


@dataclass(frozen=True, eq=False)
class _Twin:
    function: Callable[[Floats], Any]
    placement: _classic.Placement
    noise: "np.random.Generator | None"

    def __call__(self, x: Floats) -> Any:
        shift, matrix, offset = self.placement
        if shift is not None:
            x = x - shift
        if matrix is not None:
            x = x @ matrix.T
        if offset is not None:
            x = x + offset
        values = self.function(x)
        return values if self.noise is None else values + self.noise.random(len(x))


def problem(
    name: str,
    dim: int | None = None,
    *,
    shift: int | ArrayLike | None = None,
    rotate: int | None = None,
    seed: Any = None,
) -> problems.Problem:
    """Return the NumPy version of a classic problem.

    The arguments are those of `fastpso.problems.get`. `seed` seeds the noise of "quartic".

    Examples
    --------
    >>> problem("sphere", dim=2, shift=[1, 1])([4, 5])
    25.0
    """
    name = checks.choice("name", name, FUNCTIONS)
    original = problems.get(name, dim, shift=shift, rotate=rotate)
    placement = _classic.place(original._request, original.dim)
    noise = np.random.default_rng(seed) if name == "quartic" else None
    return problems.Problem(
        _Twin(FUNCTIONS[name], placement, noise),
        original.bounds,
        name=name,
        vectorized=True,
        f_opt=original.f_opt,
        x_opt=original.x_opt,
        n_objectives=1,
    )
