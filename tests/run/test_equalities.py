"""Linear equalities are met by construction."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint

import fastpso
from bench.equalities import front_shares
from fastpso import Choice, Integer, Optimizer, Real

SUM = LinearConstraint(np.ones(5), 1, 1)
BOX = [(0, 1)] * 5


def bowl(x):
    return ((x - [0.5, 0.1, 0.4, 0.3, -0.2]) ** 2).sum(axis=-1)


def points_of(fun, bounds, **options):
    options = {"seed": 1, "max_evals": 300, **options}
    return np.array(fastpso.minimize(fun, bounds, record=True, **options).evaluations.x)


def test_every_point_of_every_method_meets_them(method_name):
    points = points_of(bowl, BOX, method=method_name, constraints=SUM, max_evals=600)
    assert np.abs(points.sum(axis=1) - 1).max() < 2e-12


def test_each_variable_gives_up_the_same_share_of_its_room():
    x0 = [[0.8, 0.4, 0.4, 0.4, 0], [0.2, 0, 0.1, 0, 0.2], [0.2, 0.2, 0.2, 0.2, 0.20005]]
    high, low, feasible = Optimizer(BOX, constraints=SUM, x0=x0, seed=1).ask()[:3]
    assert high == pytest.approx([0.4, 0.2, 0.2, 0.2, 0], abs=1e-12)
    assert low == pytest.approx(x0[1] + (1 - np.array(x0[1])) * 0.5 / 4.5, abs=1e-12)
    assert feasible.tolist() == x0[2]


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(2, 12), st.booleans(), st.booleans())
def test_any_system_with_a_solution_is_met(seed, dim, thin, in_a_corner):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(rng.integers(1, dim + 2), dim))
    if thin:  # with empty and dependent rows
        matrix = matrix.round() * (rng.random(matrix.shape) < 0.5)
    low, widths = rng.normal(size=dim), 10 ** rng.uniform(-2, 2, dim) * (rng.random(dim) < 0.9)
    shares = rng.random(dim)
    targets = matrix @ (low + widths * (shares.round() if in_a_corner else shares))
    constraint = LinearConstraint(sparse.csr_array(matrix) if thin else matrix, targets, targets)
    bounds = np.column_stack([low, low + widths])
    points = Optimizer(bounds, method="pso", constraints=constraint, seed=seed).ask()
    assert ((low <= points) & (points <= low + widths)).all()
    assert np.abs(points @ matrix.T - targets).max() < 1e-7


def test_the_optimum_is_the_one_worked_out_by_hand():
    result = fastpso.minimize(bowl, BOX, constraints=SUM, seed=1, max_evals=2000)
    assert result.x == pytest.approx([0.425, 0.025, 0.325, 0.225, 0], abs=1e-6)


def test_a_front_of_weights_that_sum_to_one():
    assert front_shares(15, seed=0, names=["lambda"], levels=100)[0] > 97


def test_inequalities_beside_them_are_left_to_the_search():
    rows = LinearConstraint([np.ones(5), np.eye(5)[0]], [1, -np.inf], [1, 0.2])
    points = points_of(bowl, BOX, constraints=rows)
    assert points.sum(axis=1) == pytest.approx(1)
    assert points[:, 0].max() > 0.2


def test_thousands_of_sparse_rows_in_any_order():
    n = 3000
    chain = (sparse.eye(n, n + 1) - sparse.eye(n, n + 1, 1)).tocsr()
    matrix = sparse.vstack([np.ones((1, n + 1)), chain[np.random.default_rng(0).permutation(n)]])
    targets = np.append(0.25 * (n + 1), np.zeros(n))
    constraint = LinearConstraint(matrix, targets, targets)
    assert Optimizer([(0, 1)] * (n + 1), constraints=constraint).ask()[0] == pytest.approx(0.25)


def test_too_many_dense_rows_get_a_warning():
    constraint = LinearConstraint(np.random.default_rng(0).random((500, 600)), 1, 1)
    with pytest.warns(RuntimeWarning, match="500 linear equalities"):
        Optimizer([(0, 1)] * 600, constraints=constraint)


def test_reals_make_up_for_integers_steps_and_logarithms():
    bounds = [
        Integer(0, 3),
        Real(0.1, 1, log=True),
        Choice([0, 0.7]),
        Real(0, 1, step=0.25),
        (-9, 9),
    ]
    points = points_of(bowl, bounds, constraints=SUM)
    assert points.sum(axis=1) == pytest.approx(1, abs=1e-11)
    assert set(points[:, 0]) == {0, 1, 2, 3}


def test_a_row_of_integers_alone_is_left_to_the_search():
    rows = LinearConstraint([[1, 1, 0, 0, 0], [0, 0, 1, 1, 1]], [7, 1], [7, 1])
    options = {"constraints": rows, "integrality": [1, 1, 0, 0, 0], "seed": 1}
    assert points_of(bowl, [(0, 9)] * 5, **options)[:, 2:].sum(axis=1) == pytest.approx(1)
    assert fastpso.minimize(bowl, [(0, 9)] * 5, max_evals=3000, **options).x[:2].tolist() == [4, 3]


@pytest.mark.parametrize("limits", [(-np.inf, np.inf), (-1, np.inf), (-1e12, 1e12)])
def test_limits_may_be_far_or_infinite(limits):
    result = fastpso.minimize(bowl, [limits] * 5, x0=np.ones(5), constraints=SUM, seed=1)
    assert result.x == pytest.approx([0.48, 0.08, 0.38, 0.28, -0.22], abs=1e-5)


def test_where_the_box_has_no_solution_the_least_violation_is_found():
    result = fastpso.minimize(bowl, [(0, 0.1)] * 5, constraints=SUM, seed=1, max_evals=2000)
    assert not result.success
    assert result.constr_violation == pytest.approx(0.5 - 1e-4, abs=1e-6)


@pytest.mark.parametrize("kind", [Optimizer, fastpso.ParetoOptimizer])
def test_points_out_of_turn_and_after_a_save_meet_them(kind, tmp_path):
    def values(x):
        return bowl(x) if kind is Optimizer else np.column_stack([bowl(x), x[:, 0]])

    optimizer = kind(BOX, constraints=SUM, seed=1, cache=True, max_evals=5000)
    for count in (3, 130, 70, 200):
        points = optimizer.ask(count)
        assert points.sum(axis=1) == pytest.approx(1, abs=1e-11)
        optimizer.tell(values(points[::-2]), x=points[::-2])
    optimizer.save(tmp_path / "run")
    copies = kind.load(tmp_path / "run", constraints=SUM), pickle.loads(pickle.dumps(optimizer))
    points = optimizer.ask(99)
    assert all(np.array_equal(copy.ask(99), points) for copy in copies)


def test_a_cache_ends_a_run_whose_equalities_leave_one_point():
    fixed = LinearConstraint(np.eye(5), 0, 0)
    result = fastpso.minimize(bowl, BOX, constraints=fixed, cache=True, seed=1, max_evals=10**6)
    assert result.status in ("exhausted", "converged")
    assert result.fun == pytest.approx(bowl(np.zeros(5)))


# Functions

WEIGHTS = np.array([1.0, 2, 3, 4, 5])
LAST = np.zeros(1)


def is_met(constraint, fun=bowl, bounds=BOX, **options):
    points = points_of(fun, bounds, constraints=constraint, max_evals=20, method="pso", **options)
    return np.abs(points @ WEIGHTS - 4).max() < 1e-9


@pytest.mark.parametrize(
    "constraint",
    [
        {"type": "eq", "fun": lambda x: x @ WEIGHTS - 4},
        {"type": "eq", "fun": lambda x, b: b - sum((j + 1) * x[j] for j in range(5)), "args": (4,)},
        NonlinearConstraint(lambda x: np.dot(x, WEIGHTS), 4, 4),
        NonlinearConstraint(lambda x: [x @ x, x @ WEIGHTS, x[0]], [1, 4, 0], [1, 4, 0.5]),
    ],
)
def test_a_formula_is_found_to_be_linear(constraint):
    assert is_met(constraint)


def test_a_formula_may_be_vectorized_or_use_names():
    assert is_met({"type": "eq", "fun": lambda x: x @ WEIGHTS - 4}, vectorized=True)
    space = {"kind": Choice(["a", "b"]), "n": Integer(1, 2), "w": Real(0, 1, size=5)}
    total = {"type": "eq", "fun": lambda p: p["w"].sum() - p["n"]}
    points = Optimizer(space, constraints=total, seed=1).ask()
    assert [p["w"].sum() for p in points] == pytest.approx([p["n"] for p in points])


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.abs(x) @ WEIGHTS - 4,
        lambda x: x @ WEIGHTS - 4 + 1e-6 * x[0] * x[1],
        lambda x: x @ WEIGHTS - 4 + x[1] * (x[1] - 1) * (x[1] + 1),
        lambda x: x @ WEIGHTS - 4 + max(x[2] - 0.999, 0),
    ],
)
def test_a_nonlinear_formula_moves_no_point(fun):
    options = {"method": "pso", "seed": 1, "integrality": [1, 0, 0, 0, 0]}
    free = Optimizer([(-1, 1)] * 5, **options).ask()
    tied = Optimizer([(-1, 1)] * 5, constraints={"type": "eq", "fun": fun}, **options).ask()
    assert np.array_equal(free, tied)


def test_a_function_with_effects_is_called_only_at_the_points_of_the_run():
    count, calls = 0, [0]

    def counting(x):
        nonlocal count
        count += 1
        return x @ WEIGHTS - 4

    def listing(x):
        calls.append(1)
        return x @ WEIGHTS - 4

    for fun in (counting, listing, lambda x: counting(x)):
        assert not is_met({"type": "eq", "fun": fun})
    assert (count, sum(calls)) == (40, 20)


def test_a_function_that_reads_what_the_objective_wrote_is_no_formula():
    def writing(x):
        LAST[0] = x[0] ** 2
        return bowl(x)

    LAST[0] = 0
    assert not is_met({"type": "eq", "fun": lambda x: x @ WEIGHTS - 4 + LAST[0]}, writing)
