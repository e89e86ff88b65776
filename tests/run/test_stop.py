"""Stop rules, callbacks and progress."""

import itertools
import sys

import numpy as np
import pytest

from fastpso import methods, minimize, problems
from tests.support import bits, sphere

BOX = [(-5, 5)] * 10
OPTIONS = {"method": "pso", "seed": 0, "vectorized": True}


def test_the_first_rule_met_ends_the_run():
    def run(**rules):
        result = minimize(sphere, BOX, **OPTIONS, **rules)
        return result.status, result.nfev, result.nit

    assert run(max_evals=1e3, max_iter=5) == ("max_iter", 240, 5)
    assert run(max_evals=130, max_iter=5) == ("max_evals", 130, 2)
    assert run(max_evals=7) == ("max_evals", 7, 0)
    assert run(max_iter=0) == ("max_iter", 40, 0)


def test_the_target_stops_the_batch_that_reaches_it():
    result = minimize(sphere, BOX, **OPTIONS, target=1e-3, max_iter=1000)
    assert result.status == "target"
    assert result.fun <= 1e-3 < result.history.fun[-2]


@pytest.mark.parametrize("more", [{}, {"constraints": lambda x: -1.0}, {"workers": 2}])
def test_max_time_ends_a_run_that_nothing_else_would(more):
    result = minimize(problems.get("rastrigin", 5), max_time=0.05, **more)
    assert result.status == "max_time"
    assert result.elapsed >= 0.05


def test_tol_waits_for_a_whole_window_without_progress():
    result = minimize(sphere, BOX, **OPTIONS, tol=1e-10, max_iter=1000)
    best, window = result.history.fun, 50 + 2 * len(BOX)
    assert result.status == "tol"
    assert result.fun < 1e-9
    assert best[-1 - window] - best[-1] <= 1e-10
    assert (np.diff(best)[:-window] == 0).any(), "it went on through single stalls"


def test_without_a_budget_a_run_converges_or_spends_the_default():
    assert minimize(sphere, BOX, **OPTIONS).status == "converged"
    falling = itertools.count(0.0, -1.0)
    endless = minimize(lambda x: next(falling), [(0, 1)] * 2, method=methods.PSO(inertia=1), seed=0)
    assert (endless.status, endless.nfev) == ("max_evals", 20_000)


def test_with_a_budget_only_the_given_rules_apply():
    result = minimize(problems.get("step", 1), method="pso", seed=0, max_iter=1000)
    assert (result.status, result.nfev) == ("max_iter", 40_040)


def test_minus_infinity_ends_the_run():
    result = minimize(lambda x: -np.inf if x[0] > 0 else 1.0, BOX, seed=0)
    assert (result.status, result.fun, result.success) == ("unbounded", -np.inf, False)


@pytest.mark.parametrize("boundary", ["reflect", "damp", "slide"])
@pytest.mark.parametrize("inertia", [2.0, 1e308])
def test_an_exploding_swarm_stays_in_the_box(boundary, inertia):
    def fun(points):
        assert (np.abs(points) <= 5).all()
        return sphere(points)

    method = methods.PSO(8, inertia, c1=inertia, vmax=1e308, boundary=boundary)
    assert minimize(fun, BOX, **{**OPTIONS, "method": method}, max_iter=2000).nit == 2000


def test_the_callback_sees_every_iteration_and_changes_nothing(method_name):
    seen = []
    options = {**OPTIONS, "method": method_name, "max_iter": 6}

    def callback(result):
        seen.append((result.nit, result.fun == sphere(result.x)))
        result.x[:] = np.nan

    result = minimize(sphere, BOX, **options, callback=callback)
    assert seen == [(nit, True) for nit in range(1, 7)]
    assert bits(result) == bits(minimize(sphere, BOX, **options))


@pytest.mark.parametrize("workers", [1, map])
@pytest.mark.parametrize("stop", [lambda: True, lambda: next(iter(()))])
def test_the_callback_can_end_the_run(stop, workers):
    result = minimize(
        sphere, BOX, **OPTIONS, workers=workers, callback=lambda r: r.nit == 3 and stop()
    )
    assert (result.status, result.nit, result.success) == ("callback", 3, True)


def test_the_progress_bar_ends_full_with_the_best_value(capsys):
    result = minimize(sphere, BOX, **OPTIONS, max_iter=20, progress=True)
    last = capsys.readouterr().err.split("\r")[-1]
    assert "100%" in last
    assert f"best={result.fun:.6g}" in last


def test_a_missing_library_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match=r"tqdm.*\[progress\]"):
        minimize(sphere, BOX, progress=True)
