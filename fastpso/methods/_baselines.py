"""The methods with which the paper of the fuzzy hybrids compares them."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from fastpso._inputs import checks
from fastpso.methods._inertia import Inertia, as_inertia
from fastpso.methods._pso import PSO, TOPOLOGIES
from fastpso.methods._sequences import as_tuple
from fastpso.methods._standard import MAX_TOURNAMENT, Flock, Standard

MAX_GA_COUNT = 1000


@dataclass(frozen=True)
class GPSO(PSO):
    """Plain PSO as the hybrids' paper sets it up, for use as a baseline.

    It is `PSO` with the settings of Dziwiński et al. (2020). They state 50 particles, but their
    figures reproduce with 30, which is our choice.
    """

    name = "gpso"

    swarm_size: int = 30
    inertia: Inertia = 0.75
    c1: float = 1.5
    c2: float = 1.7


@dataclass(frozen=True, kw_only=True)
class FIPS(Flock):
    """A baseline for studying topologies: every neighbour pulls, not only the best.

    The fully informed swarm of Mendes, Kennedy and Neves (2004) has
    ``v = chi (v + sum(U (phi / n) (p_k - x)))``, over a particle's n neighbours k. The default
    topology is our choice, because ``"global"`` stalls early.

    Parameters
    ----------
    topology : str
        As for `PSO`. With ``"global"``, ``"four-clusters"`` and ``"random"``, an iteration's
        time grows with the square of the swarm's size, which is then limited to 1,000.
    chi, phi : float
        The constriction factor, and the sum of the pulls.
    swarm_size, vmax, boundary
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.
    """

    name = "fips"
    _core = "fips"

    topology: str = "ring"
    chi: float = 0.7298
    phi: float = 4.1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_choice("topology", TOPOLOGIES)
        self._check_numbers("chi", "phi", low=0)
        # Ctrl-C cannot interrupt a move.
        if self.topology in ("global", "four-clusters", "random") and self.swarm_size > 1000:
            raise ValueError(
                f"swarm_size must be at most 1,000 for fips with topology {self.topology!r}, "
                f"got {self.swarm_size}; a 'ring' or 'von-neumann' swarm can be larger"
            )


@dataclass(frozen=True, kw_only=True)
class CLPSO(Flock):
    """For many local minima and a large budget, where variables can be improved one at a time.

    In comprehensive learning PSO (Liang et al. 2006), each coordinate follows its own exemplar e:
    ``v = w v + c U (p_e - x)``. That is the better of two other particles, with a chance from 0.05
    to 0.5 across the swarm, and else the particle itself. The walls are our choice.

    Parameters
    ----------
    swarm_size : int
        At least 2.
    c : float
        The pull toward the exemplars' best points.
    refresh_gap : int
        A particle draws new exemplars after so many iterations in a row without improvement.
    inertia, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.
    """

    name = "clpso"
    _core = "clpso"
    _least_size = 2

    inertia: Inertia = "linear"
    c: float = 1.49445
    refresh_gap: int = 7
    w_max: float = 0.9
    w_min: float = 0.4

    def __post_init__(self) -> None:
        super().__post_init__()
        self._put("inertia", as_inertia("inertia", self.inertia))
        self._check_numbers("c", low=0)
        self._check_integer("refresh_gap", 1)
        self._check_numbers("w_max", "w_min")


@dataclass(frozen=True, kw_only=True)
class HGAPSO(Standard):
    """A baseline among PSO-GA hybrids: the better half moves, and its offspring replace the rest.

    It is after Juang (2004). We did not have that paper, and Dziwiński et al. (2020) give only its
    parameters, so the steps are our reading. Our choices are two-point crossover, a mutation whose
    reach shrinks over the run, and children that start at rest with no memory.

    Parameters
    ----------
    swarm_size : int
        At least 2.
    p_c, p_m : float
        A child's chance of a crossover, and each gene's chance of a mutation.
    mutation_decay : float
        A mutation redraws a gene within ``(1 - t/T) ** mutation_decay`` times its range. With 0
        that is anywhere in the box, which ends far from the figures of Dziwiński et al.
    tournament_size : int
        A parent is the best of so many members of the better half.
    inertia, c1, c2, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.
    """

    name = "hgapso"
    _core = "hgapso"
    _least_size = 2

    inertia: Inertia = 0.8
    c1: float = 0.8
    c2: float = 0.8
    p_c: float = 0.8
    p_m: float = 0.1
    tournament_size: int = 2
    mutation_decay: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_numbers("p_c", "p_m", low=0, high=1)
        self._check_integer("tournament_size", 1, MAX_TOURNAMENT)
        self._check_numbers("mutation_decay", low=0)


@dataclass(frozen=True, kw_only=True)
class HPSOGA(Standard):
    """A weak baseline among PSO-GA hybrids: the best particles get a small genetic algorithm each.

    It is after Garg (2016). We did not have that paper: the outline and the schedules follow three
    public programs that agree on them, and the settings are those of Dziwiński et al. (2020).

    After the standard move, each chosen particle's x joins random points of the box in a
    population. That evolves, and its best member becomes the particle's x. The populations take
    about 97% of the evaluations, some 2,000 per iteration.

    Our choices, where the programs differ: the particles are the currently best; each takes back
    its own population's best; real genes, tournaments, one-point crossover, mutation anywhere in
    the box and one elite; ``vmax`` and ``boundary``.

    Parameters
    ----------
    particles, members, generations : pair of int
        How many particles are chosen, the size of each population, and how long it evolves:
        at the start of the run and at its end. Each is at most 1,000.
    gamma, beta : float
        ``particles`` and ``members`` go from start to end as ``(t/T) ** gamma``, and
        ``generations`` as ``(t/T) ** beta``.
    p_c, p_m : float
        A child's chance of a crossover, and each gene's chance of a mutation.
    tournament_size : int
        A parent is the best of so many members of its population.
    swarm_size, inertia, c1, c2, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.

    Examples
    --------
    >>> import fastpso
    >>> problem = fastpso.problems.get("sphere")
    >>> fastpso.minimize(problem, method=HPSOGA(particles=(2, 2)), max_iter=1).nfev
    898
    """

    name = "hpso-ga"
    _core = "hpso-ga"

    swarm_size: int = 50
    inertia: Inertia = 0.828
    c1: float = 1.5
    c2: float = 1.5
    particles: Sequence[int] = (20, 1)
    members: Sequence[int] = (10, 20)
    generations: Sequence[int] = (10, 20)
    gamma: float = 10.0
    beta: float = 15.0
    p_c: float = 0.85
    p_m: float = 0.02
    tournament_size: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, least in ("particles", 1), ("members", 2), ("generations", 0):
            count = functools.partial(checks.integer, low=least, high=MAX_GA_COUNT)
            self._put(name, as_tuple(name, getattr(self, name), count, 2, 2))
        self._check_numbers("gamma", "beta", low=0)
        self._check_numbers("p_c", "p_m", low=0, high=1)
        self._check_integer("tournament_size", 1, MAX_TOURNAMENT)
