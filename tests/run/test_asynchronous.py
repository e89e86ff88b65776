"""Runs in which a free worker gets a new point at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fastpso import Integer, minimize, minimize_pareto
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


def test_a_target_and_a_callback_end_it():
    with ThreadPoolExecutor(3) as pool:
        options = {"workers": pool, "asynchronous": True}
        assert minimize(sphere, BOX, **options, target=1e-3).status == "target"
        assert minimize(sphere, BOX, **options, callback=lambda r: r.nit > 2).status == "callback"


def test_a_failure_may_come_back_after_the_number_of_objectives_is_known():
    known = threading.Event()

    def both(x):
        if x[0] == 5:
            known.wait(60)
            raise OSError
        return sphere(x), sphere(x - 1)

    options = {"x0": [5, 4, 3], "max_evals": 200, "asynchronous": True, "on_error": "skip"}
    with ThreadPoolExecutor(2) as pool:
        result = minimize_pareto(both, BOX, **options, workers=pool, callback=lambda _: known.set())
    assert result.nfev == 200
    assert "OSError" in result.message
