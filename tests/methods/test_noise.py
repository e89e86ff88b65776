"""`noisy=True`: a good point, and an honest value for it."""

import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint

from fastpso import Choice, Integer, Optimizer, methods, minimize
from tests.support import bits, cases, finish

BOX = [(-5, 5)] * 4


def bowl(points):
    return ((points - 2) ** 2).sum(axis=-1)


def with_noise(fun, seed, deviation=1.0):
    rng = np.random.default_rng(seed)
    return lambda points: fun(points) + deviation * rng.standard_normal(len(points))


def solve(fun, bounds=BOX, seed=1, deviation=1.0, **options):
    noisy = with_noise(fun, seed, deviation)
    return minimize(noisy, bounds, noisy=True, vectorized=True, seed=seed, **options)


def test_the_error_keeps_falling_far_below_the_noise():
    def error(budget):
        runs = [solve(bowl, [(-5, 5)] * 10, seed, max_evals=budget) for seed in range(3)]
        return np.median([bowl(result.x) for result in runs])

    assert error(20_000) < 0.04
    assert error(200_000) < 0.007


@settings(max_examples=20)
@given(budget=st.integers(4, 3000), seed=st.integers(0, 1000), size=st.sampled_from([None, 6, 25]))
def test_the_value_is_the_mean_of_the_last_evaluations_at_the_point(budget, seed, size):
    noisy, seen = with_noise(bowl, seed), []

    def fun(points):
        seen.extend(zip(points.tolist(), values := noisy(points), strict=True))
        return values

    options = {"method": methods.Auto(swarm_size=size), "max_evals": budget, "seed": seed}
    result = minimize(fun, BOX, noisy=True, vectorized=True, **options)
    there = [value for point, value in seen if point == result.x.tolist()]
    tails = [there[-count:] for count in range(2, len(there) + 1)]
    reported = pytest.approx((result.fun, result.fun_error))
    assert any((np.mean(t), np.std(t, ddof=1) / len(t) ** 0.5) == reported for t in tails)
    assert result.nfev == len(seen) == budget


@pytest.mark.parametrize("budget", [100, 1000])
def test_the_value_is_unbiased_and_its_error_is_of_the_right_size(budget):
    runs = [solve(bowl, seed=seed, max_evals=budget) for seed in range(100)]
    misses = np.array([result.fun - bowl(result.x) for result in runs])
    assert abs(misses.mean()) < 3 * misses.std() / 10
    assert np.mean([result.fun_error for result in runs]) == pytest.approx(misses.std(), rel=0.25)


def test_luck_does_not_reach_a_target():
    assert {solve(bowl, seed=s, max_evals=2000, target=-1).status for s in range(20)} == {
        "max_evals"
    }
    result = solve(bowl, max_evals=100_000, target=1)
    assert result.status == "target"
    assert bowl(result.x) < 1


def test_a_function_without_noise_is_still_solved_exactly():
    result = solve(bowl, deviation=0, max_evals=2000)
    assert result.fun == bowl(result.x) < 1e-12
    assert result.fun_error == 0


def test_an_optimum_on_a_constraint_is_approached_from_inside():
    runs = [
        solve(bowl, seed=s, constraints=lambda x: x[:, 0] - 1, max_evals=10_000) for s in range(5)
    ]
    assert all(result.success and result.x[0] <= 1 for result in runs)
    assert np.median([bowl(result.x) for result in runs]) < 1.2


def test_evaluations_that_fail_at_random_are_left_out():
    rng = np.random.default_rng(1)
    result = solve(lambda x: np.where(rng.random(len(x)) < 0.2, np.nan, bowl(x)), max_evals=5000)
    assert bowl(result.x) < 0.1
    assert result.fun == pytest.approx(bowl(result.x), abs=4 * result.fun_error)


@pytest.mark.parametrize("seed", range(3))
def test_integers_and_choices_are_told_apart_under_the_noise(seed):
    space = [Choice([5, 1, 7, 2, 0, 3])] * 2 + [Integer(-9, 9), (-5, 5)]
    assert solve(bowl, space, seed, max_evals=3000).x == pytest.approx([2] * 4, abs=0.3)


def test_a_run_resumes_to_the_same_bits_from_many_batches():
    space, options = [Choice([5, 2, 0]), (-5, 5)], {"noisy": True, "max_evals": 2500, "seed": 1}
    whole = finish(Optimizer(space, **options), with_noise(bowl, 1))
    optimizer, fun, batches = Optimizer(space, **options), with_noise(bowl, 1), itertools.count()
    while not optimizer.done:
        optimizer.tell(fun(optimizer.ask()))
        if next(batches) % 17 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    assert bits(optimizer.result()) == bits(whole)
    assert optimizer.result().fun_error == whole.fun_error > 0


def test_a_larger_budget_goes_on_from_a_checkpoint(tmp_path):
    first, second = (solve(bowl, max_evals=n, checkpoint=tmp_path / "run") for n in (150, 20_000))
    assert second.nfev == 20_000
    assert bowl(second.x) < min(0.02, bowl(first.x))
    assert second.fun_error < first.fun_error / 3


@pytest.mark.parametrize("crowd", [3])
def test_points_may_come_back_out_of_turn(crowd):
    optimizer = Optimizer(BOX, noisy=True, max_evals=1500, seed=1)
    fun, rng, out = with_noise(bowl, 1), np.random.default_rng(2), []
    while not optimizer.done:
        out.extend(optimizer.ask(crowd - len(out)))
        point = out.pop(rng.integers(len(out)))[None]
        optimizer.tell(fun(point), x=point)
    result = optimizer.result()
    assert bowl(result.x) < 0.1
    assert result.fun == pytest.approx(bowl(result.x), abs=4 * result.fun_error)
    assert result.fun_error < 0.4


def test_points_may_come_back_in_rounds_and_rounded():
    optimizer, fun = Optimizer(BOX, noisy=True, max_evals=1000, seed=1), with_noise(bowl, 1)
    while not optimizer.done:
        points = np.char.mod("%.6g", optimizer.ask(20)).astype(float)
        optimizer.tell(fun(points), x=points)
    result = optimizer.result()
    assert bowl(result.x) < 0.1
    assert result.fun == pytest.approx(bowl(result.x), abs=4 * result.fun_error)
    assert result.fun_error < 0.4


def test_linear_equalities_hold_at_the_estimate():
    result = solve(bowl, constraints=LinearConstraint(np.ones(4), 4, 4), max_evals=5000)
    assert result.x.sum() == pytest.approx(4)
    assert bowl(result.x) < 4.1
    assert result.fun_error < 0.15


@settings(max_examples=20)
@given(case=cases())
def test_awkward_tasks_stay_inside_the_box_and_the_budget(case):
    low, high = case.bounds.T

    def fun(points):
        assert ((low <= points) & (points <= high)).all()
        return case.fun(points)

    result = case.minimize("auto", with_noise(fun, 1, 0.1), noisy=True, vectorized=True)
    assert result.nfev <= case.options.get("max_evals", np.inf)
    assert ((low <= result.x) & (result.x <= high)).all()
    assert result.fun_error >= 0
