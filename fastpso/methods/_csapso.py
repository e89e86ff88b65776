"""Chaotic self-adaptive particle swarm optimization."""

from dataclasses import dataclass

from fastpso._inputs import checks
from fastpso.methods._base import Method
from fastpso.methods._pso import BOUNDARIES


@dataclass(frozen=True)
class CSAPSO(Method):
    """For several objectives or one, where the optimum lies on the walls of the box.

    Chaotic self-adaptive PSO is after Li, Liu, Sun, Su, Zhang, Chen and Wu (2017),
    doi:10.4236/jcc.2017.512002. It is weak where the optimum lies inside the box.
    ``result.history`` records w, c1 and c2.

    Parameters
    ----------
    swarm_size : int
        The number of particles.
    w_max, w_min : float
        The inertia falls from one to the other over the run, and sooner as the swarm gathers.
    c_max, c_min : float
        The range in which c1 and c2 follow a Rössler attractor.
    mutate_every : int
        Every so-manyth particle gets polynomial mutation after its move; 0 for none.
    mutation_index : float
        A mutation's mean step is ``1 / (mutation_index + 2)`` of the variable's range.
    vmax : float
        The speed limit in each variable, as a share of its range.
    boundary : str
        ``"reflect"``, ``"damp"`` or ``"slide"``, as for `PSO`.

    Notes
    -----
    From the paper comes ``w = w_max - rho - (w_max - w_min) t/T``, where rho is the mean over the
    objectives of the best value divided by the personal bests' mean. So does the chaotic system,
    which is Rössler's, though the paper calls it Lorenz's. We depart from it in four ways:

    - w is clamped to ``[w_min, w_max]``. As printed, it goes negative as the swarm gathers.
    - c1 and c2 are the system's x and y scaled to ``[c_min, c_max]``. The paper takes them as they
      are, from about -10 to 10, which often pushes a particle away from its guides.
    - With several objectives, a new point replaces p unless p dominates it. The paper replaces p
      only by a better point; read as a dominating one, that ends several times as far from the
      fronts of ZDT2 and ZDT3.
    - Particles start at rest, and not with random velocities. The paper gives no range for those,
      and on ZDT2 and ZDT3 the median result is the same either way.

    The paper leaves the rest open. Our choices are ten Runge-Kutta steps of 0.05 per iteration,
    an archive that is thinned by crowding distance, the less crowded of two random members as a
    guide, the mutation (of each variable with probability 1/D), ``vmax`` and ``boundary``.

    Examples
    --------
    >>> import fastpso
    >>> problem = fastpso.problems.get("zdt2")
    >>> result = fastpso.minimize_pareto(problem, method=CSAPSO(), max_iter=100, seed=1)
    >>> result.fun.shape
    (100, 2)
    """

    name = "csapso"
    _core = "csapso"

    swarm_size: int = 50
    w_max: float = 0.9
    w_min: float = 0.3
    c_max: float = 2.5
    c_min: float = 0.5
    mutate_every: int = 6
    mutation_index: float = 20.0
    vmax: float = 0.5
    boundary: str = "slide"

    def __post_init__(self) -> None:
        self._check_swarm_size()
        self._check_numbers("w_min")
        self._check_numbers("w_max", low=self.w_min)
        self._check_numbers("c_min", "mutation_index", low=0)
        self._check_numbers("c_max", low=self.c_min)
        self._check_integer("mutate_every", 0, checks.MAX_SWARM_SIZE)
        self._check_numbers("vmax", above=0)
        self._check_choice("boundary", BOUNDARIES)

    def _core_name(self, several_objectives: bool) -> str:
        return "pareto-csapso" if several_objectives else self._core
