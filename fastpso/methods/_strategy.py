"""The strategies of the PSO-GA hybrids, and their controller. `fastpso.fuzzy` exports them."""

import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fastpso._inputs import checks
from fastpso.methods._base import Settings
from fastpso.methods._sequences import as_tuple

MAX_SETS = 100
MAX_WINDOW = 1_000_000


def _memberships(peaks: Sequence[float], u: float) -> tuple[tuple[int, float], ...]:
    """Return the one or two sets to which u belongs, each with its degree."""
    above = bisect.bisect_right(peaks, u)
    if above in (0, len(peaks)):
        return ((max(above - 1, 0), 1.0),)
    degree = (u - peaks[above - 1]) / (peaks[above] - peaks[above - 1])
    return (above - 1, 1 - degree), (above, degree)


@dataclass(frozen=True, kw_only=True)
class Controller(Settings):
    """The Mamdani system that sets the influence of the genetic operators in FSHPSO-E.

    ``controller(e, p_e)`` returns the change of the influence p_e, given the operators'
    efficiency e. Both lie in [0, 1]. It uses product inference, singleton outputs and the
    centre average. The rule table's signs are the paper's; the peaks and sizes are our choice.

    Parameters
    ----------
    p_e_sets, e_sets : sequence of float
        The peaks of each input's fuzzy sets, in rising order. The sets are triangles that reach
        to the neighbouring peaks, and the outer two stay at 1 beyond theirs.
    rules : table of float
        The output of each rule: a row per set of p_e, and a column per set of e.

    Examples
    --------
    >>> Controller()(e=1.0, p_e=0.1)
    0.4
    >>> gentle = Controller(p_e_sets=[0.5], e_sets=[0, 1], rules=[[-0.1, 0.1]])
    >>> round(gentle(e=0.75, p_e=0.3), 6)
    0.05
    """

    p_e_sets: Sequence[float] = (0.1, 0.2, 0.6)
    e_sets: Sequence[float] = (0.5, 0.8, 1.0)
    rules: Sequence[Sequence[float]] = ((-0.2, 0.2, 0.4), (-0.2, 0.0, 0.2), (-0.4, -0.2, 0.2))

    def __post_init__(self) -> None:
        for name in "p_e_sets", "e_sets":
            peaks = as_tuple(name, getattr(self, name), checks.number, 1, MAX_SETS)
            if list(peaks) != sorted(peaks):
                raise ValueError(f"{name} must be in rising order, got {checks.show(peaks)}")
            self._put(name, peaks)
        n_rows, n_columns = len(self.p_e_sets), len(self.e_sets)

        def as_row(name: str, row: Any) -> tuple[float, ...]:
            name += " (one output per set of e)"
            return as_tuple(name, row, checks.number, n_columns, n_columns)

        self._put("rules", as_tuple("rules", self.rules, as_row, n_rows, n_rows))

    def __call__(self, e: float, p_e: float) -> float:
        columns = _memberships(self.e_sets, checks.number("e", e))
        change = 0.0
        # The degrees of each input add up to 1, so the centre average needs no division.
        for i, row_degree in _memberships(self.p_e_sets, checks.number("p_e", p_e)):
            for j, column_degree in columns:
                change += row_degree * column_degree * self.rules[i][j]
        return change


@dataclass(frozen=True, kw_only=True)
class Strategy(Settings):
    """One set of parameters for the PSO-GA hybrids. The defaults are the paper's strategy B.

    Parameters
    ----------
    w, c1, c2 : float
        The weights of the standard move.
    p_c, p_m : float
        The chances of a crossover and of a mutation, in each round of breeding.
    n_c, n_m : int
        The most genes that a crossover exchanges, and that a mutation redraws.
    w_m, w_o : int
        The controller runs every `w_m` iterations, on the efficiency over the last `w_o`.
    controller : Controller or callable
        ``controller(e, p_e)`` returns the change of p_e. It must keep no state of its own,
        or a resumed run will differ.

    Examples
    --------
    >>> import fastpso
    >>> eager = Strategy(w_m=20, w_o=20, controller=lambda e, p_e: e - p_e)
    >>> method = fastpso.methods.FSHPSOEAA(strategies=[STRATEGY_A, STRATEGY_B, eager])
    >>> fastpso.minimize(fastpso.problems.get("sphere", dim=5), method=method, seed=1).fun < 1e-8
    True
    """

    w: float = 0.71
    c1: float = 1.74
    c2: float = 1.67
    p_c: float = 0.32
    n_c: int = 16
    p_m: float = 0.45
    n_m: int = 2
    w_m: int = 450
    w_o: int = 66
    controller: Callable[[float, float], float] = field(default=Controller())

    def __post_init__(self) -> None:
        self._check_numbers("w")
        self._check_numbers("c1", "c2", low=0)
        self._check_numbers("p_c", "p_m", low=0, high=1)
        for name in "n_c", "n_m":
            self._check_integer(name, 1, checks.MAX_DIM)
        for name in "w_m", "w_o":
            self._check_integer(name, 1, MAX_WINDOW)
        if not callable(self.controller) or isinstance(self.controller, type):
            raise TypeError(
                "controller must be a Controller() or a function (e, p_e) -> change of p_e, "
                f"got {checks.show(self.controller)}"
            )


STRATEGY_A = Strategy(w=0.55, c1=1.75, c2=1.70, p_c=0.14, n_c=7, p_m=0.24, n_m=14, w_m=274, w_o=262)
STRATEGY_B = Strategy()


def as_strategy(name: str, value: object) -> Strategy:
    if not isinstance(value, Strategy):
        raise TypeError(f"{name} must be a fastpso.fuzzy.Strategy(), got {checks.show(value)}")
    return value
