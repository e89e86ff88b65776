"""What always holds in a run with several objectives."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso import ParetoOptimizer, minimize_pareto, problems
from fastpso._core import KERNELS
from tests.pareto.support import covers, dominates, front_of, pareto_cases, two_bowls
from tests.support import bits, finish

fewer = settings(max_examples=settings.default.max_examples // 2)


def spied_run(case, method, **options):
    batches = []

    def spy(points):
        batches.append(points)
        return case.fun(points)

    return case.minimize(method, spy, vectorized=True, **options), np.concatenate(batches)


def candidates(case, seen):
    """The values of the least violating points without NaN or +inf, and that violation."""
    valid = seen[(case.fun(seen) < np.inf).all(axis=1)]
    least = case.violations(valid).min(initial=np.inf)
    return case.fun(valid[case.violations(valid) == least]), least


@settings(max_examples=2 * settings.default.max_examples)
@given(case=pareto_cases())
def test_the_result_is_a_front_of_valid_points_within_the_budget(method, case):
    result, seen = spied_run(case, method)
    whole = seen[:, case.options.get("integrality", [])]
    assert ((case.bounds[:, 0] <= seen) & (seen <= case.bounds[:, 1])).all()
    assert (whole == np.rint(whole)).all()
    assert result.nfev == len(seen) == case.options.get("max_evals", len(seen))
    assert result.nit == case.options.get("max_iter", result.nit)

    values, least = candidates(case, seen)
    count = len(result.x)
    assert min(1, len(values)) <= count <= case.options["archive_size"]
    assert (result.x[:, None] == seen).all(axis=2).any(axis=1).all()
    np.testing.assert_array_equal(result.fun, case.fun(result.x))
    assert (result.fun < np.inf).all()
    assert (covers(result.fun, result.fun) == np.eye(count)).all()
    assert (case.violations(result.x) == least).all()
    assert count == 0 or result.constr_violation == least
    assert result.success == (least == 0 and np.isfinite(result.fun).all())
    assert result.history.front_size[-1] == count
    for name in result.history.adapted:
        assert np.isfinite(result.history[name][result.history.nit > 0]).all(), name


@given(case=pareto_cases())
def test_an_archive_with_room_holds_the_exact_front_of_all_that_was_seen(method, case):
    result, seen = spied_run(case, method, archive_size=1000)
    np.testing.assert_array_equal(result.fun, front_of(candidates(case, seen)[0]))


@fewer
@given(case=pareto_cases())
def test_every_way_to_run_gives_the_same_bits(method, case):
    def vandal(x):
        values = case.fun(x)
        x[...] = np.nan
        return values

    expected = bits(case.minimize(method, vectorized=True))
    assert bits(case.minimize(method, vandal)) == expected
    with ThreadPoolExecutor(3) as pool:
        assert bits(case.minimize(method, vandal, vectorized=True, workers=pool)) == expected
    assert bits(finish(case.optimizer(method), case.fun)) == expected


@fewer
@given(case=pareto_cases())
def test_pickling_at_every_step_changes_nothing(method, case):
    optimizer = case.optimizer(method)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(case.fun(points))
        optimizer = pickle.loads(pickle.dumps(optimizer))
    assert bits(optimizer.result()) == bits(case.minimize(method, vectorized=True))


@pytest.mark.parametrize("name", ["sch2", "zdt3", "dtlz2"])
def test_kernels_workers_and_ask_and_tell_agree_on_a_built_in_problem(method, name, use_kernel):
    problem, options = problems.get(name), {"method": method, "seed": 1, "max_evals": 3001}
    expected = bits(minimize_pareto(problem, **options))
    assert bits(minimize_pareto(problem, workers=2, **options)) == expected
    assert bits(finish(ParetoOptimizer(problem.bounds, **options), problem)) == expected
    for kernel in KERNELS:
        use_kernel(kernel)
        assert bits(minimize_pareto(problem, **options)) == expected


@given(case=pareto_cases())
def test_both_kernels_give_the_same_bits(method, use_kernel, case):
    use_kernel("portable")
    expected = bits(case.minimize(method, vectorized=True))
    use_kernel(KERNELS[-1])
    assert bits(case.minimize(method, vectorized=True)) == expected


@fewer
@given(calls=st.integers(0, 200), kind=st.sampled_from([KeyboardInterrupt, StopIteration, OSError]))
def test_an_exception_comes_out_unchanged_with_the_front_so_far(method, calls, kind):
    error, values = kind("from the objective"), []

    def fun(x):
        if len(values) == calls:
            raise error
        values.append(two_bowls(x))
        return values[-1]

    with pytest.raises(kind) as caught:
        minimize_pareto(fun, [(-5, 5)] * 3, method=method, seed=calls)
    partial = caught.value.partial_result
    assert caught.value is error
    assert (partial.nfev, partial.status, partial.success) == (calls, "interrupted", calls > 0)
    assert partial.fun.tolist() == front_of(np.reshape(values, (-1, 2))).tolist()


@pytest.mark.parametrize("count", [20, 130], ids=["within the swarm", "beyond it"])
def test_no_start_point_dominates_a_point_of_the_result(method, count):
    on_the_front = np.linspace(0, 1, count)[:, None] * np.ones(4)
    options = {"method": method, "x0": on_the_front, "archive_size": 6, "vectorized": True}
    for seed in range(5):
        result = minimize_pareto(two_bowls, [(-2, 2)] * 4, seed=seed, max_iter=30, **options)
        assert not dominates(two_bowls(on_the_front), result.fun).any()
