"""What always holds, for every registered method."""

import dataclasses
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastpso
from fastpso import methods, minimize, problems
from fastpso._core import KERNELS
from tests.support import bits, cases, finish, sphere

fewer = settings(max_examples=settings.default.max_examples // 3)


def rank(case, x):
    """The slow definition of the order of points."""
    value = float(case.fun(x))
    violation = max(0, case.constraint(x)) if "constraints" in case.options else 0
    return (violation, value) if value < np.inf else (np.inf, np.inf)


@given(case=cases())
def test_the_result_is_the_best_of_valid_points_within_the_budget(method_name, case):
    batches = []

    def spy(points):
        batches.append(points)
        return case.fun(points)

    result = case.minimize(method_name, spy, vectorized=True)
    seen = np.concatenate(batches)
    whole = seen[:, case.options.get("integrality", [])]
    assert ((case.bounds[:, 0] <= seen) & (seen <= case.bounds[:, 1])).all()
    assert (whole == np.rint(whole)).all()
    assert result.nfev == len(seen) == case.options.get("max_evals", len(seen))
    assert result.nit == case.options.get("max_iter", result.nit)
    np.testing.assert_equal(case.fun(result.x), result.fun)
    best = rank(case, result.x)
    assert best == min(rank(case, x) for x in [*seen, *case.options.get("x0", [])])
    assert result.success == (best[0] == 0)
    assert (result.history.nfev[-1], result.history.fun[-1]) == (result.nfev, best[1])
    for name in result.history.adapted:
        assert np.isfinite(result.history[name][result.history.nit > 0]).all(), name


@fewer
@given(case=cases())
def test_every_way_to_run_gives_the_same_bits(method_name, case):
    def vandal(x):
        value = case.fun(x)
        x[...] = np.nan
        return value

    expected = bits(case.minimize(method_name, vectorized=True))
    assert bits(case.minimize(method_name, vandal)) == expected
    assert bits(case.minimize(method_name, vandal, vectorized=True, workers=map)) == expected
    with ThreadPoolExecutor(3) as pool:
        assert bits(case.minimize(method_name, vectorized=True, workers=pool)) == expected
    assert bits(finish(case.optimizer(method_name), case.fun)) == expected


@fewer
@given(case=cases())
def test_pickling_at_every_step_changes_nothing(method_name, case):
    optimizer = case.optimizer(method_name)
    for step in range(8):
        if not optimizer.done:
            points = optimizer.ask()
            if step % 2:
                optimizer = pickle.loads(pickle.dumps(optimizer))
            optimizer.tell(case.fun(points))
        optimizer = pickle.loads(pickle.dumps(optimizer))
    assert bits(finish(optimizer, case.fun)) == bits(case.minimize(method_name, vectorized=True))


@pytest.mark.parametrize(
    ("dim", "evals"), [(1, 1000), (2, 10_000), (7, 2000), (30, 500), (101, 200)]
)
def test_both_kernels_give_the_same_bits(method_name, dim, evals, use_kernel):
    problem = problems.get("rastrigin", dim=dim, shift=1)
    results = []
    for kernel in KERNELS:
        use_kernel(kernel)
        assert fastpso.build_info()["kernel"] == kernel
        results.append(bits(minimize(problem, method=method_name, seed=dim, max_evals=evals)))
    assert all(result == results[0] for result in results)


@fewer
@given(calls=st.integers(1, 300), kind=st.sampled_from([KeyboardInterrupt, StopIteration, OSError]))
def test_an_exception_comes_out_unchanged_with_the_best_point(method_name, calls, kind):
    error, values = kind("from the objective"), []

    def fun(x):
        if len(values) == calls:
            raise error
        values.append(sphere(x))
        return values[-1]

    with pytest.raises(kind) as caught:
        minimize(fun, [(-5, 5)] * 3, method=method_name, seed=calls, max_evals=1000)
    partial = caught.value.partial_result
    assert caught.value is error
    assert (partial.nfev, partial.fun, partial.status) == (calls, min(values), "interrupted")
    assert sphere(partial.x) == partial.fun


def test_a_region_of_nan_does_not_stop_the_search(method_name):
    def fun(points):
        return np.where(points[:, 0] < 0, np.nan, (points**2).sum(axis=1))

    # With its 20 populations, hpso-ga makes 9 moves in this budget: too few even without NaN.
    method = methods.HPSOGA(particles=(2, 2)) if method_name == "hpso-ga" else method_name
    options = {"method": method, "vectorized": True, "seed": 0, "max_evals": 20_000}
    assert minimize(fun, [(-5, 5)] * 3, **options).fun < 1e-3


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_tiny_swarm_runs_or_says_what_it_needs(method_name, size):
    try:
        method = methods.get(method_name, swarm_size=size)
    except ValueError as error:
        complaint = str(error)
    else:
        assert minimize(sphere, [(-1, 1)], method=method, max_evals=200, seed=0).nfev == 200
        return
    assert "swarm_size" in complaint
    assert f"got {size}" in complaint


def test_every_parameter_refuses_nonsense_by_name(method_name):
    for field in dataclasses.fields(methods.get(method_name)):
        for nonsense in ("nonsense", float("nan"), object()):
            with pytest.raises((TypeError, ValueError), match=field.name):
                methods.get(method_name, **{field.name: nonsense})


def test_sizes_past_the_limits_are_refused(method_name):
    with pytest.raises(ValueError, match="swarm_size"):
        methods.get(method_name, swarm_size=10**12)
    method = methods.get(method_name, swarm_size=1_000_000)
    with pytest.raises(ValueError, match=r"swarm_size is too large.*16 GiB"):
        fastpso.Optimizer(np.tile([0.0, 1.0], (100_000, 1)), method=method)


def test_no_global_random_state_is_read_or_changed(method_name):
    np.random.seed(0)  # noqa: NPY002
    first = minimize(sphere, [(-5, 5)] * 2, method=method_name, max_evals=200)
    assert np.random.random() == np.random.RandomState(0).random()  # noqa: NPY002
    np.random.seed(0)  # noqa: NPY002
    assert minimize(sphere, [(-5, 5)] * 2, method=method_name, max_evals=200).seed != first.seed
    again = minimize(sphere, [(-5, 5)] * 2, method=method_name, max_evals=200, seed=first.seed)
    assert bits(again) == bits(first)
