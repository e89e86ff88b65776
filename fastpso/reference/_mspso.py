"""The twin of MsPSO and A-MsPSO."""

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.methods import MsPSO
from fastpso.reference._inertia import first_weight, weights
from fastpso.reference._run import Run, Steps
from fastpso.reference._swarm import Swarm, finite_mean


def _move(method: MsPSO, swarm: Swarm, rows: slice, w: Floats, v: Floats) -> None:
    x, rng = swarm.x[rows], swarm.run.rng
    r1, r2 = rng.random((2, *x.shape)) if method.invariant else rng.random((len(x), 2)).T[..., None]
    v = w[:, None] * v + method.c1 * r1 * (swarm.p[rows] - x) + method.c2 * r2 * (swarm.g - x)
    swarm.x[rows], swarm.v[rows] = swarm.flown(x, v)


def _ratio(f1: Floats, f2: Floats) -> Floats:
    usable = (f1 > 0) & (f1 < np.inf) & (f2 > 0) & (f2 < np.inf)
    with np.errstate(over="ignore"):
        q: Floats = np.divide(f2, f1, out=np.ones_like(f1), where=usable)
    return np.clip(q, 1e-6, 1e6)


def by_fitness(method: MsPSO, values: Floats, f: Floats, linear: float) -> Floats:
    """Return Zhang and Ding's weight for each f, given the whole swarm's current values."""
    w, mean, least = np.full(len(f), linear), finite_mean(values), values.min()
    if 0 <= least < mean / 2:
        slope = (method.w_max - method.w_min) / (mean / 2 - least)
        upper = f >= mean / 2
        w[upper] = method.w_min + slope * (np.minimum(f[upper], mean - least) - mean / 2)
    w[f >= mean] = method.w_max
    return w


def mspso(method: MsPSO, run: Run) -> Steps:
    swarm = Swarm.of(method, run)
    x, v, size, n = swarm.x, swarm.v, swarm.size, swarm.size // 4
    s1, s2 = slice(0, n), slice(n, size - 2 * n)
    s3, s4 = slice(size - 2 * n, size - n), slice(size - n, size)
    base, derived = slice(0, s2.stop), slice(s2.stop, size)

    def evaluate(rows: slice) -> Floats:
        if not method.invariant:
            swarm.snap_to_origin()
        return run.evaluate(x[rows])

    yield {"w": first_weight(method._inertia)}
    rule = "linear" if method._inertia == "fitness" else method._inertia
    for shared in weights(rule, method.w_max, method.w_min, swarm):
        w = np.full(s2.stop - n, shared)  # per index in a subswarm
        if method._inertia == "fitness":
            f = swarm.f[s2].copy()
            f[:n] = (f[:n] + swarm.f[s1]) / 2
            w = by_fitness(method, swarm.f, f, shared)
        _move(method, swarm, base, np.concatenate([w[:n], w]), v[base])
        f_base = evaluate(base)

        v1, v2, q = v[s1], v[s2][:n], _ratio(f_base[s1], f_base[s2][:n])[:, None]
        _move(method, swarm, s3, w[:n], (1 + q) * v1 + (1 + 1 / q) * v2 + v[s3])
        x[s4], v[s4] = swarm.flown(x[s4] / 6 + swarm.p[s4] / 3 + swarm.g / 2, v1 + v2 - v[s3])
        swarm.update_p(np.concatenate([f_base, evaluate(derived)]))
        swarm.update_g()

        if run.t % 2 == 0:
            twice_centre = 2 * swarm.p.mean(axis=0) if method.invariant else run.low + run.high
            worst = [rows.start + swarm.f[rows].argmax() for rows in (s1, s2, s3, s4)]
            x[worst] = np.clip(twice_centre - swarm.g, run.low, run.high)
        yield {"w": float(w.mean())}
