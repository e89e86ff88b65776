"""Targeted, position-mutated elitism, and the baselines of its paper."""

from dataclasses import dataclass

from fastpso.methods._standard import Standard


@dataclass(frozen=True, kw_only=True)
class Decreasing(Standard):
    """The settings of Shaqarin and Noack's comparison."""

    swarm_size: int = 40
    vmax: float = 0.5
    boundary: str = "damp"
    start_at_rest: bool = True
    w_min: float = 0.1


@dataclass(frozen=True, kw_only=True)
class TPME(Decreasing):
    """For a quick, rough answer among many local minima, but only with ``invariant=True``.

    Targeted, position-mutated elitism (Shaqarin and Noack 2022, arXiv:2207.00900) puts its bad
    particles at a multiple of g. **That is a line search through the origin, and the source of the
    paper's figures.** With the optimum elsewhere the method is worse than plain PSO. With
    ``invariant=True`` it finds the basin of a separable function quickly, but polishes slowly.

    ``result.history`` records ``w`` and the class sizes ``good``, ``fair`` and ``bad``.

    Parameters
    ----------
    p : float
        Particles within ``p (mean - least)`` of the mean value are fair. Those below are good
        and ignore g; those above are bad.
    n_e : int
        The iteration from which bad particles are relocated. Before it, they ignore their p.
    a : float
        The reach of a relocation: to ``g (1 + a (2U - 1))``. The paper states 0.5, but its
        iteration counts need 1.
    invariant : bool
        Our form, which prefers no point of the box: a bad particle goes to g, and then changes
        one coordinate by up to ``a`` times its range, on a logarithmic scale of three decades.
    swarm_size, inertia, c1, c2, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.

    Notes
    -----
    A relocation draws one U for all coordinates, and keeps v and p. The mean and the least are
    those of the current finite values, and a value that is not finite is bad.

    We depart from the paper twice. Its fair class reaches ``p mean``, which fails once a constant
    is added to the objective. And it relocates around the best current position, where g does as
    well. Our choices are the start at rest, ``vmax``, ``boundary``, and that all particles are fair
    while no value is finite. Tiny coordinates are zeroed as in `MsPSO`.

    Examples
    --------
    >>> import fastpso
    >>> problem = fastpso.problems.get("rastrigin", dim=5, shift=1)
    >>> fastpso.minimize(problem, method=TPME(invariant=True), seed=1).fun < 1e-6
    True
    """

    name = "tpme"
    _core = "tpme"

    p: float = 0.02
    n_e: int = 3
    a: float = 0.5
    invariant: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_numbers("p", "a", low=0)
        self._check_integer("n_e")
        self._check_flag("invariant")


@dataclass(frozen=True, kw_only=True)
class LDWPSO(Decreasing):
    """The plain baseline of TPME's paper: PSO whose inertia falls linearly from 0.9 to 0.1.

    The parameters are those of `PSO` without ``topology``, and ``start_at_rest`` as for `TPME`.
    """

    name = "ldw-pso"
    _core = "ldw-pso"


@dataclass(frozen=True, kw_only=True)
class PSOM(Decreasing):
    """A baseline of TPME's paper: the best particles ignore g, and the worst their own best points.

    The classes begin halfway from the mean value to the lowest and to the highest. This follows
    the summary in the paper of `TPME`, not the original. The parameters are those of `LDWPSO`.
    """

    name = "pso-m"
    _core = "pso-m"


@dataclass(frozen=True, kw_only=True)
class EPSOM(Decreasing):
    """A baseline of TPME's paper, with elitism and a mutation of the best point.

    It is `LDWPSO` that first tries ``g (1 + U/2)`` in each iteration. This follows the summary in
    the paper of `TPME`, not the original.

    Parameters
    ----------
    period : int
        Every so many iterations, the k-th worst particle copies x and v from the k-th best, for
        half the swarm. The default is our choice. The other parameters are those of `LDWPSO`.
    """

    name = "epsom"
    _core = "epsom"

    period: int = 10

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_integer("period", 1)


@dataclass(frozen=True, kw_only=True)
class MPSO(Decreasing):
    """A baseline of TPME's paper, with a mutation that fades over the run.

    It is `LDWPSO` in which, with chance h, one coordinate of a particle is redrawn within h times
    its range. ``result.history.h`` records h. This follows the summary in the paper of `TPME`, not
    the original, and that only one coordinate changes is our choice.

    Parameters
    ----------
    mutation_rate : float
        h is ``(1 - (t - 1)/(T - 1)) ** (1 / mutation_rate)``.
        The other parameters are those of `LDWPSO`.
    """

    name = "m-pso"
    _core = "m-pso"

    mutation_rate: float = 0.05

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_numbers("mutation_rate", above=0)
