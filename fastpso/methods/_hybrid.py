"""PSO and a genetic algorithm under fuzzy control."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fastpso._core.engine import Run
from fastpso._inputs import checks
from fastpso.methods._base import leaves
from fastpso.methods._sequences import as_tuple
from fastpso.methods._standard import MAX_TOURNAMENT, Flock
from fastpso.methods._strategy import MAX_WINDOW, STRATEGY_A, STRATEGY_B, Strategy, as_strategy

MAX_STRATEGIES = 64


@dataclass(frozen=True, kw_only=True)
class Hybrid(Flock):
    """What the three hybrids share."""

    _core = "hybrid"
    _controlled = True

    p_e: float = 0.2
    tournament_size: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_numbers("p_e", low=0, high=1)
        self._check_integer("tournament_size", 1, MAX_TOURNAMENT)

    def _wheel(self) -> tuple[Sequence[Strategy], int, float]:
        """Return the strategies, the iterations between changes of their chances, and the floor."""
        raise NotImplementedError

    @functools.cached_property
    def _plain_leaves(self) -> dict[str, float | str]:
        strategies, w_n, eta_min = self._wheel()
        own = ((key, value) for key, value in leaves(self) if not key.startswith("strateg"))
        plain = dict(own, **dict(leaves(strategies, "strategies.")), w_n=w_n, eta_min=eta_min)
        plain["controlled"] = self._controlled
        return {key: value for key, value in plain.items() if ".controller" not in key}

    def _control(self, run: Run) -> dict[str, Any]:
        strategy = self._wheel()[0][run.read("strategy").item()]
        return {"p_e": next_influence(strategy, run.read("e").item(), run.read("p_e").item())}


def next_influence(strategy: Strategy, e: float, p_e: float) -> float:
    change = checks.number("the value of controller(e, p_e)", strategy.controller(e, p_e))
    return min(max(p_e + change, 0.1), 1.0)


@dataclass(frozen=True, kw_only=True)
class OneStrategy(Hybrid):
    """A hybrid that never switches."""

    strategy: Strategy = STRATEGY_B

    def __post_init__(self) -> None:
        super().__post_init__()
        as_strategy("strategy", self.strategy)

    def _wheel(self) -> tuple[Sequence[Strategy], int, float]:
        return (self.strategy,), MAX_WINDOW, 1.0


@dataclass(frozen=True, kw_only=True)
class HPSOE(OneStrategy):
    """PSO with a fixed share of crossover and mutation, for many local minima and large budgets.

    The steps and parameters are those of `FSHPSOE`, but ``p_e`` never changes.
    """

    name = "hpso-e"
    _controlled = False

    p_e: float = 0.5


@dataclass(frozen=True, kw_only=True)
class FSHPSOE(OneStrategy):
    """PSO with crossover and mutation under fuzzy control, for many local minima and large budgets.

    This is FSHPSO-E of Dziwiński, Bartczuk and Paszkowski (2020). It is strongest where variables
    can be improved one at a time. ``result.history`` records the operators' influence ``p_e``, and
    their efficiency ``e`` as it was last measured.

    Parameters
    ----------
    strategy : fastpso.fuzzy.Strategy
        The weights, the operators' settings and the controller.
    p_e : float
        The influence at first. An iteration has ``floor(p_e swarm_size)`` rounds of breeding.
    tournament_size : int
        A parent is the best of so many personal bests.
    swarm_size, vmax, boundary
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.

    Notes
    -----
    In each iteration, with the symbols of `fastpso.fuzzy.Strategy`:

    1. The swarm makes the standard move, and is evaluated.
    2. Each round of breeding takes its parents from tournaments on f(p). With chance p_m, a copy
       of a parent's p has 1 to n_m genes redrawn in the box. With chance p_c, two parents give two
       children, each with its owner's values on 1 to n_c genes and the other's elsewhere.
    3. The children are evaluated. One that beats its owner's p replaces that p and x.
    4. A point's *gain* is by how much it beats the g from before the iteration. When w_m divides
       t, ``e = a / (a + b)``, for the gains a per child and b per move in the last w_o iterations.
       Then ``p_e`` changes by ``controller(e, p_e)``, within 0.1 to 1.

    Our choices are 30 particles (the paper states 50, but its tables reproduce with 30), the
    tournaments' size, the first ``p_e``, ``vmax``, ``boundary``, and ``e = 1`` when nothing gains.
    A gain below 1e-8 of the value counts as none, so that a stuck swarm does not look efficient.

    Mutation can free a swarm long after it has gathered. So without a budget, the hybrids and
    `HGAPSO` wait 80 more iterations per variable than other methods before they stop as converged.
    """

    name = "fshpso-e"


@dataclass(frozen=True, kw_only=True)
class FSHPSOEAA(Hybrid):
    """The hybrid that switches among strategies, for many local minima and large budgets.

    This auto-adaptive form of `FSHPSOE` draws a strategy in each iteration, with chances in
    proportion to their gains per evaluation. Besides ``p_e`` and ``e``, ``result.history`` records
    the first strategy's chance as ``eta``, and the others' as ``eta_1``, ``eta_2`` and so on.

    Our choices are ``w_n``, ``eta_min``, and that the chances become equal again when no strategy
    has gained. If they stayed, a run could stall on the strategy that happened to gain last.

    Parameters
    ----------
    strategies : sequence of fastpso.fuzzy.Strategy
        From 1 to 64. The default is the paper's A and B.
    w_n : int
        The chances are adjusted every so many iterations, to the gains in those.
    eta_min : float, optional
        The least chance of a strategy. None means 0.2 divided by their number.
    swarm_size, vmax, boundary, start_at_rest, p_e, tournament_size
        As for `FSHPSOE`.

    Examples
    --------
    >>> import fastpso
    >>> problem = fastpso.problems.get("rastrigin", dim=10, shift=1)
    >>> fastpso.minimize(problem, method=FSHPSOEAA(), max_evals=200_000, seed=1).fun < 1e-6
    True
    """

    name = "fshpso-e-aa"

    strategies: Sequence[Strategy] = (STRATEGY_A, STRATEGY_B)
    w_n: int = 50
    eta_min: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        strategies = as_tuple("strategies", self.strategies, as_strategy, 1, MAX_STRATEGIES)
        self._put("strategies", strategies)
        self._check_integer("w_n", 1, MAX_WINDOW)
        if self.eta_min is not None:
            self._check_numbers("eta_min", low=0, high=1 / len(strategies))

    def _wheel(self) -> tuple[Sequence[Strategy], int, float]:
        eta_min = 0.2 / len(self.strategies) if self.eta_min is None else self.eta_min
        return self.strategies, self.w_n, eta_min
