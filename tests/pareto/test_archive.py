"""Archives that are large enough to have a tree, against the slow definitions."""

import pickle
import random

import numpy as np
import pytest

from fastpso import ParetoOptimizer, methods, minimize_pareto, problems
from fastpso.indicators import spacing
from fastpso.reference._archive import Archive
from tests.files.test_checkpoint import ODD_REALS, forge, split
from tests.pareto.support import METHODS, front_of
from tests.support import bits, finish


def told(values, method, archive_size):
    """A run whose one batch had these values."""
    kind = {"auto": methods.Auto, "csapso": methods.CSAPSO}[method]
    options = {"archive_size": archive_size, "seed": 1, "max_iter": 9}
    optimizer = ParetoOptimizer([(0, 1)], method=kind(swarm_size=len(values)), **options)
    optimizer.ask()
    optimizer.tell(values)
    return optimizer


def stream(kind, count, size=1000):
    """Values near a simplex, most of which are trade-offs."""
    rng = np.random.default_rng(count)
    values = rng.dirichlet(np.ones(count), size) * rng.uniform(1, 1.001, (size, 1))
    if kind == "sorted":
        values = values[values[:, 0].argsort()]
    elif kind == "ties":
        values[:, 2:] = (values[:, 2:] * 8).round()
        values = values.round(4)
    elif kind == "landslides":
        values[[size // 2, size - 100]] = [[0.2 / count], [0.1 / count]]
        values[size // 2 + 1 :] *= 0.45
    elif kind == "-inf":
        values[rng.integers(size, size=30), rng.integers(count, size=30)] = -np.inf
        values[np.isinf(values).any(axis=1)] += 2
    return values


STREAMS = ["plain", "sorted", "ties", "landslides"]


@pytest.mark.parametrize("count", [2, 3, 7])
@pytest.mark.parametrize("kind", [*STREAMS, "-inf"])
def test_an_archive_with_room_holds_the_exact_front(kind, count):
    values = stream(kind, count)
    front = front_of(values)
    for method in METHODS:
        np.testing.assert_array_equal(told(values, method, 2000).result().fun, front)


@pytest.mark.parametrize(("count", "size"), [(2, 400), (3, 400), (4, 9)])
@pytest.mark.parametrize("kind", STREAMS)
def test_the_crowding_distances_stay_those_of_the_definition(kind, count, size):
    values, slow = stream(kind, count), Archive(size, 1)
    values[:, 0] += np.random.default_rng(0).random(1000) * 1e-7  # no sums that differ by rounding
    for row in values:
        slow.offer(np.zeros(1), row)
    np.testing.assert_array_equal(told(values, "csapso", size).result().fun, front_of(slow.values))


def test_a_large_archive_spreads_a_lopsided_sample_evenly_and_keeps_its_ends():
    t = np.random.default_rng(0).random(100_000) ** 3
    front = told(np.c_[t, 1 - t], "auto", 1001).result().fun
    assert front[[0, -1], 0].tolist() == [t.min(), t.max()]
    assert spacing(front) < 0.15 * 2 / 1000


def test_a_large_archive_resumes_to_identical_results(method):
    problem = problems.get("dtlz2")
    options = {"method": method, "archive_size": 400, "seed": 2, "max_evals": 12_000}
    optimizer = ParetoOptimizer(problem.bounds, **options)
    for step in range(200):
        optimizer.tell(problem(optimizer.ask()))
        if step % 40 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    result = finish(optimizer, problem)
    assert len(result.x) >= 399
    assert bits(result) == bits(minimize_pareto(problem, **options))


def test_a_forged_tree_runs(tmp_path, method):
    path, rng, values = tmp_path / "run", random.Random(0), stream("landslides", 3)
    told(stream("plain", 3), method, 400).save(path)
    data = path.read_bytes()
    for _ in range(30):
        header, arrays = split(data)
        for name in rng.sample([name for name in arrays if name.startswith("tree.")], 2):
            array = arrays[name]
            if array.dtype.kind == "f":
                array[:: rng.randint(1, 5)] = rng.choice(ODD_REALS)
            else:
                array[:: rng.randint(1, 5)] = rng.choice([0, 1, array.max()])
        path.write_bytes(forge(data, header, arrays))
        optimizer = ParetoOptimizer.load(path)
        optimizer.ask()
        optimizer.tell(values)
        assert 0 < len(optimizer.result().fun) <= 400
