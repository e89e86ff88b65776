"""Each kernel on each instruction set: `pytest bench/test_kernels.py`."""

import numpy as np
import pytest

from bench.limits import Mover
from bench.timing import kernel
from fastpso import methods, minimize, problems
from fastpso._core import KERNELS


@pytest.fixture(params=KERNELS, autouse=True)
def each_kernel(request):
    with kernel(request.param):
        yield


@pytest.mark.parametrize("dim", [2, 30, 1000])
def test_move(benchmark, dim):
    benchmark.group = f"move 50 x {dim}"
    mover = Mover(50, dim)
    benchmark.pedantic(mover.move, setup=mover.tell, rounds=2000)
    assert (mover.run.waiting() != mover.run.read("swarm.p")).any()


@pytest.mark.parametrize("name", ["sphere", "rastrigin", "ackley", "griewank"])
def test_problem(benchmark, name):
    benchmark.group = f"{name} 500 x 30"
    problem = problems.get(name, 30)
    points = np.random.default_rng(0).uniform(*problem.bounds.T, (500, 30))
    assert (benchmark(problem, points) > 0).all()


@pytest.mark.parametrize("name", methods.names())
def test_run(benchmark, name):
    benchmark.group = "100,000 evaluations of the 30-D Rastrigin"
    problem = problems.get("rastrigin", 30, shift=1)
    result = benchmark.pedantic(
        minimize, (problem,), {"method": name, "max_evals": 100_000, "seed": 1}, rounds=5
    )
    assert result.nfev == 100_000
