"""Ask and tell in any order."""

import pickle
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso import Integer, Optimizer, ParetoOptimizer, minimize
from tests.support import bits, cases, sphere

BOX = [(-5, 5)] * 3


def shuffle_through(optimizer, fun, rng, renew=lambda optimizer: optimizer):
    """Ask for random numbers of points, and tell random ones of those outstanding."""
    out, seen = [], []
    while not optimizer.done:
        out += list(optimizer.ask(rng.randrange(30)))
        rng.shuffle(out)
        points = [out.pop() for _ in range(rng.randint(0, len(out)))]
        optimizer = renew(optimizer)
        optimizer.tell([fun(point) for point in points], x=points)
        seen += points
    return optimizer.result(), np.array(seen)


@settings(max_examples=settings.default.max_examples // 5)
@given(case=cases(), seed=st.integers(0, 99))
def test_any_order_keeps_the_guarantees_and_survives_saving(method_name, case, seed):
    case.options.pop("max_iter", None)
    case.options["max_evals"] = min(case.options.get("max_evals", 200), 200)
    result, seen = shuffle_through(case.optimizer(method_name), case.fun, random.Random(seed))
    assert result.nfev == len(seen) == case.options["max_evals"]
    assert ((case.bounds[:, 0] <= seen) & (seen <= case.bounds[:, 1])).all()
    np.testing.assert_equal(case.fun(result.x), result.fun)
    if "constraints" not in case.options and result.success:
        assert result.fun == np.nanmin(case.fun(seen))
    again, _ = shuffle_through(
        case.optimizer(method_name),
        case.fun,
        random.Random(seed),
        lambda optimizer: pickle.loads(pickle.dumps(optimizer)),
    )
    assert bits(again) == bits(result)


def test_the_search_works_in_any_order(method_name):
    optimizer = Optimizer(BOX, method=method_name, seed=0, max_evals=3000)
    result, seen = shuffle_through(optimizer, sphere, random.Random(0))
    assert np.median(sphere(seen[-500:])) < np.median(sphere(seen[:40]))
    assert result.fun < 0.2


def test_several_objectives_go_in_any_order_and_may_fail_at_first():
    def both(x):
        return (sphere(x), sphere(x - 1)) if x[0] > -3 else (np.nan, np.nan)

    optimizer = ParetoOptimizer(BOX, seed=0, max_evals=1500, record=True)
    result, seen = shuffle_through(optimizer, both, random.Random(0))
    assert np.sqrt(result.fun).sum(axis=1).mean() < 1.1 * 3**0.5  # the front has exactly that
    assert result.nfailed == (seen[:, 0] <= -3).sum() > 0
    np.testing.assert_array_equal(result.evaluations.x, seen)


def test_ask_gives_so_many_new_points_until_the_budget_ends(method_name):
    optimizer = Optimizer(BOX, method=method_name, seed=0, max_evals=250)
    parts = [optimizer.ask(n) for n in (1, 0, 7, 200, 50, 5)]
    assert [len(part) for part in parts] == [1, 0, 7, 200, 42, 0]
    assert len(np.unique(np.concatenate(parts), axis=0)) == 250


def test_a_finite_space_is_handed_out_once():
    optimizer = Optimizer([Integer(0, 4, size=2)], seed=0)
    optimizer.tell([1.0], x=[[2, 2]])
    points = np.concatenate([optimizer.ask(10) for _ in range(4)])
    assert len({(2, 2), *map(tuple, points)}) == 25 == len(points) + 1
    optimizer.tell(sphere(points), x=points)
    assert optimizer.result().status == "exhausted"


def test_a_whole_batch_told_with_its_points_is_the_usual_run():
    optimizer = Optimizer(BOX, seed=0, max_evals=400)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.tell(sphere(points), x=points)
    assert bits(optimizer.result()) == bits(minimize(sphere, BOX, seed=0, max_evals=400))


def test_the_two_forms_mix():
    optimizer = Optimizer(BOX, method="pso", seed=0, max_evals=100)
    first = optimizer.ask()
    optimizer.tell(sphere(first[5]), x=first[5])
    rest = optimizer.ask()
    np.testing.assert_array_equal(rest, np.delete(first, 5, axis=0))
    more = optimizer.ask(3)
    optimizer.tell(sphere(more))
    optimizer.tell(sphere(rest), x=rest.astype(np.float32))  # as from a file with fewer digits
    assert optimizer.result().nfev == 43


def test_earlier_results_cost_no_budget_and_give_a_head_start(method_name):
    earlier = np.random.default_rng(0).normal(0.25, 0.1, (200, 10))
    errors = []
    for warm in (False, True):
        optimizer = Optimizer([(-5, 5)] * 10, method=method_name, seed=0, max_evals=10)
        if warm:
            optimizer.tell(sphere(earlier), x=earlier)
            assert (optimizer.result().nfev, optimizer.result().fun) == (0, sphere(earlier).min())
        errors.append(np.median(sphere(optimizer.ask(10))))
    assert errors[1] < errors[0] / 2


@pytest.mark.parametrize("n", [None, 7])
def test_with_feasible_only_no_other_point_is_handed_out(n):
    options = {"constraints": lambda x: 1 - x[0], "feasible_only": True, "max_evals": 600}
    optimizer = Optimizer(BOX, seed=0, **options)
    while not optimizer.done:
        points = optimizer.ask(n)
        assert points[:, 0].min() >= 1
        optimizer.tell(sphere(points))
    assert optimizer.result().nfev == 600
    if n is None:
        assert bits(optimizer.result()) == bits(minimize(sphere, BOX, seed=0, **options))


def test_a_wrong_tell_changes_nothing():
    optimizer = Optimizer([Integer(0, 9), (0, 1)], seed=0)
    points = optimizer.ask(2)
    wrong = {"outside": [[0, 2], [0, 0]], "cannot be 0.5": [[0.5, 0], [0, 0]], "shape": points[:1]}
    for words, x in wrong.items():
        with pytest.raises(ValueError, match=words):
            optimizer.tell([1, 2], x=x)
    optimizer.tell([1, 2])
    assert (optimizer.result().nfev, optimizer.result().fun) == (2, 1)


def test_a_series_out_of_order_gets_a_warning():
    optimizer = Optimizer(BOX, method="pso", seed=0)
    optimizer.tell(pd.Series(sphere(optimizer.ask())))
    with pytest.warns(RuntimeWarning, match="by position") as caught:
        optimizer.tell(pd.Series(sphere(optimizer.ask()))[::-1])
    assert caught[0].filename == __file__
