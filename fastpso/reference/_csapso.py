"""The twin of CSAPSO for one objective, and the steps that it shares with that for several."""

from collections.abc import Iterator

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.methods import CSAPSO
from fastpso.reference._inertia import closeness
from fastpso.reference._run import Run, Steps
from fastpso.reference._swarm import Swarm, finite_mean

_STEP = 0.05

BEFORE_THE_FIRST_MOVE = dict.fromkeys(("w", "c1", "c2"), np.nan)


def _slope(x: float, y: float, z: float) -> tuple[float, float, float]:
    return -(y + z), x + 0.2 * y, 0.4 + z * (x - 5.7)


def roessler(x: float, y: float, z: float, steps: int) -> tuple[float, float, float]:
    """Advance the chaotic system by the classic Runge-Kutta method."""
    h = _STEP
    for _ in range(steps):
        a = _slope(x, y, z)
        b = _slope(x + h / 2 * a[0], y + h / 2 * a[1], z + h / 2 * a[2])
        c = _slope(x + h / 2 * b[0], y + h / 2 * b[1], z + h / 2 * b[2])
        d = _slope(x + h * c[0], y + h * c[1], z + h * c[2])
        x += h / 6 * (a[0] + 2 * b[0] + 2 * c[0] + d[0])
        y += h / 6 * (a[1] + 2 * b[1] + 2 * c[1] + d[1])
        z += h / 6 * (a[2] + 2 * b[2] + 2 * c[2] + d[2])
    return x, y, z


def pulls(method: CSAPSO, run: Run) -> Iterator[tuple[float, float]]:
    """Yield c1 and c2 for each iteration."""
    x, y, z = run.rng.random((3,)).tolist()
    x, y, z = roessler(x, y, z, 2000)
    low, span = method.c_min, method.c_max - method.c_min
    while True:
        x, y, z = roessler(x, y, z, 10)
        c1, c2 = (low + span * min(max(u, 0), 1) for u in ((x + 8.2) / 18.4, (y + 9.7) / 16.7))
        yield c1, c2


def inertia(method: CSAPSO, run: Run, rho: float) -> float:
    """Return w by the paper's equation 3."""
    w = method.w_max - rho - (method.w_max - method.w_min) * run.share
    return min(max(w, method.w_min), method.w_max)


def mutate(method: CSAPSO, run: Run, x: Floats) -> None:
    """Give some particles polynomial mutation, in place."""
    if method.mutate_every:
        chosen = x[:: method.mutate_every]
        u = np.minimum(run.rng.random(chosen.shape) * run.dim, 1)  # below 1 with probability 1/D
        size = 1 - (2 * np.minimum(u, 1 - u)) ** (1 / (method.mutation_index + 1))
        step = np.copysign(size, u - 0.5) * (run.high - run.low) * (u < 1)
        np.clip(chosen + step, run.low, run.high, out=chosen)


def csapso(method: CSAPSO, run: Run) -> Steps:
    swarm = Swarm(run, method.swarm_size, method.vmax, method.boundary, moving=False)
    yield BEFORE_THE_FIRST_MOVE
    for c1, c2 in pulls(method, run):
        w = inertia(method, run, closeness(swarm.g_f, finite_mean(swarm.p_f)))
        swarm.move(w, c1, c2, swarm.g)
        mutate(method, run, swarm.x)
        swarm.update_p(run.evaluate(swarm.x))
        swarm.update_g()
        yield {"w": w, "c1": c1, "c2": c2}
