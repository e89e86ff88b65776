"""Users' compiled objectives."""

import ctypes
import multiprocessing
import os
import shlex
import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy import LowLevelCallable
from scipy.optimize import NonlinearConstraint

from fastpso import minimize, problems
from tests.support import bits

BOX = [(-5, 5)] * 3
DOUBLES = ctypes.POINTER(ctypes.c_double)
SOURCE = """
double plain(int n, double *x) { double f = (x[0] - 1) * (x[0] - 1) + n; x[0] = 1e9; return f; }
double with_data(int n, double *x, void *c) { x[0] += 1 - *(double *)c; return plain(n, x); }
int PyGILState_Check(void);
void *PyErr_NoMemory(void);
double holds_gil(int n, double *x) { return PyGILState_Check(); }
double raises(int n, double *x) { return !PyErr_NoMemory(); }
"""


def in_python(x):
    return (x[0] - 1) * (x[0] - 1) + len(x)


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("native") / "objective.so"
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    command = [*compiler, "-shared", "-fPIC", "-ffp-contract=off", "-xc", "-", "-o", path]
    subprocess.run(command, input=SOURCE, text=True, check=True)
    library = ctypes.CDLL(str(path))
    library.plain.restype = library.with_data.restype = ctypes.c_double
    library.plain.argtypes = ctypes.c_int, DOUBLES
    library.with_data.argtypes = ctypes.c_int, DOUBLES, ctypes.c_void_p
    return library


def run(fun, **options):
    return minimize(fun, BOX, seed=1, max_evals=500, **options)


@pytest.mark.parametrize("more", [{}, {"workers": 3}, {"constraints": lambda x: x[1]}])
def test_compiled_functions_give_the_bits_of_python(library, more):
    expected = bits(run(in_python, constraints=more.get("constraints", ())))
    for fun in (library.plain, LowLevelCallable(library.plain)):
        assert bits(run(fun, **more)) == expected
        assert bits(run(problems.Problem(fun, BOX), **more)) == expected


def test_user_data_arrives(library):
    centre = ctypes.c_double(-2)
    fun = LowLevelCallable(library.with_data, ctypes.cast(ctypes.pointer(centre), ctypes.c_void_p))
    assert minimize(fun, BOX, seed=1).x[0] == pytest.approx(-2, abs=1e-4)


def test_a_numba_cfunc_works():
    numba = pytest.importorskip("numba")
    fun = numba.cfunc("float64(intc, CPointer(float64))")(lambda n, x: abs(x[0] - 1) + n)
    assert bits(run(fun)) == bits(run(lambda x: abs(x[0] - 1) + 3))


def test_a_wrong_signature_or_a_null_pointer_is_refused(library):
    wrong = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(abs)
    for fun in (wrong, LowLevelCallable(wrong), library["plain"]):
        with pytest.raises(TypeError, match=r"signature double \(int, double \*\).*got"):
            run(fun)
    with pytest.raises(ValueError, match="null"):
        run(ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES)())


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("built_in", [False, True])
def test_ctrl_c_ends_a_native_loop_with_the_best_point(library, built_in, workers):
    """The timer's thread can run only because the loop has released the GIL."""
    problem = problems.get("sphere", 3) if built_in else problems.Problem(library.plain, BOX)
    threads = threading.active_count()
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    with pytest.raises(KeyboardInterrupt) as caught:
        minimize(problem, seed=0, max_time=60, workers=workers)
    signal.signal(signal.SIGINT, handler)
    timer.join()
    partial = caught.value.partial_result
    assert partial.elapsed < 60
    np.testing.assert_equal(problem(partial.x), partial.fun)
    assert threading.active_count() <= threads


def dividing(n, x):
    return 9 + x[0] + 1 / x[0]


@pytest.mark.parametrize("kind", ["numba", "ctypes"])
def test_an_exception_in_a_native_function_comes_out(kind):
    if kind == "numba":
        fun = pytest.importorskip("numba").cfunc("float64(intc, CPointer(float64))")(dividing)
    else:
        fun = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES)(dividing)
    options, hook = {"bounds": [(0, 5)], "integrality": True, "seed": 0}, sys.unraisablehook
    for more in ({"fun": fun}, {"fun": fun, "workers": 2}, {"fun": sum, "constraints": fun}):
        with pytest.raises(ZeroDivisionError) as caught:
            minimize(**options, **more)
        assert caught.value.partial_result.x != 0
    with pytest.raises(ZeroDivisionError):
        problems.Problem(fun, [(0, 5)])([0])
    assert minimize(fun, **options, on_error="skip", max_evals=99).fun == 11
    assert sys.unraisablehook is hook


def test_a_finalizers_error_is_not_taken_for_the_functions(monkeypatch):
    class Untidy:
        def __del__(self):
            raise OSError

    reports = []
    monkeypatch.setattr(sys, "unraisablehook", lambda event: reports.append(event.exc_type))
    fun = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES)(lambda n, x: Untidy() and x[0])
    assert minimize(fun, BOX, max_evals=5).nfev == 5
    assert reports == [OSError] * 5


def test_a_function_from_pydll_gets_the_gil_and_its_errors_come_out(library):
    api = ctypes.PyDLL(library._name)
    for fun in api.holds_gil, api.raises:
        fun.restype, fun.argtypes = library.plain.restype, library.plain.argtypes
    assert run(api.holds_gil).fun == run(LowLevelCallable(api.holds_gil)).fun == 1
    with pytest.raises(MemoryError):
        run(api.raises)


def test_a_constraint_may_be_native(library):
    expected = run(sum, constraints=NonlinearConstraint(in_python, 4, 5))
    assert bits(run(sum, constraints=NonlinearConstraint(library.plain, 4, 5))) == bits(expected)


def test_native_functions_are_made_again_in_other_processes(library):
    compiled = pytest.importorskip("numba").cfunc("float64(intc, CPointer(float64))")(
        lambda n, x: (x[0] - 1) * (x[0] - 1) + n
    )
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for fun in (compiled, library.plain, LowLevelCallable(library.plain)):
            assert bits(run(fun, workers=pool)) == bits(run(in_python))
        callback = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, DOUBLES)(dividing)
        with pytest.raises(TypeError, match="only those of a library"):
            run(callback, workers=pool)
