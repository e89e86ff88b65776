"""Several objectives with points in any order, a cache and named variables."""

import itertools

import numpy as np
import pytest

import fastpso
from fastpso import Choice, Integer, ParetoOptimizer, Real, indicators, problems

pytestmark = pytest.mark.parametrize("method", ["auto", "csapso"])


def front_of(values):
    values = np.unique(values, axis=0)
    return values[(values[:, None] >= values).all(axis=2).sum(axis=1) == 1]


def crowd(optimizer, fun, workers):
    """Keep so many points out, and let a random one come back. Return all the values."""
    rng, out, told = np.random.default_rng(0), [], []
    while out := out + list(optimizer.ask(workers - len(out))):
        point = out.pop(rng.integers(len(out)))
        told.append(fun(point))
        optimizer.tell(told[-1], x=point)
    return np.array(told)


def test_points_in_any_order_give_the_front_of_them_all_and_find_the_true_one(method):
    problem = problems.get("zdt1", 5)
    options = {"method": method, "max_evals": 2000, "seed": 1, "archive_size": 2000}
    optimizer = ParetoOptimizer(problem.bounds, **options)
    told = crowd(optimizer, problem, 70)
    result = optimizer.result()
    assert (result.nfev, result.fun.tolist()) == (2000, front_of(told).tolist())
    assert np.array_equal(problem(result.x), result.fun)
    assert indicators.igd(result.fun, problem.pareto_front(200)) < 0.03


def test_a_start_point_that_arrives_late_still_stands_guard(method):
    optimizer = ParetoOptimizer([(0, 9)] * 2, method=method, x0=[4, 4], archive_size=2, seed=1)
    start = optimizer.ask(1)
    for point in ([0, 8], [8, 0], *start, [3, 9], [0, 7]):  # the two ends crowd it out
        optimizer.tell(point, x=point)
    optimizer.tell([[5, 5]], x=[[5, 5]])
    assert optimizer.result().fun.tolist() == [[0, 7], [8, 0]]
    assert optimizer._run.read("starts.values")[0, :2].tolist() == [4, 4]


def on_the_grid(x):
    return (x[0] - 1) ** 2 + (x[1] - 3) ** 2 + x[2], (x[0] - 4) ** 2 + x[1] + (x[2] - 2) ** 2


GRID_FRONT = front_of([on_the_grid(x) for x in itertools.product(range(5), repeat=3)])


@pytest.mark.parametrize(
    "options", [{"bounds": [Integer(0, 4)] * 3}, {"bounds": [(0, 4)] * 3, "integrality": True}]
)
def test_a_grid_is_evaluated_at_most_once(method, options):
    calls = []
    result = fastpso.minimize_pareto(
        lambda x: calls.append(tuple(x)) or on_the_grid(x),
        method=method,
        seed=1,
        cache=True,
        **options,
    )
    assert (len(calls), len(set(calls)), result.status) == (125, 125, "exhausted")
    assert result.fun.tolist() == GRID_FRONT.tolist()


def test_a_grid_out_of_turn(method):
    optimizer = ParetoOptimizer([Integer(0, 4)] * 3, method=method, seed=1)
    assert len(crowd(optimizer, on_the_grid, 7)) == 125
    assert optimizer.done
    assert optimizer.result().fun.tolist() == GRID_FRONT.tolist()


def test_named_variables(method):
    def fun(p):
        waste = (p["kind"] != "steel") + abs(p["ribs"] - 3)
        return np.log10(p["size"]) + waste, waste - np.log10(p["size"])

    kinds = Choice(["wood", "steel", None])
    space = {"size": Real(1e-3, 1e3, log=True), "kind": kinds, "ribs": Integer(0, 9)}
    result = fastpso.minimize_pareto(fun, space, method=method, seed=1, max_evals=3000)
    assert [fun(p) for p in result.x] == list(map(tuple, result.fun))
    assert np.mean([(p["kind"], p["ribs"]) == ("steel", 3) for p in result.x]) > 0.95
    assert np.ptp(result.fun[:, 0]) > 5.9
