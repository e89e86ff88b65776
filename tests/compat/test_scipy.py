"""`differential_evolution` beside SciPy's."""

import functools
import inspect
import multiprocessing
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

optimize = pytest.importorskip("scipy.optimize")

from fastpso.compat.scipy import differential_evolution  # noqa: E402

BOX = [(0, 2)] * 2
rosen = optimize.rosen


class Counted:
    def __init__(self, fun=rosen):
        self.fun, self.seen = fun, []

    def __call__(self, x):
        self.seen.append(x.copy())
        return self.fun(x)


def same(a, b):
    return (a.x.tolist(), a.fun, a.nit) == (b.x.tolist(), b.fun, b.nit)


def test_the_signature_is_scipys():
    def listed(function):
        each = inspect.signature(function).parameters.values()
        return [(p.name, p.kind, p.default) for p in each if p.name not in ("rng", "seed")]

    assert listed(differential_evolution) == listed(optimize.differential_evolution)
    by_position = rosen, BOX, (), "rand1exp", 7, 4, 0, 0.5, 0.9, 3, None, False, False
    by_name = {"maxiter": 7, "popsize": 4, "tol": 0, "seed": 3, "polish": False}
    assert same(differential_evolution(*by_position), differential_evolution(rosen, BOX, **by_name))


@pytest.mark.filterwarnings("ignore:delta_grad")
@pytest.mark.parametrize("constraints", [(), optimize.LinearConstraint([[1, 1]], ub=1.9)])
def test_the_result_has_scipys_fields_and_is_as_good(constraints):
    ours, theirs = (
        solve(rosen, BOX, seed=1, constraints=constraints)
        for solve in (differential_evolution, optimize.differential_evolution)
    )
    assert isinstance(ours, optimize.OptimizeResult)
    for name in theirs.keys() - {"jac"}:
        assert np.shape(ours[name]) == np.shape(theirs[name]), name
    assert (ours.success, ours.message) == (theirs.success, theirs.message)
    assert rosen(ours.x) == ours.fun <= theirs.fun + 1e-9
    assert ours.population_energies.tolist() == sorted(map(rosen, ours.population))


@given(
    st.integers(0, 6),
    st.integers(1, 9),
    st.lists(st.sampled_from([(0, 2), (-3, 1.5), (1, 1)]), min_size=2, max_size=5),
    st.sampled_from(["random", "sobol"]),
)
def test_it_spends_what_scipy_does_when_neither_converges(maxiter, popsize, box, init):
    pytest.importorskip("scipy", "1.12", "earlier ones count fixed variables, and lack population")
    options = {"maxiter": maxiter, "popsize": popsize, "init": init, "polish": False, "atol": -1}
    ours = differential_evolution(fun := Counted(), box, seed=0, tol=0, **options)
    theirs = optimize.differential_evolution(rosen, box, seed=0, tol=0, **options)
    assert len(fun.seen) == ours.nfev == theirs.nfev
    for name in ("nit", "success", "message"):
        assert ours[name] == theirs[name]
    assert ours.population.shape == theirs.population.shape


def test_it_stops_sooner_when_it_has_converged_and_a_looser_tol_is_sooner_still():
    def wavy(x):
        return 5 + np.abs(x - 1).sum() ** 0.5

    loose, tight = (differential_evolution(wavy, BOX, seed=0, tol=tol) for tol in (1, 1e-9))
    assert loose.success
    assert loose.nit < tight.nit < 1000
    assert differential_evolution(lambda x: 3, BOX, seed=0).success


@pytest.mark.parametrize("make", [int, np.random.RandomState, np.random.default_rng])
def test_a_seed_repeats_a_run(make):
    a, b, c = (differential_evolution(rosen, BOX, maxiter=1, rng=make(s)) for s in (1, 1, 2))
    assert same(a, b)
    assert not same(a, c)


def test_without_a_seed_it_follows_the_global_one():
    runs = []
    for seed in (1, 1, 2):
        np.random.seed(seed)  # noqa: NPY002
        runs.append(differential_evolution(rosen, BOX, maxiter=1))
    assert same(*runs[:2])
    assert not same(*runs[1:])


def test_vectorized_functions_get_a_point_per_column():
    def limits(x):
        return np.array([x[0] + x[1], x[0] * x[2]])

    box, fun = [(0, 2)] * 3, Counted()
    options = {"seed": 1, "constraints": optimize.NonlinearConstraint(limits, 0, [1.9, 0.8])}
    found = differential_evolution(fun, box, vectorized=True, **options)
    assert {len(x) for x in fun.seen} == {3}
    assert found.nfev == len(fun.seen)
    assert same(found, differential_evolution(rosen, box, **options))
    with pytest.raises(RuntimeError, match="one number for each"):
        differential_evolution(lambda x: x.sum(), box, vectorized=True)


def test_both_forms_of_callback_are_called_once_a_generation(capsys):
    seen, shares = [], []
    found = differential_evolution(
        rosen, BOX, seed=1, disp=True, callback=lambda xk, convergence: shares.append(convergence)
    )
    assert len(shares) == found.nit == capsys.readouterr().out.count("step")
    assert max(shares[:-1]) <= 1 < shares[-1]

    def note(intermediate_result):
        seen.append(intermediate_result)

    differential_evolution(rosen, BOX, seed=1, callback=note)
    assert [now.nit for now in seen] == list(range(1, found.nit + 1))
    assert all(now.fun == rosen(now.x) == now.population_energies[0] for now in seen)


def raises_stop(intermediate_result):
    raise StopIteration


@pytest.mark.parametrize(
    "callback", [raises_stop, lambda x, c: True, lambda x, *, convergence: [0]]
)
def test_a_callback_stops_it_and_the_polish_follows(callback):
    found = differential_evolution(rosen, [(-2, 2)] * 3, popsize=2, seed=1, callback=callback)
    assert (found.nit, found.success) == (1, False)
    assert found.message == "callback function requested stop early"
    assert found.fun < 1e-9
    assert found.jac.shape == (3,)


def test_init_is_clipped_and_x0_takes_its_first_place():
    init = np.linspace([-1, 0], [1.5, 3], 7)
    options = {"init": init, "x0": [1, 1], "maxiter": 0, "polish": False}
    found = differential_evolution(fun := Counted(), BOX, **options)
    assert sorted(map(tuple, fun.seen)) == sorted([(1, 1), *map(tuple, init[1:].clip(0, 2))])
    assert (found.fun, len(found.population)) == (0, 7)


def test_integers_stay_whole_through_the_polish():
    fun = Counted(lambda x: (x[0] - 2.4) ** 2 + (x[1] - x[0] / 3) ** 2)
    found = differential_evolution(fun, [(-3.5, 7.2), (0, 2)], integrality=[True, False], seed=1)
    assert all(x[0] in range(-3, 8) for x in fun.seen)
    np.testing.assert_allclose(found.x, [2, 2 / 3], atol=1e-6)


def test_the_function_sees_only_feasible_points():
    disc = optimize.NonlinearConstraint(lambda x: x @ x, 0, 1)
    limits = {disc, optimize.Bounds([0, 0.1], [2, 2])}
    found = differential_evolution(fun := Counted(), BOX, constraints=limits, seed=1)
    assert all(x @ x <= 1 and x[1] >= 0.1 for x in fun.seen)
    assert (found.nfev, found.maxcv, found.success) == (len(fun.seen), 0, True)
    np.testing.assert_allclose(found.x, [0.786415, 0.617698], atol=1e-4)


def test_equalities_are_met():
    line = optimize.LinearConstraint([[1, 1]], 1, 1)
    circle = optimize.NonlinearConstraint(lambda x: x @ x, 1, 1)
    for limit, x in (line, [0.618796, 0.381204]), (circle, [0.786415, 0.617698]):
        found = differential_evolution(rosen, BOX, constraints=limit, seed=1)
        assert found.success
        assert found.maxcv <= 1e-4
        np.testing.assert_allclose(found.x, x, atol=1e-3)


def test_without_a_feasible_point_or_a_finite_value_it_fails():
    far = optimize.NonlinearConstraint(lambda x: x[0], 3, 4)
    found = differential_evolution(rosen, BOX, constraints=far, seed=1, maxiter=30)
    assert (found.success, found.nfev, found.fun, found.nit) == (False, 0, np.inf, 30)
    assert found.maxcv == pytest.approx(1)
    assert "does not satisfy the constraints" in found.message
    assert not differential_evolution(lambda x: np.nan, BOX, maxiter=30).success


def away_from(x, parent):
    assert os.getpid() != parent
    return rosen(x)


def test_workers_and_maps_give_the_same_result():
    options = {"seed": 1, "maxiter": 3}
    alone = differential_evolution(rosen, BOX, **options)
    away = functools.partial(differential_evolution, away_from, BOX, (os.getpid(),), **options)
    assert same(away(workers=2, vectorized=True), alone)
    with multiprocessing.get_context().Pool(2) as pool:
        assert same(differential_evolution(rosen, BOX, workers=pool.map, **options), alone)

    def own_map(func, points):
        return rosen(np.array(points).T)

    assert same(differential_evolution(id, BOX, workers=own_map, **options), alone)


def test_a_callable_polishes():
    polish = functools.partial(optimize.minimize, method="Nelder-Mead", tol=1e-12)
    found = differential_evolution(fun := Counted(), BOX, maxiter=0, polish=polish, seed=1)
    assert found.fun < 1e-15
    assert found.nfev == len(fun.seen)
    with pytest.raises(ValueError, match="OptimizeResult"):
        differential_evolution(rosen, BOX, maxiter=0, polish=lambda *a, **k: 1)


def test_an_exception_carries_the_best_so_far():
    with pytest.raises(ZeroDivisionError) as caught:
        differential_evolution(lambda x: 1 / int(rosen(x) > 1e-3) * rosen(x), BOX, seed=1)
    assert caught.value.partial_result.fun == rosen(caught.value.partial_result.x)


@pytest.mark.parametrize(
    "wrong",
    [
        {"bounds": [(0, np.inf)]},
        {"bounds": [(0, 1, 2)]},
        {"strategy": "best3bin"},
        {"mutation": (0.5, 2)},
        {"init": "grid"},
        {"init": np.zeros((4, 2))},
        {"x0": [3, 1]},
        {"integrality": [True], "bounds": [(0.2, 0.8)]},
        {"constraints": {"type": "ineq", "fun": sum}},
    ],
    ids=str,
)
def test_what_scipy_refuses_is_refused(wrong):
    for solve in differential_evolution, optimize.differential_evolution:
        with pytest.raises(ValueError):  # noqa: PT011
            solve(**{"func": pytest.fail, "bounds": BOX, **wrong})


def test_a_strategy_of_ones_own_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="strategy is not called"):
        differential_evolution(rosen, BOX, strategy=pytest.fail, maxiter=0)
