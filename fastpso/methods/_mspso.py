"""Four coupled subswarms."""

from dataclasses import dataclass

from fastpso.methods._inertia import INERTIA_RULES, Inertia, as_inertia
from fastpso.methods._standard import Pulled


@dataclass(frozen=True, kw_only=True)
class MsPSO(Pulled):
    """For reproducing Cheung, Ding and Shen (2014): four coupled subswarms.

    As published, it pulls toward the centre of the box, and **fails when the optimum is
    elsewhere**. With ``invariant=True`` it works anywhere, though no better than plain PSO overall.

    Parameters
    ----------
    swarm_size : int
        The particles of all four subswarms together; at least 4.
    inertia : float, str or callable, optional
        As for `PSO`, or ``"fitness"`` from the notes. None means ``"linear"``.
        ``result.history.w`` records it.
    invariant : bool
        Our form, which prefers no point of the box: r1 and r2 are drawn per coordinate, and
        the worst particles jump to ``2 mean(p) - g``.
    c1, c2, vmax, boundary, w_max, w_min
        As for `PSO`.
    start_at_rest : bool
        Whether velocities start at zero, and not uniform within the speed limit.

    Notes
    -----
    r1 and r2 are one number per particle. In each iteration:

    1. S1 and S2 make the standard move, and are evaluated.
    2. S3 makes it with ``w (k1 v1 + k2 v2 + v3)`` in place of ``w v3``. v1, v2, f1 and f2 belong to
       the same index in S1 and S2; ``k1 = 1 + q`` and ``k2 = 1 + 1/q``, with ``q = f2/f1``.
    3. S4 takes ``v4 = v1 + v2 - v3`` and ``x = x/6 + p/3 + g/2 + v4``. S3 and S4 are evaluated.
    4. On even t, each subswarm's worst particle jumps to ``low + high - g``, and keeps its v and p.

    The jump and the scalar draws follow the public program of MsPSO's author. Together they make a
    line search through the centre of the box.

    Our choices: q stays within 1e-6 to 1e6, and is 1 unless both values are positive and finite.
    If four does not divide ``swarm_size``, the rest join S2. Once the best value is below 1e-250 in
    size, the published form zeroes coordinates below 1e-150, whose squares would soon be
    subnormal and slow.

    ``inertia="fitness"`` is after Zhang and Ding (2011), in the form of that same program. Each
    index has one weight for S1 to S3, and the history has their mean. Let f be the mean of f1 and
    f2, and m and b the mean and the least of all current values. The weight is ``w_max`` if
    ``f >= m``, the linear one if ``f < m/2``, and in between
    ``w_min + (w_max - w_min) (f - m/2) / (m/2 - b)``. Our choices are to cap that line at
    ``w_max``, and to take the linear weight in its place unless ``0 <= b < m/2``. This is not
    their whole method, MSCPSO, whose diversity step we could not find.

    Examples
    --------
    >>> import fastpso
    >>> problem = fastpso.problems.get("sphere", dim=5, shift=1)
    >>> fastpso.minimize(problem, method=MsPSO(invariant=True), seed=1).fun < 1e-8
    True
    """

    name = "mspso"
    _core = "mspso"
    _least_size = 4
    _published_inertia = "linear"

    swarm_size: int = 32
    vmax: float = 0.5
    boundary: str = "damp"
    c1: float = 1.49445
    c2: float = 1.49445
    inertia: Inertia | None = None
    invariant: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.inertia is not None:
            self._put("inertia", as_inertia("inertia", self.inertia, (*INERTIA_RULES, "fitness")))
        self._check_flag("invariant")

    @property
    def _inertia(self) -> Inertia:
        if self.inertia is not None:
            return self.inertia
        return "linear" if self.invariant else self._published_inertia

    def _parameters(self, dim: int) -> dict[str, float | str]:
        parameters = super()._parameters(dim)
        parameters["by_fitness"] = by_fitness = self._inertia == "fitness"
        if not callable(self._inertia):
            parameters["inertia"] = "linear" if by_fitness else self._inertia
        return parameters


@dataclass(frozen=True, kw_only=True)
class AMsPSO(MsPSO):
    """For reproducing Zdiri et al. (2021): four subswarms with an adaptive inertia weight.

    **The paper's figures come from a pull toward the centre of the box**, where its test
    functions have their optimum. With the optimum elsewhere the method is far worse than
    plain PSO, unless ``invariant=True``.

    The parameters are those of `MsPSO`, but ``inertia=None`` means ``"adaptive"`` unless
    ``invariant`` is set. The paper's formula has a constant where it evidently means a tanh. Read
    as ``0.4 + 0.5 exp(-2)``, or ``inertia=0.4677``, it is the setting that matches the tables.

    Examples
    --------
    >>> import fastpso
    >>> centred, shifted = (fastpso.problems.get("sphere", shift=seed) for seed in (None, 1))
    >>> options = {"method": AMsPSO(inertia=0.4677), "max_iter": 1000, "seed": 1}
    >>> fastpso.minimize(centred, **options).fun < 1e-100
    True
    >>> fastpso.minimize(shifted, **options).fun > 100
    True
    """

    name = "a-mspso"
    _published_inertia = "adaptive"
