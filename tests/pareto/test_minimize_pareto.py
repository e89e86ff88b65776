"""minimize_pareto as users meet it."""

import ctypes
import pickle

import numpy as np
import pytest

import fastpso
from fastpso import ParetoOptimizer, methods, minimize, minimize_pareto, problems
from tests.pareto.support import two_bowls
from tests.support import bits, sphere

BOX = [(-5, 5)] * 2
QUICK = {"seed": 1, "max_evals": 4000, "vectorized": True}


@pytest.mark.parametrize("size", [0, -1, 2.5, 10**9, None, "9", True])
def test_a_wrong_archive_size_is_refused_by_name(size):
    with pytest.raises((TypeError, ValueError), match="archive_size must be a whole number"):
        minimize_pareto(pytest.fail, BOX, archive_size=size)


def test_an_archive_past_the_memory_limit_is_refused_by_name():
    with pytest.raises(ValueError, match=r"archive_size is too large.*16 GiB"):
        ParetoOptimizer(np.tile([0.0, 1.0], (100_000, 1)), archive_size=100_000)


def test_the_wrong_call_points_to_the_right_one():
    native = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double))
    for vectorized in (False, True):
        for fun in (sphere, problems.get("sphere", 2), native(lambda n, x: 0.0)):
            with pytest.raises((TypeError, ValueError), match=r"call minimize$"):
                minimize_pareto(fun, BOX, vectorized=vectorized)
        for fun in (two_bowls, problems.get("zdt1", 2)):
            with pytest.raises(ValueError, match=r"call minimize_pareto$"):
                minimize(fun, BOX, vectorized=vectorized)


def test_a_method_for_one_objective_names_those_for_several():
    with pytest.raises(ValueError, match="'pso' takes one objective; for several, use 'auto'"):
        minimize_pareto(pytest.fail, BOX, method="pso")


@pytest.mark.parametrize("workers", [1, map])
def test_a_changing_number_of_values_is_an_error_that_keeps_the_front(workers):
    counts = iter([2] * 70 + [3] * 100)
    with pytest.raises(ValueError, match=r"3 values .* after 2 .* minimize_pareto") as caught:
        minimize_pareto(lambda x: [x[0], -x[0], 0][: next(counts)], BOX, workers=workers)
    assert len(caught.value.partial_result.x) >= 50


def test_a_wrong_tell_leaves_the_same_points_waiting():
    optimizer = ParetoOptimizer(BOX, seed=1)
    assert optimizer.result().x.shape == (0, 2)
    points = optimizer.ask()
    for wrong in (sphere(points), two_bowls(points).T, two_bowls(points[1:]), np.ones((50, 33))):
        with pytest.raises(ValueError, match=r"must return shape \(50, M\)"):
            optimizer.tell(wrong)
    np.testing.assert_array_equal(optimizer.ask(), points)
    optimizer.tell(np.asfortranarray(two_bowls(points), dtype=np.float32))
    assert optimizer.result().success


@pytest.mark.parametrize("constraints", [(), lambda x: x[:, 1]], ids=["free", "constrained"])
def test_the_most_objectives_work(method, constraints):
    def fun(x):
        return (x[:, :1] - np.linspace(0, 1, 32)) ** 2

    result = minimize_pareto(fun, BOX, method=method, constraints=constraints, **QUICK)
    assert result.fun.shape == (100, 32)
    assert np.abs(result.x[:, 0] - 0.5).max() < 0.51


def test_objectives_that_agree_give_their_one_optimum(method):
    for fun in (lambda x: np.c_[sphere(x), sphere(x)], lambda x: np.c_[0 * x[:, 0], sphere(x)]):
        result = minimize_pareto(fun, BOX, method=method, **QUICK)
        assert result.x == pytest.approx(np.full((1, 2), 0.25), abs=1e-3)


@pytest.mark.parametrize("extra", [lambda f: f[:, 0], lambda f: 0 * f[:, 0] + 7])
def test_a_repeated_or_constant_objective_does_no_harm(method, extra):
    def fun(x):
        return np.c_[two_bowls(x), extra(two_bowls(x))]

    x = minimize_pareto(fun, BOX, method=method, **QUICK).x
    assert np.abs(x[:, 0] - x[:, 1]).mean() < 0.05
    assert np.diff(np.sort([0, *x.mean(axis=1), 1])).max() < 0.05


def test_objectives_in_other_units_give_the_same_points(method):
    def rescaled(x):
        return two_bowls(x) * [2.0**40, 2.0**-300]

    plain = minimize_pareto(two_bowls, BOX, method=method, **QUICK)
    np.testing.assert_array_equal(minimize_pareto(rescaled, BOX, method=method, **QUICK).x, plain.x)


def test_only_nan_gives_an_empty_front_and_says_why(method):
    result = minimize_pareto(lambda x: x * [1, np.nan], BOX, method=method, **QUICK)
    assert (result.x.shape, result.fun.shape, result.success) == ((0, 2), (0, 2), False)
    assert "NaN" in result.message


def test_a_small_region_without_nan_is_found(method):
    def fun(x):
        return np.where((np.abs(x - 0.5) < 0.25).all(axis=1)[:, None], two_bowls(x), np.nan)

    assert len(minimize_pareto(fun, BOX, method=method, **QUICK).x) == 100


def test_constraints_that_cannot_be_met_give_the_least_violation(method):
    result = minimize_pareto(
        two_bowls, BOX, method=method, constraints=lambda x: 7 - x[:, 0], **QUICK
    )
    assert (result.success, result.constr_violation) == (False, 2)
    assert "No feasible point" in result.message
    assert (result.x[:, 0] == 5).all()


def test_an_equality_holds_along_a_whole_front():
    def plane(x):
        return x @ [1, 1, -1] - 1

    on_a_plane = {"type": "eq", "fun": lambda x: plane(x)}  # no formula, so it is searched for
    options = {**QUICK, "max_evals": 15_000}
    x = minimize_pareto(two_bowls, [(-5, 5)] * 3, constraints=on_a_plane, **options).x
    assert np.abs(x @ [1, 1, -1] - 1).max() <= 1e-4
    # The front runs between the projections of the two centres on the plane.
    assert x[[0, -1]] == pytest.approx(np.array([[1 / 3, 1 / 3, -1 / 3], [1, 1, 1]]), abs=0.03)
    assert len(x) == 100


def test_integers_give_each_point_of_a_small_front_once(method):
    def fun(x):
        return np.c_[x[:, 0] + x[:, 1] ** 2, -x[:, 0]]

    result = minimize_pareto(fun, [(-2.5, 2.5), (-9, 9)], method=method, integrality=True, **QUICK)
    assert result.x.tolist() == [[i, 0] for i in range(-2, 3)]


def test_without_a_budget_a_run_ends_once_the_front_stands_still():
    result = minimize_pareto(two_bowls, BOX, seed=1, vectorized=True)
    assert result.status == "converged"
    assert np.sqrt(result.fun / 2).sum(axis=1) == pytest.approx(1, abs=0.02)


def test_a_front_that_keeps_advancing_has_not_converged(method):
    shifts = iter(np.arange(1000) * 1e-3)
    result = minimize_pareto(
        lambda x: two_bowls(x) - next(shifts), BOX, method=method, seed=1, vectorized=True
    )
    assert (result.status, result.nfev) == ("max_evals", 20_000)


def test_a_callback_sees_fronts_and_can_stop_the_run():
    seen = []
    result = minimize_pareto(
        problems.get("zdt1"), seed=1, callback=lambda r: seen.append(r) or r.nit == 3
    )
    assert [r.nit for r in seen] == [1, 2, 3]
    assert (result.status, bits(result)) == ("callback", bits(seen[-1]))


@pytest.mark.parametrize("name", ["auto", "csapso"])
def test_the_swarm_size_is_the_size_of_a_batch(name):
    optimizer = ParetoOptimizer(BOX, method=methods.get(name, swarm_size=7))
    for _ in range(3):
        points = optimizer.ask()
        assert points.shape == (7, 2)
        optimizer.tell(two_bowls(points))


def test_processes_take_a_lambda_with_arguments():
    options = {"args": (2,), "seed": 1, "max_evals": 150}
    results = [minimize_pareto(lambda x, k: x * k, BOX, workers=n, **options) for n in (1, 2)]
    assert bits(results[0]) == bits(results[1])


def test_a_result_prints_briefly_and_pickles(capsys):
    result = minimize_pareto(problems.get("dtlz2"), seed=1, max_evals=2000, progress=True)
    assert f"front={len(result.x)}" in capsys.readouterr().err
    assert f"fun: {len(result.x)} x 3" in repr(result)
    assert isinstance(result, fastpso.ParetoResult)
    assert bits(pickle.loads(pickle.dumps(result))) == bits(result)
