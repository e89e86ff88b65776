"""A swarm as NumPy arrays, with the standard move and the wall rules."""

from typing import Any

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.methods._standard import Flock
from fastpso.reference._run import Run


class Swarm:
    """Positions x, velocities v, personal bests p and the swarm's best g, with their values.

    Creating it evaluates the first batch.
    """

    def __init__(self, run: Run, size: int, vmax: float, wall: str, moving: bool = True) -> None:
        self.run, self.size, self.wall = run, size, wall
        self.vmax = vmax * (run.high - run.low)
        shape = (size, run.dim)
        self.x = run.rng.uniform(run.low, run.high, shape)
        self.v = run.rng.uniform(-self.vmax, self.vmax, shape) if moving else np.zeros(shape)
        if run.x0 is not None:
            starts = run.x0
            if len(starts) > size:  # the best of those that do not fit takes the last place
                surplus = starts[size - 1 :]
                starts = np.vstack([starts[: size - 1], surplus[run.evaluate(surplus).argmin()]])
            self.x[: len(starts)] = starts
        self.f = run.evaluate(self.x)
        self.p, self.p_f = self.x.copy(), self.f.copy()
        self.g, self.g_f = self.p[self.p_f.argmin()].copy(), float(self.p_f.min())

    @classmethod
    def of(cls, method: Flock, run: Run) -> "Swarm":
        return cls(run, method.swarm_size, method.vmax, method.boundary, not method.start_at_rest)

    def velocity(self, w: Any, c1: Any, c2: Any, guide: Floats) -> Floats:
        """Return the standard velocity of every particle, before clamping."""
        r1, r2 = self.run.rng.random((2, *self.x.shape))
        v: Floats = w * self.v + c1 * r1 * (self.p - self.x) + c2 * r2 * (guide - self.x)
        return v

    def flown(self, x: Floats, v: Floats) -> tuple[Floats, Floats]:
        """Return positions and velocities after the speed limit, the step and the wall rule."""
        low, high = self.run.low, self.run.high
        v = np.clip(v, -self.vmax, self.vmax)
        x = x + v
        outside = (x < low) | (x > high)
        if not outside.any():
            return x, v
        stopped = np.clip(x, low, high)
        if self.wall == "reflect":
            return np.clip(2 * stopped - x, low, high), np.where(outside, -v, v)
        return stopped, np.where(outside, -v / 2, v) if self.wall == "damp" else v

    def move(self, w: Any, c1: Any, c2: Any, guide: Floats) -> None:
        self.x, self.v = self.flown(self.x, self.velocity(w, c1, c2, guide))

    def snap_to_origin(self) -> None:
        """Zero the coordinates whose squares are about to become subnormal, and so slow."""
        if abs(self.g_f) < 1e-250:
            low, high = self.run.low, self.run.high
            self.x[(np.abs(self.x) < 1e-150) & (low <= 0) & (high >= 0) & (high - low > 1e-100)] = 0

    def update_p(self, values: Floats) -> None:
        self.f = values
        better = values < self.p_f
        self.p[better] = self.x[better]
        self.p_f[better] = values[better]

    def update_g(self) -> bool:
        """Move g to the best p if that is strictly better, and say whether it was."""
        best = self.p_f.argmin()
        if not self.p_f[best] < self.g_f:
            return False
        self.g, self.g_f = self.p[best].copy(), float(self.p_f[best])
        return True


def finite_mean(values: Floats) -> float:
    """Return the mean of the finite values, or NaN if there is none."""
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if len(finite) else np.nan
