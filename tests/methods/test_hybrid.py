"""HPSO-E, FSHPSO-E and the auto-adaptive form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import fastpso
from fastpso.fuzzy import STRATEGY_A, STRATEGY_B, Controller, Strategy
from fastpso.methods import FSHPSOE, FSHPSOEAA, HPSOE
from fastpso.reference import _hybrid
from tests.replay import BOX, LANDSCAPES, assert_same_run, bowl, engine_batches, prepared
from tests.support import bits, finish

A, B = replace(STRATEGY_A, w_m=3, w_o=7), replace(STRATEGY_B, w_m=4, w_o=2)
OWN = Strategy(w=0.4, n_c=2, w_m=2, w_o=3, controller=lambda e, p_e: 0.3 - e / 2)


def breed_one_by_one(swarm, strategy, rounds, tournament_size):
    """The definition of the operators, drawing in the engine's order."""
    run, rng, p = swarm.run, swarm.run.rng, swarm.p

    def winner():
        entrants = [rng.integers(swarm.size) for _ in range(tournament_size)]
        return min(entrants, key=swarm.p_f.__getitem__)

    def genes(most):
        chosen = []
        for last in range(run.dim - 1 - rng.integers(min(most, run.dim)), run.dim):
            gene = rng.integers(last + 1)
            chosen.append(last if gene in chosen else gene)
        return chosen

    children, owners = [], []
    for _ in range(rounds):
        if rng.random() < strategy.p_m:
            owners.append(winner())
            children.append(p[owners[-1]].copy())
            for j in genes(strategy.n_m):
                children[-1][j] = run.low[j] + rng.random() * (run.high[j] - run.low[j])
        if rng.random() < strategy.p_c:
            a, b = winner(), winner()
            on = np.isin(np.arange(run.dim), genes(strategy.n_c))
            children += [np.where(on, p[a], p[b]), np.where(on, p[b], p[a])]
            owners += [a, b]
    return np.array(children), np.array(owners, dtype=int)


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize(
    "method",
    [
        HPSOE(swarm_size=9, strategy=B),
        FSHPSOE(swarm_size=9, strategy=A, tournament_size=3),
        FSHPSOEAA(strategies=[A, B], w_n=5),
        FSHPSOEAA(swarm_size=10, strategies=[A, B, OWN, STRATEGY_A], w_n=6, eta_min=0.15),
    ],
    ids=lambda method: method.name,
)
def test_a_run_matches_the_twin(method, landscape, monkeypatch):
    monkeypatch.setattr(_hybrid, "breed", breed_one_by_one)
    history = assert_same_run(method, fun=LANDSCAPES[landscape], max_iter=40).history
    assert (np.ptp(history.p_e) > 0) == (method.name != "hpso-e")


def first_children(minimize, strategy):
    """Return the children of a swarm that stands still, with particle i at (i, i, ...)."""
    batches, size = [], 2000
    method = HPSOE(swarm_size=size, p_e=1, strategy=replace(strategy, w=0, c1=0, c2=0))
    x0 = np.tile(np.arange(size)[:, None], 8)

    def fun(points):
        batches.append(points)
        return points[:, 0]

    minimize(fun, [(0, size)] * 8, method=method, x0=x0, vectorized=True, seed=1, max_iter=1)
    return batches[2]


def is_uniform(counts):
    return stats.chisquare(counts).pvalue > 1e-4


@pytest.mark.parametrize("minimize", [fastpso.minimize, fastpso.reference.minimize])
def test_mutation_redraws_a_uniform_number_of_distinct_genes_of_a_winner(minimize):
    children = first_children(minimize, Strategy(p_c=0, p_m=1, n_m=5))
    redrawn = children % 1 != 0
    assert len(children) == 2000
    assert set(redrawn.sum(axis=1)) == {1, 2, 3, 4, 5}
    assert is_uniform(np.bincount(redrawn.sum(axis=1))[1:])
    assert is_uniform(redrawn.sum(axis=0))
    assert stats.kstest(children[redrawn] / 2000, "uniform").pvalue > 1e-4
    parents = np.where(redrawn, 0, children).max(axis=1)
    assert stats.kstest(parents / 2000, stats.beta(1, 2).cdf).pvalue > 1e-4


@pytest.mark.parametrize("minimize", [fastpso.minimize, fastpso.reference.minimize])
def test_crossover_exchanges_a_uniform_number_of_genes(minimize):
    children = first_children(minimize, Strategy(p_c=1, p_m=0, n_c=3))
    assert len(children) == 4000
    assert np.ptp(children.sum(axis=0)) == 0  # as mirror images do
    exchanged = (children != np.median(children, axis=1, keepdims=True)).sum(axis=1)
    assert exchanged.max() == 3
    assert is_uniform(np.bincount(exchanged)[1:] / 2)


def test_the_efficiency_compares_gains_per_evaluation_and_a_child_replaces_its_owner():
    strategy = Strategy(p_c=0, p_m=1, w_m=1, w_o=1)
    optimizer = prepared(FSHPSOE(swarm_size=4, p_e=0.5, strategy=strategy), BOX, [10] * 4, {})
    optimizer.ask()
    optimizer.tell([8, 9, 11, np.nan])  # 3 in 4 moves
    children, v = optimizer.ask(), optimizer._run.read("swarm.v")
    optimizer.tell([12, 4])  # 6 in 2 children
    owner = optimizer._run.read("children.owner")[1, 0]
    for name in "swarm.x", "swarm.p":
        assert (optimizer._run.read(name)[owner] == children[1]).all()
    assert (optimizer._run.read("swarm.v") == v).all()
    assert optimizer.result().history.e[-1] == pytest.approx(3 / (3 + 0.75))
    optimizer.ask()
    # e = 0.8 is medium; p_e = 0.5 is 1/4 medium, which says 0, and 3/4 large, which says -0.2.
    assert optimizer._run.read("p_e").item() == pytest.approx(0.5 - 0.15)


def test_without_any_gain_the_operators_grow_and_the_chances_are_equal():
    method = FSHPSOEAA(strategies=[A, B], w_n=5)
    history = engine_batches(method, lambda x: np.zeros(len(x)), max_iter=60)[1].history
    assert (history.e == 1).all()
    assert (history.eta == 0.5).all()
    assert history.p_e[-1] == 1


@pytest.mark.parametrize("minimize", [fastpso.minimize, fastpso.reference.minimize])
def test_the_chances_become_equal_again_when_the_gains_end(minimize):
    def fun(points):
        return np.maximum(bowl(points), 10)

    method = FSHPSOEAA(strategies=[A, B, A], w_n=5)
    eta = minimize(fun, BOX, method=method, vectorized=True, seed=1, max_iter=60).history.eta
    assert eta[5] != 1 / 3
    assert eta[-1] == 1 / 3


@pytest.mark.parametrize(("gain", "e"), [(6e-8, 0), (4e-8, 1)])
def test_a_tiny_gain_does_not_count_for_the_swarm(gain, e):
    method = FSHPSOE(swarm_size=2, strategy=Strategy(p_c=0, p_m=0, w_m=1))
    optimizer = prepared(method, BOX, [-5, -5], {})
    optimizer.ask()
    optimizer.tell([-5 - gain, 0])
    assert optimizer.result().history.e[-1] == e


@pytest.mark.parametrize(
    ("rates", "eta"),
    [
        ([3, 1], [0.75, 0.25]),
        ([0, 1], [0.1, 0.9]),
        ([1, 2, 5], [0.125, 0.25, 0.625]),
        ([0, 10.5, 89.5], [0.1, 0.1, 0.8]),  # the second falls short only once the first is raised
    ],
)
def test_the_chances_follow_the_gains_above_a_floor(rates, eta):
    method = FSHPSOEAA(strategies=[Strategy(p_c=0, p_m=0)] * len(rates), w_n=1, eta_min=0.1)
    state = {"wheel.gain": np.multiply(rates, 1e15), "wheel.cost": [1e15] * len(rates)}
    optimizer = prepared(method, BOX, np.zeros(30), state)
    optimizer.tell(0 * bowl(optimizer.ask()))
    history = optimizer.result().history
    assert [history[name][-1] for name in history.adapted[2:]] == pytest.approx(eta)
    assert _hybrid.chances(np.array(rates, dtype=float), 0.1) == pytest.approx(eta)


def test_the_most_strategies_run():
    history = engine_batches(FSHPSOEAA(strategies=[A, B] * 32, w_n=5), max_iter=20)[1].history
    assert sum(history[name][-1] for name in history.adapted[2:]) == pytest.approx(1)


def test_a_saved_run_keeps_its_sets_and_asks_for_a_callable_again(tmp_path):
    own_sets = Controller(p_e_sets=[0.3, 0.9], e_sets=[0.5], rules=[[0.3], [-0.5]])
    method = FSHPSOEAA(strategies=[replace(A, controller=own_sets), OWN], w_n=4)
    optimizer = fastpso.Optimizer(BOX, method=method, seed=1, max_iter=40)
    for _ in range(25):
        optimizer.tell(bowl(optimizer.ask()))
    optimizer.save(tmp_path / "run")
    with pytest.raises(TypeError, match=r"strategies\.1\.controller"):
        fastpso.Optimizer.load(tmp_path / "run")
    loaded = fastpso.Optimizer.load(tmp_path / "run", **{"strategies.1.controller": OWN.controller})
    assert bits(finish(loaded, bowl)) == bits(finish(optimizer, bowl))


@pytest.mark.parametrize("answer", [None, np.nan, "more"])
def test_a_controller_that_returns_no_number_is_named(answer):
    method = FSHPSOE(strategy=Strategy(w_m=2, controller=lambda e, p_e: answer))
    with pytest.raises((TypeError, ValueError), match="controller") as caught:
        fastpso.minimize(fastpso.problems.get("sphere"), method=method)
    assert caught.value.partial_result.nit == 2


@pytest.mark.parametrize(
    "settings", [{"strategies": []}, {"strategies": A}, {"strategies": [A, 1]}, {"eta_min": 0.6}]
)
def test_wrong_strategies_are_refused(settings):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(settings))}"):
        FSHPSOEAA(**settings)
