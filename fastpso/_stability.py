"""Whether the weights of the standard move let a particle come to rest."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats

_MEANINGS = {
    "converges": "the swarm comes to rest, though perhaps before it finds a minimum",
    "erratic": "almost every path shrinks, but with rare huge excursions",
    "diverges": "only the speed limit and the walls hold the swarm",
}


@dataclass(frozen=True, repr=False)
class Stability:
    """What `stability` finds. Rates are factors per step, so below 1 a distance shrinks.

    Attributes
    ----------
    w, c1, c2 : float
        The weights.
    verdict : str
        ``"converges"`` if ``order2``; else ``"erratic"`` if ``typical_rate`` is below 1;
        else ``"diverges"``.
    order1 : bool
        Whether the mean position settles: ``abs(w) < 1`` and ``c1 + c2 < 4 (1 + w)``.
    order2 : bool
        Whether the variance settles too: ``c1 + c2 < c_limit``.
    c_limit : float
        The bound on ``c1 + c2`` at this w and this ratio of c1 to c2, or 0 if ``abs(w) >= 1``.
        For equal pulls it is Poli's (2009) ``24 (1 - w**2) / (7 - 5 w)``.
    mean_rate, rms_rate : float
        The rates of the mean's distance from its resting point, and of the root mean square
        distance when p = g.
    typical_rate : float
        The rate of almost every single path when p = g: the exponential of the Lyapunov
        exponent. It comes from a simulation with a fixed seed, and is good to two decimals.
    motion : str
        How the mean moves: ``"oscillating"``, ``"zigzag"`` or ``"monotone"``.
    period : float or None
        The steps of one oscillation: 2 for a zigzag, and None for monotone motion.
    spread : float
        The standard deviation at rest, in units of ``abs(g - p)``; inf unless ``order2``.
    """

    w: float
    c1: float
    c2: float
    verdict: str
    order1: bool
    order2: bool
    c_limit: float
    mean_rate: float
    rms_rate: float
    typical_rate: float
    motion: str
    period: float | None
    spread: float

    def __repr__(self) -> str:
        rate = f"{self.typical_rate:.2f}" if self.typical_rate < 1e3 else f"{self.typical_rate:.2g}"
        needs = f"c1 + c2 < {self.c_limit:.4g} at this w" if self.c_limit else "abs(w) < 1"
        period = f", with a period of {self.period:.3g} steps" if self.period else ""
        return (
            f"w = {self.w:g}, c1 = {self.c1:g}, c2 = {self.c2:g}: {self.verdict}; "
            f"{_MEANINGS[self.verdict]}.\n"
            f"A typical step multiplies distances by {rate}, and the mean path is "
            f"{'a ' * (self.motion == 'zigzag')}{self.motion}{period}.\n"
            f"The variance {'settles' if self.order2 else 'does not settle'}: that needs {needs}."
        )


def stability(w: float, c1: float, c2: float) -> Stability:
    """Say whether a particle with these weights comes to rest, how fast, and in what way.

    The model is the standard move, ``v = w v + c1 r1 (p - x) + c2 r2 (g - x)``, with p, g and w
    fixed, and without a speed limit or walls. That covers ``pso``, ``gpso``, a hybrid's
    strategy and the first two subswarms of ``mspso``; not ``fips``, ``clpso`` or ``auto``.
    For a changing weight, ask at the ends of ``result.history.w``.

    ``"converges"`` does not promise a minimum: small weights come to rest too early. And many
    ``"erratic"`` weights search well.

    Parameters
    ----------
    w : float
        The inertia weight.
    c1, c2 : float
        The pulls toward p and g: at least 0, and not both 0.

    Examples
    --------
    >>> stability(0.7, 2, 2)
    w = 0.7, c1 = 2, c2 = 2: erratic; almost every path shrinks, but with rare huge excursions.
    A typical step multiplies distances by 0.94, and the mean path is oscillating, with a period...
    The variance does not settle: that needs c1 + c2 < 3.497 at this w.
    >>> stability(0.7298, 1.4962, 1.4962).verdict
    'converges'
    """
    w, c1, c2 = checks.number("w", w), checks.number("c1", c1, 0), checks.number("c2", c2, 0)
    if c1 + c2 == 0:
        raise ValueError("c1 and c2 must not both be 0, or nothing pulls the particle")
    share = share_of_c1(c1, c2)
    limit = float(c_limit(w, share)) if abs(w) < 1 else 0.0
    order2, spread = c1 + c2 < limit, math.inf
    if order2:
        spread = (
            share * (1 - share) * math.sqrt((c1 + c2) / (6 * (1 - w) * (1 - (c1 + c2) / limit)))
        )

    # With p = g = 0, the move is y' = (1 + w - c1 U - c2 U') y - w y_before. Dividing the
    # bracket by `unit`, and w by its square, divides every rate by it, and nothing overflows.
    unit = max(1, abs(w), c1, c2)
    kept, back, b1, b2 = (1 + w) / unit, w / unit / unit, c1 / unit, c2 / unit
    a, variance = kept - (b1 + b2) / 2, (b1**2 + b2**2) / 12
    if a**2 < 4 * back:
        mean_rate, motion = math.sqrt(w), "oscillating"
        period: float | None = 2 * math.pi / math.atan2(math.sqrt(4 * back - a**2), a)
    else:
        mean_rate = (abs(a) + math.sqrt(a**2 - 4 * back)) / 2 * unit
        motion, period = ("zigzag", 2.0) if a < 0 else ("monotone", None)
    moments = np.array([[a**2 + variance, -2 * back * a, back**2], [a, -back, 0], [1, 0, 0]])
    rms_rate = math.sqrt(np.abs(np.linalg.eigvals(moments)).max()) * unit
    # These bounds hold for the true rate, and keep the estimate's error from turning a verdict.
    estimate = float(typical_rates(kept, back, b1, b2, paths=400, steps=1400)) * unit
    typical_rate = max(min(estimate, rms_rate), math.sqrt(abs(w)))
    return Stability(
        w=w,
        c1=c1,
        c2=c2,
        verdict="converges" if order2 else "erratic" if typical_rate < 1 else "diverges",
        order1=abs(w) < 1 and c1 + c2 < 4 * (1 + w),
        order2=order2,
        c_limit=limit,
        mean_rate=mean_rate,
        rms_rate=rms_rate,
        typical_rate=typical_rate,
        motion=motion,
        period=period,
        spread=spread,
    )


def share_of_c1(c1: float, c2: float) -> float:
    return 1 / (1 + c2 / c1) if c1 else 0.0


def c_limit(w: Any, share: float) -> Any:
    """Return the bound on c1 + c2 for abs(w) < 1, where c1 is that share of the sum."""
    return 12 * (1 - w) * (1 + w) / (3 * (1 - w) + (1 + w) * (share**2 + (1 - share) ** 2))


def typical_rates(kept: Any, back: Any, c1: Any, c2: Any, paths: int, steps: int) -> Floats:
    """Estimate the growth per step of ``y' = (kept - c1 U - c2 U') y - back y_before``.

    The arguments may be arrays. All their entries share the draws, which makes a map smooth.
    """
    kept, back, c1, c2 = (np.asarray(a)[..., None] for a in (kept, back, c1, c2))
    rng, y, before, logs = np.random.default_rng(0), np.ones(paths), np.zeros(paths), np.zeros(1)
    for step in range(-100, steps):  # the first 100 let the direction of (y, before) settle
        r1, r2 = rng.random((2, paths))
        y, before = (kept - c1 * r1 - c2 * r2) * y - back * before, y
        length = np.maximum(np.abs(y) + np.abs(before), 1e-300)
        y, before = y / length, before / length
        if step >= 0:
            logs = logs + np.log(length)
    rates: Floats = np.exp(logs.mean(axis=-1) / steps)
    return rates
