"""Functions that numba compiles, with jit=True or by the user's decorator."""

import functools
import sys
import threading
import types
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import fastpso
from fastpso import Choice, Integer, Real, minimize, minimize_pareto, problems
from fastpso._inputs import jit
from tests.support import bits

numba = pytest.importorskip("numba")

BOX = [(-5, 5)] * 2
RUN = {"seed": 1, "max_evals": 300}
CENTRE = np.array([1.0, 2.0])
LEVEL = 1.0


def bowl(x, centre):
    return (x[0] - centre[0]) * (x[0] - centre[0]) + (x[1] - centre[1]) * (x[1] - centre[1])


def above(x):
    return 3.5 - x[0] - x[1]


def level():
    return LEVEL


@pytest.fixture
def compilations(monkeypatch):
    calls, compile_ = [], jit._compile
    monkeypatch.setattr(jit, "_compile", lambda *a: calls.append(a[0]) or compile_(*a))
    return calls


def test_it_gives_the_result_of_python_with_every_method(method_name):
    options = {"args": (CENTRE,), "constraints": above, "method": method_name, **RUN}
    assert bits(minimize(bowl, BOX, jit=True, **options)) == bits(minimize(bowl, BOX, **options))


def test_no_python_runs_in_the_loop():
    calls, options = [], {"args": (CENTRE,), "constraints": above, "jit": True, **RUN}
    minimize(bowl, BOX, **options)
    sys.setprofile(lambda frame, event, _: calls.append(frame.f_code))
    try:
        minimize(bowl, BOX, **options)
    finally:
        sys.setprofile(None)
    assert minimize.__code__ in calls
    assert not {bowl.__code__, above.__code__} & set(calls)


def test_new_data_a_batch_and_threads_compile_nothing(compilations):
    def fun(x, data, weight):
        return weight * ((x - data[0]) ** 2).sum() + data[1]

    for k in range(3):
        found = minimize(fun, BOX, args=((CENTRE + k, 0.5 * k), 2.0), jit=True, workers=2, **RUN)
        np.testing.assert_allclose([*found.x, found.fun], [*CENTRE + k, 0.5 * k], atol=1e-6)
    problem = problems.Problem(fun, BOX, args=((CENTRE, 7.0), 2.0), jit=True)
    study = fastpso.run_batch(problem, "auto", 50, max_evals=300, workers=2)
    np.testing.assert_allclose([run.fun for run in study.runs], 7)
    assert compilations == [fun]


def test_workers_are_threads(monkeypatch):
    names, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda t: names.append(t.name) or start(t))
    options = {"args": (CENTRE,), "jit": True, **RUN}
    assert bits(minimize(bowl, BOX, workers=2, **options)) == bits(minimize(bowl, BOX, **options))
    assert any(name.startswith("fastpso") for name in names)


@pytest.mark.parametrize("decorate", [lambda f: f, numba.njit], ids=["plain", "njit"])
def test_a_changed_global_closure_array_or_module_never_meets_stale_code(decorate, monkeypatch):
    offset, table, config = 10.0, np.array([100.0]), types.ModuleType("my_config")
    config.K = 1000.0

    @decorate
    def fun(x):
        return level() + offset + table[0] + config.K

    def value():
        return minimize(fun, BOX, jit=True, max_evals=1).fun

    assert value() == 1111
    monkeypatch.setitem(globals(), "LEVEL", 2.0)
    assert value() == 1112
    offset, table[0], config.K = 20.0, 200, 2000.0
    assert value() == 2222


@pytest.mark.parametrize("wrap", [lambda a, b: (a, b), lambda a, b: np.array([a, b])])
def test_several_objectives_come_as_a_tuple_or_an_array(wrap):
    def both(x):
        return wrap(x[0] * x[0] + x[1], (x[0] - 2) * (x[0] - 2))

    assert bits(minimize_pareto(both, BOX, jit=True, **RUN)) == bits(
        minimize_pareto(both, BOX, **RUN)
    )


def test_declared_variables_arrive_as_their_values():
    def fun(x):
        return abs(np.log10(x[0]) + 3) + abs(x[1] - 4) + abs(x[2] - 32)

    variables = [Real(1e-6, 1, log=True), Integer(1, 9), Choice([25, 32, 40])]
    np.testing.assert_allclose(minimize(fun, variables, jit=True, seed=1).x, [1e-3, 4, 32])


@pytest.mark.parametrize("workers", [1, 2])
def test_an_exception_comes_out_with_its_type_and_the_best_so_far(workers):
    def fun(x):
        if abs(x[0] - 1) < 1e-3:
            raise KeyError("too close")
        return (x[0] - 1) ** 2

    with pytest.raises(KeyError, match="too close") as caught:
        minimize(fun, BOX, jit=True, workers=workers, **RUN)
    partial = caught.value.partial_result
    assert partial.fun == fun(partial.x)
    skipped = minimize(fun, BOX, jit=True, workers=workers, on_error="skip", **RUN)
    assert (skipped.nfev, skipped.nfailed > 0) == (300, True)


def test_an_index_past_the_end_raises():
    with pytest.raises(IndexError):
        minimize(lambda x: x[len(x) + 10**9], BOX, jit=True, **RUN)


def test_what_cannot_be_compiled_gives_a_short_error_with_its_line():
    def fun(x):
        total = x.sum()
        return total + len(open("data").read())

    with pytest.raises(TypeError, match="drop jit=True") as caught:
        minimize(fun, BOX, jit=True)
    assert f"line {fun.__code__.co_firstlineno + 2}" in str(caught.value)
    assert len(str(caught.value).splitlines()) <= 5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bounds": {"a": (0, 1)}}, "not a dict"),
        ({"vectorized": True}, "vectorized"),
        ({"args": ({"a": 1},)}, "args may hold"),
        ({"args": (1, 2)}, "2 args"),
        ({"constraints": lambda x: x[0] > 1}, "bool"),
    ],
)
def test_what_cannot_go_with_it_is_refused(options, words):
    with pytest.raises(TypeError, match=words):
        minimize(bowl, **{"bounds": BOX, "args": (CENTRE,), "jit": True, **options})


def test_an_njit_function_needs_no_flag_and_falls_back_on_python(compilations):
    fun = numba.njit(lambda x, centre: ((x - centre[0]) ** 2).sum())
    assert minimize(functools.partial(fun, centre=CENTRE), BOX, **RUN).fun < 1e-12
    assert compilations == [fun]
    assert not fun.signatures
    assert minimize(fun, BOX, args=(numba.typed.List([1.0]),), **RUN).fun < 1e-12
    assert fun.signatures


def test_it_may_overwrite_x_and_use_an_argument_as_a_workspace():
    def fun(x, work):
        work[:] = x - 1
        x[:] = 99
        return (work * work).sum()

    found = minimize(fun, BOX, args=(np.zeros(2),), jit=True, workers=2, **RUN)
    np.testing.assert_allclose(found.x, 1, atol=1e-6)


def test_it_goes_to_other_processes_and_through_a_checkpoint(tmp_path):
    options = {"args": (CENTRE,), "jit": True, **RUN}
    expected = bits(minimize(bowl, BOX, **options))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert bits(minimize(bowl, BOX, workers=pool, **options)) == expected
    assert bits(minimize(bowl, BOX, checkpoint=tmp_path / "run", **options)) == expected


@pytest.mark.parametrize("feasible_only", [False, True])
def test_a_function_that_turns_slow_within_a_batch_gives_the_same_result(feasible_only):
    def fun(x, rounds):
        value = x[0] * x[0] + x[1] * x[1]
        angle = value
        for _ in range(rounds if value < 7 else 0):
            angle = np.cos(angle)
        return value if angle < 99 else np.nan

    options = {"constraints": above, "feasible_only": feasible_only, "method": "pso", **RUN}
    slow = minimize(fun, BOX, args=(300_000,), jit=True, **options)
    assert bits(slow) == bits(minimize(fun, BOX, args=(0,), **options))
