import numpy as np
import pytest
from scipy import optimize

import fastpso
from tests.support import sphere

PAIRS = [(-2, 2)] * 2


def solve(fun=sphere, x0=(1, 1), options=(), bounds=PAIRS, **keywords):
    options = {"seed": 1, **dict(options)}
    return optimize.minimize(
        fun, x0, method=fastpso.scipy_method, bounds=bounds, options=options, **keywords
    )


@pytest.mark.parametrize("bounds", [PAIRS, np.array(PAIRS), [(-2, 2)], optimize.Bounds(-2, 2)])
def test_it_is_minimize_with_a_result_of_scipy(bounds):
    result = solve(bounds=bounds, options={"maxiter": 20, "method": "pso", "maxfev": None})
    direct = fastpso.minimize(sphere, PAIRS, method="pso", x0=[1, 1], seed=1, max_iter=20)
    assert isinstance(result, optimize.OptimizeResult)
    assert (result.fun, result.nit, result.nfev) == (direct.fun, 20, direct.nfev)
    assert (result.success, result.status, result.maxcv) == (True, 0, 0)
    assert "message: " in repr(result)


def test_args_arrive_and_derivatives_are_ignored():
    result = solve(lambda x, a: (sphere(x - a), 2 * x), args=(1,), jac=True, hess=np.eye)
    assert result.x == pytest.approx([1.25, 1.25], abs=1e-4)


def test_x0_is_clipped_and_evaluated():
    result = solve(x0=[0.25, 9], options={"maxfun": 1})
    assert (result.x.tolist(), result.nfev) == ([0.25, 2], 1)


def test_tol_ends_the_run():
    assert "tol" in solve(tol=1.0, options={"maxiter": 10_000}).message


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, total: x.sum() - total, "args": (2,)},
        [{"type": "eq", "fun": lambda x: x.sum() - 2}],
        optimize.LinearConstraint([[1, 1]], 2, np.inf),
        optimize.NonlinearConstraint(np.sum, 2, 3),
    ],
)
def test_constraints_hold(constraints):
    result = solve(x0=[0, 0], constraints=constraints, options={"maxfev": 4000})
    assert result.success
    assert result.x.sum() == pytest.approx(2, abs=0.01)  # it is 0.5 without them


def test_unmet_constraints_are_no_success():
    result = solve(constraints=optimize.LinearConstraint([1, 0], 5), options={"maxfev": 500})
    assert (result.success, result.status) == (False, 1)
    assert result.maxcv == pytest.approx(3, abs=0.05)


def test_a_callback_gets_points_and_its_return_value_is_ignored():
    points = []
    result = solve(callback=lambda xk: points.append(xk) or True, options={"maxiter": 5})
    assert len(points) == 5
    np.testing.assert_array_equal(points[-1], result.x)


def test_a_callback_may_take_results_and_stop_the_run():
    def callback(*, intermediate_result):
        assert isinstance(intermediate_result, optimize.OptimizeResult)
        assert intermediate_result.fun == sphere(intermediate_result.x)
        if intermediate_result.nit == 3:
            raise StopIteration

    result = solve(callback=callback)
    assert (result.nit, result.success, result.status) == (3, False, 99)


def test_disp_prints_and_an_unknown_option_warns_at_the_caller(capsys):
    with pytest.warns(optimize.OptimizeWarning, match="xatol") as caught:
        solve(options={"maxiter": 1, "disp": True, "xatol": 1})
    assert caught[0].filename == __file__
    assert "nfev" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"bounds": None, "options": {"method": "pso"}}, "must be finite"),
        ({"callback": lambda: None}, "called as callback"),
        ({"bounds": PAIRS * 2}, "2 variables are expected"),
        ({"callback": 1}, "callback must be callable"),
        ({"options": {"maxiter": 1, "max_iter": 2}}, "max_iter twice"),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        solve(**keywords)


@pytest.mark.parametrize(
    "bounds",
    [
        None,
        [(0, None), (None, 9)],
        optimize.Bounds(0, np.inf),
        np.array([[0, 9]]),
        [(np.zeros(1), np.full(1, 9))] * 2,
    ],
)
def test_bounds_take_scipys_forms(bounds):
    options = {"method": fastpso.scipy_method, "bounds": bounds, "options": {"seed": 1}}
    found = optimize.minimize(lambda x: sphere(x - [3, 4]), [1, 1], **options)
    np.testing.assert_allclose(found.x, [3.25, 4.25], atol=1e-5)
