"""How the default method searches integers, bits and choices."""

import functools
import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import LinearConstraint

from fastpso import Choice, Integer, Optimizer, Real, methods, minimize
from tests.support import bits, finish


def solve(fun, bounds, whole=None, **options):
    """The first `whole` variables are integers; all of them by default."""
    integrality = np.arange(len(bounds)) < (whole or len(bounds))
    return minimize(fun, bounds, integrality=integrality, vectorized=True, **options)


def subswarms(result):
    return {methods.Auto._SUBSWARMS[int(number)] for number in result.history["subswarm"]}


@pytest.mark.parametrize("seed", range(3))
def test_bits_that_count_only_in_a_hidden_order_are_all_found(seed):
    rng = np.random.default_rng(seed)
    order, wanted = rng.permutation(40), rng.integers(0, 2, 40)

    def missing(points):
        return 40 - np.cumprod((points == wanted)[:, order], axis=1).sum(axis=1)

    result = solve(missing, [(0, 1)] * 40, max_evals=1500, target=0, seed=seed)
    assert result.x.tolist() == wanted.tolist()


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_a_few_coupled_bits_end_as_by_trying_them_all(seed):
    couplings = np.random.default_rng(seed).normal(size=(9, 9))

    def energy(points):
        return ((2 * points - 1) @ couplings * (2 * points - 1)).sum(axis=1)

    least = energy(np.array(list(itertools.product([0, 1], repeat=9)))).min()
    result = solve(energy, [(0, 1)] * 9, max_evals=3000, target=least + 1e-9, seed=seed)
    assert result.fun == pytest.approx(least)


def test_a_run_on_bits_stops_by_itself():
    wanted = np.arange(30) % 3 == 0
    result = solve(lambda points: (points != wanted).sum(axis=1), [(0, 1)] * 30, seed=1)
    assert (result.fun, result.status) == (0, "converged")
    assert result.nfev < 10_000


@pytest.mark.parametrize("seed", range(3))
def test_a_narrow_valley_of_wide_integers_is_followed_to_its_end(seed):
    rng = np.random.default_rng(seed)
    axes = np.linalg.qr(rng.normal(size=(6, 6)))[0] * np.geomspace(1, 20, 6)
    optimum = rng.integers(-800, 800, 6)

    def valley(points):
        return (((points - optimum) @ axes) ** 2).sum(axis=1)

    result = solve(valley, [(-1000, 1000)] * 6, max_evals=5000, target=0, seed=seed)
    assert result.x.tolist() == optimum.tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("obstacle", ["none", "constraint", "NaN"])
def test_a_hundred_evaluations_find_the_integers_and_refine_the_real(obstacle, seed):
    optimum = np.array([3, 11, 6, -1.234])

    def bowl(points):
        values = ((points - optimum) ** 2).sum(axis=1)
        return np.where((points[:, 1] < 6) & (obstacle == "NaN"), np.nan, values)

    constraints = [lambda points: points[:, 0] + points[:, 2] - 10] * (obstacle == "constraint")
    bounds = [(0, 15)] * 3 + [(-5, 5)]
    result = solve(bowl, bounds, 3, constraints=constraints, max_evals=100, seed=seed)
    assert result.x == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize(
    ("integrality", "budget", "expected"),
    [(False, 300, set()), (True, 300, {"kriging", "climb"}), (True, 2000, {"climb"})],
)
def test_only_short_runs_with_integers_pay_for_kriging(integrality, budget, expected):
    options = {"integrality": [integrality] * 4, "max_evals": budget, "seed": 1}
    result = minimize(lambda x: abs(x - 7).sum(), [(0, 40)] * 4, **options)
    assert subswarms(result) & {"kriging", "climb"} == expected


def test_batches_stay_full_for_the_workers():
    sizes = []

    def bowl(points):
        sizes.append(len(points))
        return ((points - 3) ** 2).sum(axis=1)

    method = methods.Auto(swarm_size=40)
    result = solve(bowl, [(0, 1)] * 20, method=method, max_evals=400, seed=1)
    assert subswarms(result) == {"scouts", "kriging", "climb"}
    assert sizes == [40] * 10


def test_the_order_of_a_choice_does_not_affect_the_search():
    def errors(declare, shuffled):
        found = []
        for seed in range(25):
            rng = np.random.default_rng(seed)
            levels = np.array(
                [rng.permutation(12) if shuffled else np.arange(12) for _ in range(25)]
            )

            def fun(points, levels=levels):
                chosen = levels[np.arange(25), points[:, :25].astype(int)]
                return abs(chosen - 4).sum(axis=1) + (points[:, 25] - 1) ** 2

            space = [declare(range(12))] * 25 + [(-5, 5)]
            found.append(minimize(fun, space, vectorized=True, max_evals=400, seed=seed).fun)
        return found

    assert stats.mannwhitneyu(errors(Choice, False), errors(Choice, True)).pvalue > 0.01
    ordered = functools.partial(Choice, ordered=True)
    assert stats.mannwhitneyu(errors(ordered, False), errors(ordered, True)).pvalue < 0.01


@pytest.mark.parametrize("budget", [150, 4000])
def test_choices_that_move_the_real_optimum_are_found_with_it(budget):
    costs, centres = {"a": 2, "b": 0, "c": 1, "d": 3}, {"u": -1, "v": 2, "w": 0.5}
    space = {"cost": Choice(list(costs)), "kind": Choice(list(centres)), "x": Real(-5, 5, size=2)}

    def fun(p):
        return costs[p["cost"]] + (p["kind"] != "v") + ((p["x"] - centres[p["kind"]]) ** 2).sum()

    results = [minimize(fun, space, max_evals=budget, target=1e-8, seed=seed) for seed in range(3)]
    assert [result.status for result in results] == ["target"] * 3


@pytest.mark.parametrize("budget", [260, 6000])
def test_a_mixed_run_resumes_to_the_same_bits_from_every_subswarm(budget):
    space = [Choice([3, 1, 0, 2]), Integer(0, 9), Real(-1, 1)]

    def fun(points):
        return np.where(points[:, 1] == 7, np.nan, np.cos(5 * points).sum(axis=1))

    options = {"constraints": LinearConstraint([0, 1, 1], ub=8), "max_evals": budget, "seed": 1}
    whole = finish(Optimizer(space, **options), fun)
    optimizer = Optimizer(space, **options)
    made_by = whole.history["subswarm"]
    handovers, spent = whole.history["nfev"][1:][np.diff(made_by) != 0][:12], 0
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.tell(fun(points))
        if (spent := spent + len(points)) in handovers:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    assert len(set(made_by)) >= 4
    assert bits(optimizer.result()) == bits(whole)
