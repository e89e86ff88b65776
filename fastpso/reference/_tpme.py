"""The twin of TPME."""

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.methods import TPME
from fastpso.reference._inertia import first_weight, weights
from fastpso.reference._run import Run, Steps
from fastpso.reference._swarm import Swarm, finite_mean


def _near(g: Floats, count: int, method: TPME, run: Run) -> Floats:
    if not method.invariant:
        return g * (1 + method.a * (2 * run.rng.random((count, 1)) - 1))
    size, place, decades = run.rng.random((count, 3)).T
    j = (place * run.dim).astype(np.intp)
    points = np.tile(g, (count, 1))
    reach = method.a * (run.high - run.low)[j]
    points[np.arange(count), j] += reach * (2 * size - 1) * 10 ** (-3 * decades)
    return points


def tpme(method: TPME, run: Run) -> Steps:
    swarm = Swarm.of(method, run)
    yield {"w": first_weight(method.inertia), "good": 0, "fair": 0, "bad": 0}
    for w in weights(method.inertia, method.w_max, method.w_min, swarm):
        least = swarm.f.min()
        mean = min(max(finite_mean(swarm.f), least), swarm.f.max())  # despite rounding
        reach = method.p * (mean - least)
        good, bad = swarm.f < mean - reach, swarm.f > mean + reach
        old_v = swarm.v
        swarm.move(w, method.c1 * ~bad[:, None], method.c2 * ~good[:, None], swarm.g)
        n_good, n_bad = int(good.sum()), int(bad.sum())
        if run.t >= method.n_e:
            swarm.x[bad] = np.clip(_near(swarm.g, n_bad, method, run), run.low, run.high)
            swarm.v[bad] = old_v[bad]
        if not method.invariant:
            swarm.snap_to_origin()
        swarm.update_p(run.evaluate(swarm.x))
        swarm.update_g()
        yield {"w": w, "good": n_good, "fair": swarm.size - n_good - n_bad, "bad": n_bad}
