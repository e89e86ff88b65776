"""Runs in which a free worker gets a new point at once."""

import heapq
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fastpso import Integer, Optimizer, minimize, minimize_pareto, problems
from tests.support import sphere

BOX = [(-5, 5)] * 3


def test_one_hung_point_holds_up_no_other_worker(method_name):
    release, seen = threading.Event(), []

    def fun(x):
        if x[0] == 5 and x[1] == 4:
            assert release.wait(60)
        seen.append(sphere(x))
        if len(seen) == 499:
            release.set()
        return sphere(x)

    options = {"method": method_name, "x0": [5, 4, 3], "max_evals": 500, "seed": 0}
    with ThreadPoolExecutor(4) as pool:
        result = minimize(fun, BOX, **options, workers=pool, asynchronous=True)
    assert (result.nfev, len(seen), result.fun) == (500, 500, min(seen))
    assert seen[-1] == sphere(np.array([5, 4, 3]))


def test_it_works_with_the_other_features():
    def both(p):
        assert p["k"].sum() <= 6
        return 1 / int(p["k"][0]), p["k"] @ p["k"]

    limit = {"constraints": lambda p: p["k"].sum() - 6, "feasible_only": True}
    options = {"workers": 2, "asynchronous": True, "on_error": "skip", "record": True}
    result = minimize_pareto(both, {"k": Integer(0, 5, size=2)}, **limit, **options)
    assert (result.status, result.nfev, result.nfailed) == ("exhausted", 26, 6)
    assert [point["k"].tolist() for point in result.x] == [[k, 0] for k in range(5, 0, -1)]


def time_to_reach(problem, target, seed, asynchronous, workers=16, **options):
    """On a simulated clock, with log-normal times."""
    optimizer = Optimizer(problem.bounds, seed=seed, target=target, max_evals=20_000, **options)
    rng, now, running = np.random.default_rng(seed), 0.0, []
    while not optimizer.done:
        if asynchronous:
            for x in optimizer.ask(workers - len(running)):
                heapq.heappush(running, (now + rng.lognormal(), x.tolist()))
            now, x = heapq.heappop(running)
            optimizer.tell(problem(x), x=x)
        else:
            points, free = optimizer.ask(), [now] * workers
            for _ in points:
                heapq.heapreplace(free, free[0] + rng.lognormal())
            now = max(free)
            optimizer.tell(problem(points))
    return now if optimizer.result().status == "target" else np.inf


@pytest.mark.parametrize(("name", "target"), [("schwefel_1_2", 1e-6), ("ackley", 0.1)])
def test_auto_learns_from_points_that_come_late(name, target):
    problem = problems.get(name, 8, shift=3, rotate=3)
    by_batches, at_once = (
        np.median([time_to_reach(problem, target, seed, flag) for seed in range(5)])
        for flag in (False, True)
    )
    assert at_once < by_batches / 2 < np.inf


@pytest.mark.parametrize(("dim", "on_walls"), [(6, 3), (41, 2)], ids=["with the model", "without"])
def test_late_points_lead_to_an_optimum_on_a_wall(dim, on_walls):
    centre = np.r_[np.linspace(5, 7, on_walls), np.linspace(-4, 4, dim - on_walls)]
    problem = problems.Problem(lambda x: ((x - centre) ** 2).sum(), [(-5, 5)] * dim)
    assert time_to_reach(problem, problem(centre.clip(-5, 5)) + 1e-7, 0, True) < np.inf


def test_the_model_does_not_lead_a_large_cloud_astray():
    problem = problems.get("rosenbrock", 8, shift=3, rotate=3)
    assert min(time_to_reach(problem, 1e-3, seed, True, workers=64) for seed in range(2)) < 200


def test_the_diagonal_form_learns_from_late_points_too():
    assert time_to_reach(problems.get("sphere", 101, shift=3), 1e3, 0, True) < 1000


def test_a_late_point_does_not_pull_a_restart_back():
    optimizer = Optimizer(BOX, seed=0, max_evals=20_000)
    optimizer.tell(sphere(optimizer.ask(8)))
    late = optimizer.ask(4)
    while not optimizer._run.starts_afresh:
        optimizer.tell(sphere(optimizer.ask(1)))
    optimizer = pickle.loads(pickle.dumps(optimizer))
    optimizer.tell([-1, 0, 1, 2], x=late)
    assert optimizer.result().fun == -1
    assert not len(optimizer._run.desk.state()["arrived"])


def test_a_target_and_a_callback_end_it():
    with ThreadPoolExecutor(3) as pool:
        options = {"workers": pool, "asynchronous": True}
        assert minimize(sphere, BOX, **options, target=1e-3).status == "target"
        assert minimize(sphere, BOX, **options, callback=lambda r: r.nit > 2).status == "callback"


def test_a_failure_may_come_back_after_the_number_of_objectives_is_known():
    known = threading.Event()

    def both(x):
        if x.tolist() == [5, 4, 3]:
            assert known.wait(60)
            raise OSError
        return sphere(x), sphere(x - 1)

    options = {"x0": [5, 4, 3], "max_evals": 200, "asynchronous": True, "on_error": "skip"}
    with ThreadPoolExecutor(2) as pool:
        result = minimize_pareto(both, BOX, **options, workers=pool, callback=lambda _: known.set())
    assert result.nfev == 200
    assert "OSError" in result.message
