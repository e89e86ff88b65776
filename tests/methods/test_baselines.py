"""The papers' baselines, each against its definition in NumPy on the same draws."""

import numpy as np
import pytest

import fastpso
from fastpso import methods, problems
from fastpso.reference._inertia import first_weight, weights
from fastpso.reference._swarm import Swarm
from fastpso.reference._topology import links
from tests.replay import LANDSCAPES, assert_same_run, prepared


def schedule(method, swarm):
    return weights(method.inertia, method.w_max, method.w_min, swarm)


def settle(swarm):
    swarm.update_p(swarm.run.evaluate(swarm.x))
    swarm.update_g()


def ldw_pso(method, run):
    swarm = Swarm(run, 40, 0.5, "damp", moving=False)
    yield {"w": np.nan}
    while True:
        w = 0.9 - 0.8 * run.t / 25
        swarm.move(w, 1.4962, 1.4962, swarm.g)
        settle(swarm)
        yield {"w": w}


def pso_m(method, run):
    swarm = Swarm.of(method, run)
    yield {"w": np.nan}
    for w in schedule(method, swarm):
        f, finite = swarm.f[:, None], swarm.f[swarm.f < np.inf]
        c1 = np.where(f > (finite.max() + finite.mean()) / 2, 0, method.c1)
        c2 = np.where(f < (finite.min() + finite.mean()) / 2, 0, method.c2)
        swarm.move(w, c1, c2, swarm.g)
        settle(swarm)
        yield {"w": w}


def epsom(method, run):
    swarm = Swarm.of(method, run)
    yield {"w": np.nan}
    for w in schedule(method, swarm):
        mutant = np.clip(swarm.g * (1 + run.rng.random() / 2), run.low, run.high)
        if (value := run.evaluate(mutant[None])[0]) < swarm.g_f:
            swarm.g, swarm.g_f = mutant, value
        swarm.move(w, method.c1, method.c2, swarm.g)
        settle(swarm)
        if run.t % method.period == 0:
            order = swarm.f.argsort(kind="stable")
            best, worst = order[: swarm.size // 2], order[::-1][: swarm.size // 2]
            swarm.x[worst], swarm.v[worst] = swarm.x[best], swarm.v[best]
        yield {"w": w}


def m_pso(method, run):
    swarm = Swarm.of(method, run)
    yield {"w": np.nan, "h": 1}
    for w in schedule(method, swarm):
        h = (1 - (run.t - 1) / (25 - 1)) ** (1 / method.mutation_rate)
        swarm.move(w, method.c1, method.c2, swarm.g)
        for x in swarm.x:
            if run.rng.random() < h:
                j = run.rng.integers(run.dim)
                reach = h * (run.high[j] - run.low[j])
                low, high = max(x[j] - reach, run.low[j]), min(x[j] + reach, run.high[j])
                x[j] = low + run.rng.random() * (high - low)
        settle(swarm)
        yield {"w": w, "h": h}


def fips(method, run):
    swarm = Swarm.of(method, run)
    size = swarm.size
    while True:
        yield {}
        for i in range(size):
            others = [k for k in range(size) if k != i]
            if method.topology == "ring":
                others = [(i - 1) % size, (i + 1) % size]
            n = len(others)
            draws = run.rng.uniform(0, 1, (-(-run.dim // 4), n, 4))
            u = draws.transpose(1, 0, 2).reshape(n, -1)[:, : run.dim]
            pulls = u * (4.1 / n) * (swarm.p[others] - swarm.x[i])
            swarm.v[i] = 0.7298 * (swarm.v[i] + pulls.sum(axis=0))
        swarm.x, swarm.v = swarm.flown(swarm.x, swarm.v)
        settle(swarm)


def clpso(method, run):
    swarm, rng = Swarm.of(method, run), run.rng
    size, failures = swarm.size, np.zeros(swarm.size)

    def foreign(i):
        others = np.delete(np.arange(size), i)
        return min((others[rng.integers(size - 1)] for _ in "ab"), key=swarm.p_f.__getitem__)

    def draw(i):
        chance = 0.05 + 0.45 * (np.exp(10 * i / (size - 1)) - 1) / (np.exp(10) - 1)
        row = [foreign(i) if rng.random() < chance else i for _ in range(run.dim)]
        if set(row) == {i}:
            j = rng.integers(run.dim)
            row[j] = foreign(i)
        return row

    exemplars = np.array([draw(i) for i in range(size)])
    yield {"w": np.nan}
    for w in schedule(method, swarm):
        r, _ = rng.random((2, size, run.dim))
        targets = swarm.p[exemplars, np.arange(run.dim)]
        swarm.x, swarm.v = swarm.flown(swarm.x, w * swarm.v + 1.49445 * r * (targets - swarm.x))
        before = swarm.p_f.copy()
        settle(swarm)
        failures = np.where(swarm.p_f < before, 0, failures + 1)
        for i in np.flatnonzero(failures == method.refresh_gap):
            exemplars[i], failures[i] = draw(i), 0
        yield {"w": w}


def hgapso(method, run):
    swarm, rng, half = Swarm.of(method, run), run.rng, (method.swarm_size + 1) // 2
    yield {"w": first_weight(method.inertia)}
    while True:
        order = swarm.f.argsort(kind="stable")
        vacant = iter(i for i in order[half:] if i < half)
        rows = np.arange(half)
        for i in order[:half][order[:half] >= half]:
            rows[next(vacant)] = i
        x, v, p, p_f = swarm.x[rows], swarm.v[rows], swarm.p[rows], swarm.p_f[rows]
        r1, r2 = rng.random((2, half, run.dim))
        x, v = swarm.flown(x, 0.8 * (v + r1 * (p - x) + r2 * (swarm.g - x)))
        f = run.evaluate(x)

        children = np.empty((swarm.size - half, run.dim))
        for child in children:
            child[:] = x[min(rng.integers(half), rng.integers(half), key=f.__getitem__)]
            if rng.random() < method.p_c:
                other = x[min(rng.integers(half), rng.integers(half), key=f.__getitem__)]
                cut = slice(*sorted(rng.integers(run.dim + 1) for _ in "ab"))
                child[cut] = other[cut]
            for j in range(run.dim):
                if rng.random() < method.p_m:
                    reach = (1 - run.t / 25) ** method.mutation_decay * (run.high - run.low)
                    ends = np.clip([child - reach, child + reach], run.low, run.high)[:, j]
                    child[j] = ends[0] + rng.random() * (ends[1] - ends[0])
        swarm.x, swarm.v = np.vstack([x, children]), np.vstack([v, 0 * children])
        swarm.p, swarm.p_f = np.vstack([p, children]), np.append(p_f, [np.inf] * len(children))
        swarm.update_p(np.append(f, run.evaluate(children)))
        swarm.update_g()
        yield {"w": 0.8}


def hpso_ga(method, run):
    swarm, rng = Swarm.of(method, run), run.rng

    def count(ends, power):
        return int(ends[0] + (ends[1] - ends[0]) * (run.t / 25) ** power + 0.5)

    def child_of(x, f):
        def parent():
            return x[min(rng.integers(len(x)), rng.integers(len(x)), key=f.__getitem__)]

        child = parent().copy()
        if rng.random() < method.p_c:
            other, cut = parent(), 1 + rng.integers(run.dim - 1)
            child[cut:] = other[cut:]
        for j in range(run.dim):
            if rng.random() < method.p_m:
                child[j] = run.low[j] + rng.random() * (run.high[j] - run.low[j])
        return child

    while True:
        yield {"w": 0.828}
        swarm.move(0.828, 1.5, 1.5, swarm.g)
        swarm.update_p(run.evaluate(swarm.x))
        chosen = swarm.f.argsort(kind="stable")[: count(method.particles, method.gamma)]
        n, m = len(chosen), count(method.members, method.gamma)
        xs, fs = np.empty((n, m, run.dim)), np.empty((n, m))
        xs[:, 0], fs[:, 0] = swarm.x[chosen], swarm.f[chosen]
        for generation in range(1 + count(method.generations, method.beta)):
            if generation:
                xs[:, 1:] = [[child_of(x, f) for _ in x[1:]] for x, f in zip(xs, fs, strict=True)]
            else:
                xs[:, 1:] = rng.uniform(run.low, run.high, (n, m - 1, run.dim))
            fs[:, 1:] = run.evaluate(xs[:, 1:].reshape(-1, run.dim)).reshape(n, -1)
            for x, f in zip(xs, fs, strict=True):
                best = f.argmin()
                x[[0, best]], f[[0, best]] = x[[best, 0]], f[[best, 0]]
        swarm.x[chosen], swarm.f[chosen] = xs[:, 0], fs[:, 0]
        swarm.update_p(swarm.f)
        swarm.update_g()


SMALL_GA = {"particles": (5, 1), "members": (2, 6), "generations": (0, 4), "gamma": 1, "beta": 0.5}


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize(
    ("method", "definition"),
    [
        (methods.GPSO(), None),
        (methods.LDWPSO(), ldw_pso),
        (methods.PSOM(c1=1), pso_m),
        (methods.EPSOM(swarm_size=9, period=4), epsom),
        (methods.MPSO(swarm_size=9, mutation_rate=0.3), m_pso),
        (methods.FIPS(swarm_size=5), fips),
        (methods.FIPS(swarm_size=5, topology="global"), fips),
        (methods.CLPSO(swarm_size=8, refresh_gap=3), clpso),
        (methods.HGAPSO(swarm_size=15, p_m=0.2), hgapso),
        (methods.HGAPSO(swarm_size=6, mutation_decay=0), hgapso),
        (methods.HPSOGA(swarm_size=9, p_m=0.2, **SMALL_GA), hpso_ga),
        (methods.HPSOGA(swarm_size=3, **SMALL_GA), hpso_ga),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_run_matches_the_definition(method, definition, landscape):
    assert_same_run(method, definition, fun=LANDSCAPES[landscape])


def test_hpso_ga_goes_from_many_small_populations_to_one_large():
    nfev = fastpso.minimize(problems.get("sphere"), method="hpso-ga", max_iter=10).history.nfev
    assert np.diff(nfev)[[0, -1]].tolist() == [50 + 20 * 9 * 11, 50 + 1 * 19 * 21]


@pytest.mark.parametrize(
    "settings", [{"particles": 5}, {"members": (1, 9)}, {"generations": (1, 2, 3)}, {"beta": -1}]
)
def test_wrong_schedules_are_refused(settings):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(settings))}"):
        methods.HPSOGA(**settings)


@pytest.mark.parametrize("size", [1, 2, 3, 5, 16])
@pytest.mark.parametrize("topology", methods._pso.TOPOLOGIES)
def test_a_fully_informed_particle_is_pulled_by_exactly_its_neighbours(topology, size):
    method = methods.FIPS(swarm_size=size, topology=topology, start_at_rest=True)
    state = {"swarm.x": np.zeros((size, size)), "swarm.p": np.eye(size)}
    optimizer = prepared(method, [(0, 9)] * size, np.zeros(size), state)
    if topology == "random":
        hears = np.zeros((size, size), dtype=bool)
        hears[optimizer._run.read("topology.informed").reshape(size, 3).T, np.arange(size)] = True
    else:
        hears = links(topology, size, None)
    np.fill_diagonal(hears, False)
    np.fill_diagonal(hears, ~hears.any(axis=1))
    assert ((optimizer.ask() > 0) == hears).all()


def test_a_fully_informed_swarm_whose_move_would_take_too_long_is_refused():
    with pytest.raises(ValueError, match=r"swarm_size .* 'global', got 1001"):
        methods.FIPS(swarm_size=1001, topology="global")
