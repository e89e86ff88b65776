"""Failures as data: skipped errors, time-outs, guards, and the record."""

import csv
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

from fastpso import Choice, minimize, minimize_pareto, run_batch
from fastpso.problems import Problem
from tests.support import bits, sphere

BOX = [(-5, 5)] * 2
OPTIONS = {"seed": 1, "max_evals": 200}


def fragile(x):
    if (x[..., 0] < -1).any():
        raise OverflowError("the mesh has folded")
    return sphere(x)


def as_nan(x):
    return np.nan if x[0] < -1 else sphere(x)


def test_a_skipped_error_is_a_nan_with_a_reason(method_name):
    options = {**OPTIONS, "method": method_name, "x0": [-3, 0]}
    expected = minimize(as_nan, BOX, **options)
    with ThreadPoolExecutor(3) as pool:
        for way in ({}, {"vectorized": True}, {"workers": pool}):
            result = minimize(fragile, BOX, **options, **way, on_error="skip", record=True)
            failed = result.evaluations.x[:, 0] < -1
            assert bits(result) == bits(expected)
            assert result.nfailed == expected.nfailed == failed.sum()
            assert result.evaluations.error == [
                "OverflowError: the mesh has folded" if one else None for one in failed
            ]
    assert f"{failed.sum()} of 200 evaluations failed" in result.message
    assert "mesh has folded" in result.message


@pytest.mark.parametrize("asynchronous", [False, True])
def test_if_the_first_twenty_raise_the_first_error_comes_out(asynchronous):
    def fails(count):
        errors = iter(map(KeyError, range(count)))

        def fun(x):
            if error := next(errors, None):
                raise error
            return 0.0

        return fun

    options = {**OPTIONS, "on_error": "skip", "asynchronous": asynchronous}
    assert minimize(fails(19), BOX, **options).nfailed == 19
    with pytest.raises(KeyError, match=r"^0$") as caught:
        minimize(fails(20), BOX, **options)
    assert caught.value.partial_result.nfailed == 20


def test_ctrl_c_is_never_skipped():
    def fun(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(fun, BOX, on_error="skip")
    assert caught.value.partial_result.nfev == 0


def test_several_objectives_may_fail_before_their_number_is_known(tmp_path):
    def both(x):
        return fragile(x), sphere(x - 1)

    options = {**OPTIONS, "x0": [[-3, 0]] * 3, "record": True}
    expected = minimize_pareto(lambda x: (as_nan(x),) * 2 if x[0] < -1 else both(x), BOX, **options)
    result = minimize_pareto(both, BOX, **options, on_error="skip", checkpoint=tmp_path / "run")
    np.testing.assert_array_equal(result.fun, expected.fun)
    np.testing.assert_array_equal(result.evaluations.fun, expected.evaluations.fun)


def test_a_dead_worker_is_a_failed_evaluation():
    def fun(x):
        return os._exit(3) if x[0] == -3 else sphere(x)

    options = {**OPTIONS, "x0": [-3, 0], "method": "pso"}
    result = minimize(fun, BOX, **options, on_error="skip", workers=2, record=True)
    assert bits(result) == bits(
        minimize(lambda x: np.nan if x[0] == -3 else sphere(x), BOX, **options)
    )
    assert "exit status 3" in result.evaluations.error[0]


def is_gone(pid):
    try:
        process = psutil.Process(pid)
        for _ in range(200):
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.01)
    except psutil.NoSuchProcess:
        return True
    return False


def test_a_hung_or_failed_evaluation_ends_with_all_that_it_started(tmp_path):
    def fun(x):
        if x[0] not in (4, 5):
            pids = [int(file.name) for file in tmp_path.iterdir()]
            return sphere(x) if all(map(is_gone, pids)) else np.nan
        for own_session in (False, True):
            command = [sys.executable, "-S", "-c", "import time; time.sleep(100)"]
            child = subprocess.Popen(command, start_new_session=own_session)
            (tmp_path / str(child.pid)).touch()
        if x[0] == 4:
            raise OSError
        return child.wait()

    options = {"x0": [[5, 0], [4, 0]], "max_evals": 4, "record": True, "on_error": "skip"}
    result = minimize(fun, BOX, **options, method="pso", eval_timeout=2)
    assert len(list(tmp_path.iterdir())) == 4
    assert (result.nfailed, result.evaluations.seconds[0]) == (2, 2)
    assert "2 of 4 evaluations failed, 1 of them by time-out" in result.message


def test_the_progress_bar_counts_failures(capsys):
    result = minimize(fragile, BOX, **OPTIONS, x0=[-3, 0], on_error="skip", progress=True)
    assert f"failed={result.nfailed}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"eval_timeout": 1, "workers": map}, "count"),
        ({"eval_timeout": 0}, "above 0"),
        ({"asynchronous": True, "workers": map}, "Executor"),
        ({"on_error": "ignore"}, "raise, skip"),
        ({"callback": lambda: None}, r"callback\(result\)"),
        ({"callback": lambda x, convergence: None}, r"callback\(result\)"),
    ],
)
def test_what_cannot_work_is_refused_at_once(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(pytest.fail, BOX, **options)


def root(x):
    assert (x[..., 0] >= 1).all()
    return np.sqrt(x[..., 0] - 1) + x[..., 1] ** 2


def test_with_feasible_only_the_function_sees_no_other_point(method_name):
    options = {"method": method_name, "seed": 1, "max_evals": 500, "record": True}
    first = {"constraints": lambda x: 1 - x[..., 0], "feasible_only": True}
    expected = minimize(root, BOX, **options, **first)
    assert (expected.nfev, len(expected.evaluations), expected.success) == (500, 500, True)
    for way in (
        {**first, "record": False},
        {**first, "vectorized": True, "workers": map},
        {"constraints": LinearConstraint([[-1, 0]], -np.inf, -1, keep_feasible=True)},
    ):
        assert bits(minimize(root, BOX, **options | way)) == bits(expected)


def test_keep_feasible_guards_only_its_own_constraint():
    guard = NonlinearConstraint(lambda x: x[0], 1, np.inf, keep_feasible=True)
    constraints = [lambda x: 2 - root(x), guard]
    result = minimize(root, BOX, constraints=constraints, seed=0, record=True)
    assert result.fun == pytest.approx(2)
    assert result.evaluations.constr_violation.max() > 0


def test_skipped_points_have_a_cap():
    result = minimize(
        pytest.fail, BOX, constraints=lambda x: 1 + x @ x, feasible_only=True, max_evals=9
    )
    assert (result.status, result.nfev, result.success) == ("max_skipped", 0, False)
    assert "None was feasible" in result.message


def test_the_record_has_every_evaluation_as_a_table(tmp_path):
    calls = []

    def fun(p):
        calls.append(p)
        time.sleep(0.02 * (len(calls) == 3))
        return 1 / (len(calls) != 2) * p["fun"]

    space = {"fun": (0, 1), "Größe": Choice(['a,"b"', None, len])}
    result = minimize(fun, space, max_evals=30, record=True, on_error="skip", seed=0)
    record = pickle.loads(pickle.dumps(result)).evaluations
    assert record.x == calls
    assert record.seconds[2] >= 0.02
    frame = record.to_pandas()
    assert list(frame) == ["x.fun", "Größe", "fun", "constr_violation", "seconds", "error"]
    assert frame.fun.min() == result.fun
    record.to_csv(tmp_path / "all.csv")
    with open(tmp_path / "all.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["x.fun"]) for row in rows] == [call["fun"] for call in calls]
    assert {row["Größe"] for row in rows} == {'a,"b"', "None", "len"}
    assert [row["error"][:4] for row in rows[:3]] == ["", "Zero", ""]


def test_a_batch_takes_the_same_options():
    options = {"max_evals": 100, "on_error": "skip", "record": True, "x0": [-3, 0]}
    (run,) = run_batch(Problem(fragile, BOX), "auto", [1], workers=1, **options)
    assert bits(run) == bits(minimize(fragile, BOX, seed=1, **options))
    assert run.nfailed == np.isnan(run.evaluations.fun).sum() > 0
