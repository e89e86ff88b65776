"""The problems with several objectives, and their true fronts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fastpso._core.problems import Formula
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.problems._builtin import BuiltinProblem, Request

_MAX_FRONT_POINTS = 10_000_000

# Each piece runs from just below the level of the piece before it to a local minimum.
_ZDT3_PIECES = (
    (0.0, 0.0830015349),
    (0.1822287281, 0.2577623633),
    (0.4093136749, 0.4538821040),
    (0.6183967945, 0.6525117038),
    (0.8233317984, 0.8518328654),
)
_ZDT6_PEAK = math.atan(9 * math.pi) / (6 * math.pi)
_ZDT6_LEAST = 1 - math.exp(-4 * _ZDT6_PEAK) * math.sin(6 * math.pi * _ZDT6_PEAK) ** 6


@dataclass(frozen=True)
class Curve:
    """A front of two objectives: f2 as a function of f1, on some intervals."""

    f2: Callable[[Floats], Floats]
    pieces: tuple[tuple[float, float], ...] = ((0.0, 1.0),)

    def __call__(self, n: int) -> Floats:
        """Return n points at equal distances along the curve, not counting its gaps."""
        # The grid is finer toward the ends, where the curve may be vertical.
        steps = (1 - np.cos(np.linspace(0, np.pi, 4001))) / 2
        grid = np.array([low + steps * (high - low) for low, high in self.pieces])
        chords = np.hypot(*(np.diff(f, prepend=f[:, :1]) for f in (grid, self.f2(grid))))
        length = np.cumsum(chords)
        f1 = np.interp(np.linspace(0, length[-1], n), length, grid.ravel())
        return np.column_stack([f1, self.f2(f1)])


def _octant(n: int) -> Floats:
    """Return a Fibonacci lattice on the positive part of the unit sphere."""
    middles = np.arange(n) + 0.5
    height, angle = middles / n, middles * (math.sqrt(5) - 1) / 2 % 1 * np.pi / 2
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


class Definition(NamedTuple):
    front: Callable[[int], Floats]
    dim: int = 30
    first_bounds: tuple[float, float] = (0, 1)
    other_bounds: tuple[float, float] = (0, 1)
    n_objectives: int = 2


_CONVEX = Curve(lambda f1: 1 - np.sqrt(f1))
_BROKEN = Curve(lambda f1: 1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1), _ZDT3_PIECES)
_SCH2 = Curve(lambda f1: (f1 - np.where(f1 < 0, 3, 1)) ** 2, ((-1, -1e-12), (0, 1)))

DEFINITIONS = {
    "sch1": Definition(Curve(lambda f1: (np.sqrt(f1) - 2) ** 2, ((0, 4),)), 1, (-5, 7)),
    "sch2": Definition(_SCH2, 1, (-5, 10)),
    "zdt1": Definition(_CONVEX),
    "zdt2": Definition(Curve(lambda f1: 1 - f1**2)),
    "zdt3": Definition(_BROKEN),
    "zdt4": Definition(_CONVEX, 10, other_bounds=(-5, 5)),
    "zdt6": Definition(Curve(lambda f1: 1 - f1**2, ((_ZDT6_LEAST, 1),)), 10),
    "zdt3_interior": Definition(_BROKEN),
    "dtlz2": Definition(_octant, 12, n_objectives=3),
}


class ParetoProblem(BuiltinProblem):
    """A built-in problem for `minimize_pareto`.

    ``sch1`` (a convex front) and ``sch2`` (in two pieces) have one variable; the others take any
    ``dim``. ``zdt1``, ``zdt2`` and ``zdt3`` (convex, concave, in five pieces) have 30 and their
    optimum on a wall, which ``zdt3_interior`` moves inside. ``zdt4`` (behind many local fronts) and
    ``zdt6`` (unevenly reached) have 10, and ``dtlz2`` (an eighth of a sphere) has 12.
    """

    def __init__(self, request: Request) -> None:
        known = DEFINITIONS[request.name]
        if known.dim == 1:
            dim = request.dim_among([1])
        else:
            dim = request.dim_from(known.n_objectives, known.dim)
        request.refuse_moves("whose optimum is a front (zdt3_interior has one off the walls)")
        name, optimum = request.name, None
        if name == "zdt3_interior":
            name, optimum = "zdt3", 0.2 + 0.6 * (0.618034 * np.arange(1, dim) % 1)
        bounds = np.full((dim, 2), known.other_bounds, dtype=np.float64)
        bounds[0] = known.first_bounds
        super().__init__(request, Formula(name, dim, known.n_objectives, optimum), bounds)

    def pareto_front(self, n: int = 1000) -> Floats:
        """Return `n` evenly spread points of the true front, as an ``(n, M)`` array.

        Examples
        --------
        >>> from fastpso import problems
        >>> problems.get("sch1").pareto_front(3).round(6)
        array([[0., 4.],
               [1., 1.],
               [4., 0.]])
        """
        return DEFINITIONS[self._request.name].front(checks.integer("n", n, 1, _MAX_FRONT_POINTS))


BUILDERS = dict.fromkeys(DEFINITIONS, ParetoProblem)
