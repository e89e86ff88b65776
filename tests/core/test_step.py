"""The standard move: alike in every width, and clear of subnormal numbers."""

import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso import methods, minimize, problems
from fastpso._core import KERNELS
from tests.problems.support import on_both_kernels
from tests.replay import assert_same_run, engine_batches
from tests.support import bits


@settings(max_examples=100)
@given(
    size=st.integers(1, 140),
    dim=st.sampled_from([1, 2, 3, 4, 9, 32, 70, 600]),
    even_box=st.booleans(),
    topology=st.sampled_from(["global", "ring"]),
    boundary=st.sampled_from(["reflect", "damp", "slide"]),
)
def test_every_kernel_makes_the_same_moves(use_kernel, size, dim, even_box, topology, boundary):
    problem = problems.get("sphere", dim, shift=1)
    bounds = problem.bounds if even_box else np.linspace((-3, 1), (2, 90), dim)
    method = methods.PSO(size, topology=topology, boundary=boundary)
    results = []
    for kernel in KERNELS:
        use_kernel(kernel)
        results.append(bits(minimize(problem, bounds, method=method, max_iter=6, seed=size)))
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize(("size", "dim"), [(131, 3), (5, 700)])
def test_a_swarm_of_several_groups_moves_as_in_numpy(size, dim):
    bounds = np.linspace((-3, 1), (2, 9), dim)
    assert_same_run(methods.PSO(size), fun=lambda x: (x * x).sum(1), bounds=bounds, max_iter=5)


def is_subnormal(numbers):
    return (numbers != 0) & (np.abs(numbers) < sys.float_info.min)


@pytest.mark.parametrize("name", ["schwefel_2_21", "schwefel_2_22", "griewank", "rastrigin"])
def test_a_swarm_reaches_the_origin_without_subnormal_points_or_values(name):
    problem = problems.get(name, 2)
    bounds = [(-1, 1)] * 2
    batches, result = engine_batches(methods.PSO(20, 0.6), problem, bounds, max_iter=6000)
    points = np.vstack(batches)
    assert result.fun == 0
    assert not is_subnormal(points).any()
    assert not is_subnormal(problem(points)).any()


def test_a_wall_just_above_zero_holds():
    batches, result = engine_batches(
        methods.PSO(10, boundary="damp"), lambda x: x[:, 0], [(1e-300, 1)], max_iter=100
    )
    assert np.vstack(batches).min() == result.fun == 1e-300


def test_rastrigin_is_infinite_at_infinity_on_every_kernel():
    x = np.tile([[np.inf, 1], [0.3, -np.inf], [np.nan, 1], [1e200, 0]], (4, 1))
    values = on_both_kernels(problems.get("rastrigin", 2), x)
    np.testing.assert_array_equal(values[:4], [np.inf, np.inf, np.nan, np.inf])
