"""Several inertia weights at once."""

from collections.abc import Sequence
from dataclasses import dataclass

from fastpso.methods._inertia import INERTIA_RULES, Inertia, as_inertia
from fastpso.methods._sequences import as_tuple
from fastpso.methods._standard import Pulled

MAX_WEIGHTS = 32


@dataclass(frozen=True, kw_only=True)
class Ensemble(Pulled):
    """For studying inertia weights: it tries one move per weight, and counts which wins.

    In the ensemble of Aydilek (2018), each particle makes all its trial moves from one state, and
    keeps one. Ties go to the first weight. Every trial is an evaluation. Our choices are ``vmax``,
    ``boundary`` and the default ``selection``.

    For each weight, ``result.history`` records its value and how often it has won so far: as
    ``w_linear`` and ``wins_linear`` for a rule, and by position, as ``w_0`` and ``wins_0``, for a
    number, a callable or a rule that is listed twice.

    Parameters
    ----------
    inertia : sequence
        From 1 to 32 weights, each as for `PSO`.
    selection : str
        With ``"particle"``, each particle keeps its best trial. With ``"swarm"``, which is closer
        to the paper's text and weaker, all keep the trial of the weight with the lowest value.
    swarm_size, c1, c2, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.

    Examples
    --------
    >>> import fastpso
    >>> method = Ensemble(inertia=["linear", 0.5])
    >>> result = fastpso.minimize(fastpso.problems.get("sphere"), method=method, max_iter=100)
    >>> int(result.history.wins_linear[-1] + result.history.wins_1[-1])
    1000
    """

    name = "ensemble"
    _core = "ensemble"

    swarm_size: int = 10
    c1: float = 2.0
    c2: float = 2.0
    inertia: Sequence[Inertia] = INERTIA_RULES[:6]
    selection: str = "particle"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._put("inertia", as_tuple("inertia", self.inertia, as_inertia, 1, MAX_WEIGHTS))
        self._check_choice("selection", ("particle", "swarm"))

    @property
    def _labels(self) -> list[str]:
        return [
            rule.replace("-", "_")
            if isinstance(rule, str) and self.inertia.count(rule) == 1
            else str(k)
            for k, rule in enumerate(self.inertia)
        ]

    def _parameters(self, dim: int) -> dict[str, float | str]:
        labels = {f"label.{k}": label for k, label in enumerate(self._labels)}
        return {**super()._parameters(dim), **labels}
