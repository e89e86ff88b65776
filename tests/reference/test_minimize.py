"""The twins' own loop: objectives, stop rules and results."""

import numpy as np
import pytest

import fastpso
from fastpso import methods, problems, reference
from fastpso.reference._minimize import has_twin
from tests.support import bits, sphere

BOX = [(-5, 5)] * 3
TWINNED = [name for name in methods.names() if has_twin(methods.get(name))]


@pytest.mark.parametrize("name", TWINNED)
@pytest.mark.parametrize("budget", [1, 333])
def test_the_result_is_the_best_point_within_the_budget(name, budget):
    seen = []

    def fun(x):
        seen.append(x.copy())
        return np.nan if x[0] < -4.9 else sphere(x)

    result = reference.minimize(fun, BOX, method=name, seed=1, max_evals=budget)
    assert (result.nfev, len(seen), result.status) == (budget, budget, "max_evals")
    assert np.abs(seen).max() <= 5
    assert result.fun == sphere(result.x) == min(sphere(x) for x in seen if x[0] >= -4.9)
    assert (result.history.nfev[-1], result.history.fun[-1]) == (budget, result.fun)


@pytest.mark.parametrize(
    "rules",
    [{"max_iter": 0}, {"max_iter": 1500}, {"max_evals": 130}, {"tol": 0.1}, {"target": 1}],
    ids=str,
)
def test_stop_rules_and_history_are_those_of_the_engine(rules):
    options = {"method": methods.PSO(swarm_size=4), "vectorized": True, **rules}
    twin, ours = (
        minimize(lambda x: 0 * x[:, 0], BOX, **options)
        for minimize in (reference.minimize, fastpso.minimize)
    )
    assert (twin.status, twin.nfev, twin.nit) == (ours.status, ours.nfev, ours.nit)
    assert twin.history == ours.history


def test_a_time_budget_ends_the_run():
    assert reference.minimize(sphere, BOX, max_time=1e-9).status == "max_time"


def test_a_classic_problem_is_replaced_by_its_twin(monkeypatch):
    problem = problems.get("rosenbrock", dim=4, shift=1, rotate=2)
    monkeypatch.setattr(fastpso._run.task.Task, "values", None)
    result = reference.minimize(problem, seed=0, max_iter=5)
    assert result.fun == pytest.approx(problem(result.x), rel=1e-12)


def test_any_other_problem_is_called_as_it_is():
    problem = problems.get("pendulum")
    result = reference.minimize(problem, seed=0, max_evals=50)
    assert result.fun == problem(result.x)


def test_scalar_and_vectorized_objectives_give_the_same_bits():
    def fun(x, lift):
        return sphere(x) + lift

    options = {"args": (3,), "seed": 5, "max_iter": 5}
    scalar = reference.minimize(fun, BOX, **options)
    assert bits(scalar) == bits(reference.minimize(fun, BOX, vectorized=True, **options))
    assert scalar.fun == sphere(scalar.x) + 3


@pytest.mark.parametrize("count", [1, 40, 60])
def test_the_result_is_no_worse_than_the_start_points(count):
    x0 = np.linspace([5, 5, 5], [0.25] * 3, count + 1)[1:]
    assert reference.minimize(sphere, BOX, x0=x0, max_iter=0).fun == 0


def test_a_method_without_a_twin_is_refused_with_those_that_have_one():
    with pytest.raises(ValueError, match=r"NumPy version \(a-mspso, .*tpme\); got 'clpso'"):
        reference.minimize(sphere, BOX, method="clpso")
