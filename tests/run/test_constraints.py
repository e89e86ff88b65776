"""Constraints and integer variables."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint, linprog

from fastpso import minimize

SQUARE = [(-5, 5)] * 2


def solve(fun, bounds, **options):
    return minimize(fun, bounds, vectorized=True, **{"seed": 0, **options})


def sphere(points):
    return (points**2).sum(axis=1)


@pytest.mark.parametrize(
    "constraint",
    [
        LinearConstraint([[1, 1]], 2, 2),
        NonlinearConstraint(lambda x: x.sum(axis=1), 2, 2),
        {"type": "eq", "fun": lambda x: x.sum(axis=1) - 2},
        {"type": "ineq", "fun": lambda x: x.sum(axis=1) - 2},
        lambda x: 2 - x.sum(axis=1),
    ],
)
def test_every_form_of_a_constraint_moves_the_optimum_onto_it(constraint):
    result = solve(sphere, SQUARE, constraints=constraint)
    assert (result.status, result.success, result.constr_violation) == ("converged", True, 0)
    np.testing.assert_allclose(result.x, 1, atol=1e-4)


def test_every_method_meets_an_equality_or_says_that_it_did_not(method_name):
    line = LinearConstraint([[1, 1]], 2, 2)
    result = solve(sphere, SQUARE, constraints=line, method=method_name, max_evals=8000)
    miss = abs(result.x.sum() - 2)
    assert result.constr_violation == pytest.approx(max(0, miss - 1e-4), abs=1e-15)
    assert result.success == (result.constr_violation == 0)
    assert miss < 0.01


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["auto", "pso"])
def test_the_tolerance_lets_a_swarm_travel_along_a_curved_equality(method, seed):
    ball = NonlinearConstraint(sphere, 1, 1)
    options = {"constraints": ball, "method": method, "max_evals": 20_000, "seed": seed}
    result = solve(lambda x: x.sum(axis=1), [(-1, 3)] * 4, **options)
    assert result.success
    assert result.fun < (-2 if method == "auto" else -1.95)


@pytest.mark.parametrize("eq_tol", [1e-2, 1e-9])
def test_an_equality_holds_to_eq_tol(eq_tol):
    line = NonlinearConstraint(np.ones(2).__rmatmul__, 2, 2)  # no formula, so it is searched for
    result = solve(sphere, SQUARE, constraints=line, eq_tol=eq_tol)
    assert result.success
    assert 2 - result.x.sum() == pytest.approx(eq_tol, rel=1e-2)


def test_both_rows_of_a_linear_constraint_hold():
    rows = LinearConstraint([[1, 1], [1, -1]], [2, 1], np.inf)
    np.testing.assert_allclose(solve(sphere, SQUARE, constraints=rows).x, [1.5, 0.5], atol=1e-6)


@settings(max_examples=settings.default.max_examples // 5)
@given(seed=st.integers(0, 2**32))
def test_a_linear_program_ends_where_the_simplex_method_does(seed):
    rng = np.random.default_rng(seed)
    costs, matrix, limits = rng.normal(size=3), rng.normal(size=(4, 3)), rng.uniform(1, 2, 4)
    exact = linprog(costs, matrix, limits, bounds=(-5, 5)).fun
    rows = LinearConstraint(matrix, ub=limits)
    result = solve(lambda x: x @ costs, [(-5, 5)] * 3, constraints=rows, target=exact + 1e-6)
    assert result.fun == pytest.approx(exact, abs=1.1e-6)


@pytest.mark.parametrize("method", ["auto", "pso"])
def test_constraints_that_cannot_be_met_give_the_least_violating_point(method):
    def beyond_reach(points):
        return sphere(points - [1, 2]) + 3

    result = solve(sphere, SQUARE, constraints=beyond_reach, method=method, max_evals=6000)
    assert not result.success
    assert result.constr_violation == pytest.approx(3)
    np.testing.assert_allclose(result.x, [1, 2], atol=1e-3)


def test_a_constraint_that_is_nan_counts_as_violated():
    result = solve(sphere, SQUARE, constraints=lambda x: np.where(x[:, 0] < 1, np.nan, -1.0))
    np.testing.assert_allclose(result.x, [1, 0], atol=1e-6)


def test_every_whole_number_within_fractional_bounds_is_reachable(method_name):
    for wanted in (-1, 0, 1, 2):
        result = solve(
            lambda x, wanted=wanted: abs(x[:, 0] - wanted),
            [(-1.7, 2.9)],
            integrality=[True],
            method=method_name,
            max_evals=200,
        )
        assert result.x.tolist() == [wanted]


@pytest.mark.parametrize("seed", range(3))
def test_a_knapsack_is_packed_as_by_trying_every_choice(seed):
    worths, weights = np.random.default_rng(seed).uniform(1, 9, (2, 12))
    choices = np.array(list(itertools.product([0, 1], repeat=12)))
    best = (choices @ worths)[choices @ weights <= 25].max()
    options = {"integrality": [True] * 12, "max_evals": 3000, "seed": seed}
    capacity = LinearConstraint([weights], ub=25)
    result = solve(lambda x: -x @ worths, [(0, 1)] * 12, constraints=capacity, **options)
    assert -result.fun == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_whole_numbers_keep_moving_while_the_real_ones_converge(seed):
    optimum, weights = np.arange(-7.0, 9), np.geomspace(1, 1e4, 16)
    options = {"integrality": [True] * 12 + [False] * 4, "max_evals": 10_000, "seed": seed}
    result = solve(lambda x: (x - optimum) ** 2 @ weights, [(-10, 10)] * 16, target=1e-8, **options)
    assert result.x[:12].tolist() == optimum[:12].tolist()
    assert result.fun <= 1e-8


@given(seed=st.integers(0, 99))
def test_a_sparse_matrix_gives_the_violation_of_the_dense_definition(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(0, 6, (2, 12))  # some entries come twice, and add up
    matrix = sparse.coo_array((rng.normal(size=12), (rows, columns)), (6, 6))
    low, high = np.sort(rng.normal(size=(2, 6)), axis=0)
    for form in (matrix, matrix.tocsc(), matrix.toarray()):
        limits = LinearConstraint(form, low, high)
        record = minimize(
            sum, SQUARE * 3, constraints=limits, max_evals=20, record=True
        ).evaluations
        values = record.x @ matrix.toarray().T
        misses = np.maximum(low - values, 0) + np.maximum(values - high, 0)
        np.testing.assert_allclose(record.constr_violation, misses.sum(axis=1))


def test_a_large_sparse_matrix_stays_sparse():
    limits = LinearConstraint(sparse.eye(100_000), -9, 9)  # 80 GB if it were dense
    assert minimize(np.sum, [(0, 1)] * 100_000, constraints=limits, max_evals=3).success
