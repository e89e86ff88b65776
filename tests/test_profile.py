import re
import time

import pytest

import fastpso
from fastpso import _profile, problems
from fastpso.reference import _minimize as twins


@pytest.mark.parametrize(("vectorized", "calls"), [(False, 80), (True, 2)])
def test_the_objective_is_charged_its_own_time(monkeypatch, vectorized, calls):
    clock = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    def fun(x, seconds):
        clock[0] += seconds
        return x.sum(axis=-1)

    report = fastpso.profile(fun, [(0, 1)], args=(3.0,), vectorized=vectorized, max_evals=80)
    assert (report.nfev, report.objective, report.twin_objective) == (80, 3 * calls, 3 * calls)


@pytest.mark.parametrize("name", ["sphere", "pendulum"])
def test_a_native_problem_is_split_into_parts_that_add_up(name):
    report = fastpso.profile(problems.get(name), max_iter=4)
    assert report.nfev == 200
    assert min(report.objective, report.twin_engine, report.twin_objective) > 0
    assert report.speedup == (report.twin_engine + report.twin_objective) / report.total
    assert str(report).endswith(report.advice)


def test_a_method_without_a_twin_is_profiled_alone(monkeypatch):
    monkeypatch.setattr(twins, "has_twin", lambda method: False)
    report = fastpso.profile(sum, [(0, 1)], max_evals=50)
    assert report.speedup is None
    assert "no NumPy version" in str(report)


@pytest.mark.parametrize(
    ("kind", "vectorized", "per_point", "cores", "words"),
    [
        ("native", True, 5e-8, 8, "engine takes 67% of the time, so a faster .* at most 1.5x"),
        ("Python", False, 3e-6, 8, "3.0 microseconds a call: vectorize it .* or compile"),
        ("Python", True, 1e-6, 8, "40.0 microseconds a call: compile it"),
        ("Python", False, 1.0, 8, "workers=8 could gain up to 8x"),
        ("Python", False, 1.0, 64, "workers=40 could"),
        ("Python", False, 1.0, 1, "workers on more cores"),
        ("native", True, 1e-6, 8, "workers would gain little"),
        ("native", True, 1e-3, 2, "workers=2"),
    ],
)
def test_the_advice_follows_the_figures(kind, vectorized, per_point, cores, words):
    advice = _profile.advice(kind, vectorized, 4000, 100, 4000 * 1e-7, 4000 * per_point, cores)
    assert re.search(words, advice)


def test_a_python_function_is_tried_with_jit_and_a_compiled_one_is_not():
    pytest.importorskip("numba")

    def fun(x):
        return (x**2).sum()

    report = fastpso.profile(fun, [(0, 1)] * 3, max_evals=400)
    assert report.jit_gain == report.total / report.jit_total
    assert f"{report.jit_compile:.2g} s to compile" in str(report)
    compiled = fastpso.profile(fun, [(0, 1)] * 3, max_evals=400, jit=True)
    assert (compiled.nfev, compiled.jit_gain, compiled.jit_refusal) == (400, None, None)


def test_it_says_why_jit_cannot_help():
    pytest.importorskip("numba")
    report = fastpso.profile(lambda x: len(repr(x)) + hash(object()), [(0, 1)], max_evals=50)
    assert report.jit_gain is None
    assert "jit=True cannot compile fun" in str(report)


def test_named_variables_are_profiled():
    space = {"n": fastpso.Integer(1, 999), "rate": fastpso.Real(1e-3, 1, log=True)}
    report = fastpso.profile(lambda p: p["n"] * p["rate"], space, max_evals=50)
    assert (report.nfev, report.speedup) == (50, None)
