"""Finding the weights of an equality that is given as a function.

That takes calls outside the run, so only a *formula* is tried: a plain function that uses nothing
but numbers, arrays and NumPy. It starts no simulation, and nobody can tell that it was called.
"""

import builtins
import dis
import types
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats

MOST_VARIABLES = 2000

_LIBRARIES = ("numpy", "math", "pandas", "scipy.sparse")
_BUILTINS = (abs, enumerate, float, len, list, max, min, range, sum, tuple, zip)
_IMPURE = {"random", "load", "loadtxt", "genfromtxt", "fromfile", "save", "savetxt", "append"}
_WRITES = {"STORE_ATTR", "STORE_GLOBAL", "STORE_SLICE", "STORE_SUBSCR", "IMPORT_NAME"}


def _steps(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _steps(constant)


def _reach(fun: Any) -> tuple[list[Any], bool]:
    """Return what a function takes from outside, and whether it may change any of that."""
    code, steps = fun.__code__, list(_steps(fun.__code__))
    names = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    writes = any(
        step.opname in _WRITES
        or (step.opname == "STORE_DEREF" and step.argval in code.co_freevars)
        or (step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval in _IMPURE)
        for step in steps
    )
    names |= {step.argval for step in steps if step.opname == "STORE_GLOBAL"}
    values = [fun.__globals__.get(name, getattr(builtins, name, None)) for name in names]
    values += [cell.cell_contents for cell in fun.__closure__ or ()]
    return [*values, *(fun.__defaults__ or ()), *(fun.__kwdefaults__ or {}).values()], writes


def _is_inert(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(map(_is_inert, value))
    if isinstance(value, int | float | str | slice) or any(value is known for known in _BUILTINS):
        return True
    home = value.__name__ if isinstance(value, types.ModuleType) else type(value).__module__
    home = value.__module__ if isinstance(value, types.BuiltinFunctionType) else home
    wraps = isinstance(value, np.vectorize) or "random" in str(home)
    return not wraps and any(f"{home}.".startswith(f"{name}.") for name in _LIBRARIES)


def is_formula(fun: Any, args: tuple[Any, ...], objective: Any) -> bool:
    """Return whether `fun` is one, and reads nothing that `objective` is seen to write."""
    fun = getattr(fun, "py_func", fun)  # numba's
    if not isinstance(fun, types.FunctionType):
        return False
    try:
        values, writes = _reach(fun)
        theirs, shares = _reach(objective) if hasattr(objective, "__code__") else ([], False)
    except ValueError:  # a variable that has no value yet
        return False
    written = {id(one) for one in theirs if shares and not isinstance(one, types.ModuleType)}
    data = {id(one) for one in (*values, *args) if not callable(one)}
    return not writes and not written & data and all(map(_is_inert, [*values, *args]))


def fit(call: Callable[[Floats], Any], space: Space) -> tuple[Floats, Floats] | None:
    """Return the weights and constants of a function's values, with NaN for the nonlinear ones."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            return _fit(lambda row: np.array(call(row.copy()), float).ravel(), space)
    except Exception:  # the run will report it, if it ever gets to such a point
        return None


def _fit(call: Callable[[Floats], Floats], space: Space) -> tuple[Floats, Floats] | None:
    base = space.nearest(np.zeros((1, space.dim)).clip(*space.bounds.T))[0]
    reach = 1024 * np.maximum(np.abs(base), 1)
    low, high = np.where(np.isfinite(space.bounds.T), space.bounds.T, [base - reach, base + reach])
    # Points all over the box, toward its corners, and close to the base.
    shares = np.random.default_rng(0).random((12, space.dim)) ** np.repeat([1, 0.1, 10], 4)[:, None]
    tests = space.nearest(np.vstack([low + shares * (high - low), low, high]))
    tests[:2] = space.nearest(base + (tests[:2] - base) * np.minimum(1, 1 / (high - low)))

    end = np.where(space.continuous, tests[2], base)
    at_base, at_middle, at_end = call(base), call(base / 2 + end / 2), call(end)
    bend = np.abs(at_base + at_end - 2 * at_middle)
    if not (bend <= 1e-6 * (np.abs(at_base) + np.abs(at_end))).any():
        return None

    away = np.where(high - base > base - low, high, low).clip(base - reach, base + reach)
    away, weights = space.nearest(away[None])[0], np.zeros((len(at_base), space.dim))
    for j in np.flatnonzero(away != base):
        moved = np.where(np.arange(space.dim) == j, away, base)
        weights[:, j] = (call(moved) - at_base) / (away[j] - base[j])
    sizes = np.abs(at_base) + (np.abs(weights) * np.abs(base)).sum(axis=1)
    constants = at_base - (weights * base).sum(axis=1)
    for row in tests:
        miss = call(row) - constants - (weights * row).sum(axis=1)
        linear = np.abs(miss) <= 1e-11 * (sizes + np.abs(weights * row).sum(axis=1))
        constants = np.where(linear, constants, np.nan)
    return weights, constants
