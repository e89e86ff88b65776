"""The twin of HPSO-E, FSHPSO-E and its auto-adaptive form."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.types import Floats
from fastpso.methods._hybrid import Hybrid, next_influence
from fastpso.methods._strategy import Strategy
from fastpso.reference._run import Run, Steps
from fastpso.reference._swarm import Swarm


def _genes(run: Run, count: int, most: int) -> NDArray[np.bool_]:
    """Return `count` masks of 1 to `most` genes."""
    sizes = run.rng.integers(1, min(most, run.dim), (count, 1), endpoint=True)
    return run.rng.random((count, run.dim)).argsort(axis=1) < sizes


def breed(
    swarm: Swarm, strategy: Strategy, rounds: int, tournament_size: int
) -> tuple[Floats, NDArray[np.intp]]:
    """Return the children and their owners."""
    run, p = swarm.run, swarm.p
    n_mutants, n_pairs = run.rng.binomial(rounds, [strategy.p_m, strategy.p_c])
    entrants = run.rng.integers(swarm.size, size=(n_mutants + 2 * n_pairs, tournament_size))
    owners = entrants[np.arange(len(entrants)), swarm.p_f[entrants].argmin(axis=1)]
    children = p[owners]

    fresh = run.low + run.rng.random((n_mutants, run.dim)) * (run.high - run.low)
    np.copyto(children[:n_mutants], fresh, where=_genes(run, n_mutants, strategy.n_m))
    pairs = children[n_mutants:].reshape(2, n_pairs, run.dim)
    pairs[:] = np.where(_genes(run, n_pairs, strategy.n_c), pairs, pairs[::-1])
    return children, owners


def _gain(before: float, values: Floats) -> float:
    gains = before - values[values < before]
    return float(gains[gains > 1e-8 * abs(before)].sum())


def chances(rates: Floats, floor: float) -> Floats:
    """Return chances in proportion to the rates, as far as none falls below the floor."""
    eta, free = np.full(len(rates), floor), np.ones(len(rates), dtype=np.bool_)
    while free.any():
        eta[free] = (1 - floor * (~free).sum()) * rates[free] / rates[free].sum()
        if not (short := eta < floor).any():
            break
        eta[short], free[short] = floor, False
    return eta


def hybrid(method: Hybrid, run: Run) -> Steps:
    swarm = Swarm.of(method, run)
    strategies, w_n, eta_min = method._wheel()
    count, p_e, e = len(strategies), method.p_e, 1.0
    eta, gains, costs = np.full(count, 1 / count), np.zeros(count), np.zeros(count)
    names = ["eta", *(f"eta_{k}" for k in range(1, count))] if count > 1 else []
    log: deque[tuple[float, float, int]] = deque(maxlen=max(s.w_o for s in strategies))
    next_p_e = p_e
    while True:
        yield {"p_e": p_e, "e": e, **dict(zip(names, eta.tolist(), strict=False))}
        active = int(eta[:-1].cumsum().searchsorted(run.rng.random(), side="right"))
        strategy, before, p_e = strategies[active], swarm.g_f, next_p_e

        swarm.move(strategy.w, strategy.c1, strategy.c2, swarm.g)
        swarm.update_p(run.evaluate(swarm.x))
        pso_gain = _gain(before, swarm.f)

        rounds = int(p_e * swarm.size + 1e-9)
        children, owners = breed(swarm, strategy, rounds, method.tournament_size)
        values = run.evaluate(children) if len(children) else np.empty(0)
        for k in np.flatnonzero(values < swarm.p_f[owners]):
            if values[k] < swarm.p_f[owner := owners[k]]:
                swarm.x[owner] = swarm.p[owner] = children[k]
                swarm.p_f[owner] = values[k]
        swarm.update_g()

        ga_gain = _gain(before, values)
        log.append((pso_gain, ga_gain, len(children)))
        if run.t % strategy.w_m == 0:
            by_moves, by_children, n_children = np.mean(list(log)[-strategy.w_o :], axis=0)
            per_child, per_move = by_children / (n_children or 1), by_moves / swarm.size
            e = per_child / (per_child + per_move) if per_child + per_move else 1.0
            next_p_e = next_influence(strategy, e, p_e) if method._controlled else p_e
        gains[active] += pso_gain + ga_gain
        costs[active] += swarm.size + len(children)
        if run.t % w_n == 0:
            rates = gains / np.maximum(costs, 1)
            eta = chances(rates, eta_min) if rates.any() else np.full(count, 1 / count)
            gains[:] = costs[:] = 0
