"""Plain particle swarm optimization."""

from dataclasses import dataclass

from fastpso.methods._base import Method
from fastpso.methods._inertia import Inertia, as_inertia

TOPOLOGIES = ("global", "ring", "von-neumann", "wheel", "four-clusters", "random")
BOUNDARIES = ("reflect", "damp", "slide")


@dataclass(frozen=True)
class PSO(Method):
    """Textbook PSO, for teaching, comparisons and the least time per evaluation.

    Each particle makes the *standard move* (Kennedy and Eberhart 1995; Shi and Eberhart 1998),
    ``v = w v + c1 r1 (p - x) + c2 r2 (g - x)`` and then ``x += v``, with r1 and r2 drawn per
    coordinate. Its best point p changes on strict improvement, and the swarm's best g once per
    iteration. Velocities start uniform within the speed limit.

    Parameters
    ----------
    swarm_size : int
        The number of particles.
    inertia : float, str or callable
        The weight w: a number, a rule from the notes, or a function ``inertia(t, T)`` of the
        iteration and the expected number of iterations. ``result.history.w`` records it.
    c1, c2 : float
        The pulls toward a particle's own best point, and toward the best that it knows of.
        `fastpso.stability` says whether w, c1 and c2 let the swarm come to rest.
    topology : str
        Whose best point a particle may follow in place of g; see the notes. Fewer links make the
        swarm converge later and explore more.
    vmax : float
        The speed limit in each variable, as a share of its range.
    boundary : str
        At a wall, ``"reflect"`` mirrors the particle and reverses it, ``"damp"`` stops it and
        reverses half its velocity, and ``"slide"`` stops it and keeps its velocity.
    w_max, w_min : float
        The ends of the inertia rules' range.

    Notes
    -----
    The inertia rules, where U is uniform in (0, 1) and ``span = w_max - w_min``:

    - ``"constant"``: 0.7.
    - ``"random"``: ``0.5 + U/2``, drawn once per iteration.
    - ``"linear"``: ``w_max - span t/T``.
    - ``"global-local"``: ``1.1 - f(g)/m``, where m is the mean of f(p). The mean is our choice:
      Aydilek (2018) prints each particle's own f(p). So is the form for other signs,
      ``0.1 + min(1, (m - f(g)) / max(abs(m), abs(f(g))))``.
    - ``"annealing"``: ``w_min + span 0.95**(t - 1)``.
    - ``"chaotic"``: ``span (T - t)/T + w_min z``, after ``z = 4 z (1 - z)``. z starts at random,
      and is redrawn if it sticks.
    - ``"sigmoid"``: ``w_max - span / (1 + exp(-(T/100) (t - T/2)))``. The midpoint is our choice.
    - ``"adaptive"``: ``w_max + span tanh(m/2)``, with ``m = (abs(f(g)) - t) / (abs(f(g)) + t)``.

    ``"global-local"`` and ``"adaptive"`` change when a constant is added to the objective, and
    ``"adaptive"`` also when it is scaled. The neighbours in each topology:

    - ``"global"``: all.
    - ``"ring"``: the particles before and after it.
    - ``"von-neumann"``: four, on a grid of ``round(sqrt(swarm_size))`` columns whose rows join end
      to end, so that any size fits.
    - ``"wheel"``: particle 0, which has all.
    - ``"four-clusters"``: its quarter of the swarm; each pair of quarters has one link.
    - ``"random"``: each particle informs three others, redrawn after an iteration without progress.

    Examples
    --------
    >>> import fastpso
    >>> method = PSO(swarm_size=20, inertia="linear", topology="ring")
    >>> result = fastpso.minimize(lambda x: (x[0] - 3) ** 2, [(-5, 5)], method=method, seed=1)
    >>> result.x.round(4)
    array([3.])
    """

    name = "pso"
    _core = "pso"

    swarm_size: int = 40
    inertia: Inertia = 0.7298
    c1: float = 1.4962
    c2: float = 1.4962
    topology: str = "global"
    vmax: float = 0.2
    boundary: str = "reflect"
    w_max: float = 0.9
    w_min: float = 0.4

    def __post_init__(self) -> None:
        self._check_swarm_size()
        self._put("inertia", as_inertia("inertia", self.inertia))
        self._check_numbers("c1", "c2", low=0)
        self._check_choice("topology", TOPOLOGIES)
        self._check_numbers("vmax", above=0)
        self._check_choice("boundary", BOUNDARIES)
        self._check_numbers("w_max", "w_min")
