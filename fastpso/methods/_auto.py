"""The default method."""

from dataclasses import dataclass

from fastpso.methods._base import Method


@dataclass(frozen=True)
class Auto(Method):
    """The default method: a hybrid of four unlike subswarms, with nothing to tune.

    A quasi-Newton descent goes first. Then one subswarm learns a covariance (CMA-ES), helped by a
    model of the function if the budget is small; one mutates and crosses single genes of the best
    point; and one is a shrinking shoal of particles with personal bests (after L-SHADE). They take
    turns, and restart until the budget is spent. Above 100 variables no square matrix is kept, so
    that memory and time per evaluation are proportional to the number of variables.

    ``result.history["subswarm"]`` says which one made each iteration: 0 for the scouts (random
    points and ``x0``), 1 for a cloud, 2 for the sweep, 3 for the shoal, 4 for the descent,
    and with integers or choices 5 for kriging and 6 for the climb.

    Parameters
    ----------
    swarm_size : int, optional
        At least 4. Every subswarm starts with this size and no batch is larger, which helps to
        keep that many workers busy. The search is best without it, since sizes then adapt.

    Examples
    --------
    >>> import fastpso
    >>> def valley(x):
    ...     return (x[0] + x[1] - 3) ** 2 + 1e6 * (x[0] - 2 * x[1]) ** 2
    >>> result = fastpso.minimize(valley, [(-5, 5)] * 2, seed=1)
    >>> result.x.round(6), result.status
    (array([2., 1.]), 'converged')
    """

    name = "auto"
    _core = "auto"
    _SUBSWARMS = ("scouts", "cloud", "sweep", "shoal", "descent", "kriging", "climb")

    swarm_size: int | None = None

    def __post_init__(self) -> None:
        if self.swarm_size is not None:
            self._check_swarm_size(4)
