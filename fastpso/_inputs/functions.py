"""A user's function, be it objective or constraint, in the form that the C loop calls."""

from collections.abc import Callable
from typing import Any

from fastpso._core import objectives
from fastpso._inputs import checks, jit
from fastpso._inputs.native import as_native
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats


def is_function(fun: object) -> bool:
    return as_native(fun) is not None or callable(fun)


def bind(
    label: str,
    fun: Any,
    args: tuple[Any, ...],
    space: Space,
    vectorized: bool,
    compiles: bool,
    convert: Callable[[Any, Floats], object],
) -> objectives.Function:
    """`convert` checks an unusual return value of a Python function."""
    if (addresses := as_native(fun)) is not None:
        if args:
            raise TypeError(f"args must be empty for a native {label}, got {checks.show(args)}")
        if space.named:
            raise TypeError(
                f"a native {label} takes an array, so bounds must be a list, not a dict"
            )
        return objectives.NativeFunction(*addresses, space.dim, fun)
    if (compiled := jit.bind(label, fun, args, space, vectorized, compiles)) is not None:
        return compiled
    if space.named:
        fun = _by_name(fun, space.batch if vectorized else space.point)
    return objectives.PythonFunction(fun, args, space.dim, vectorized, convert)


def _by_name(fun: Callable[..., object], name: Callable[[Floats], object]) -> Callable[..., object]:
    return lambda numbers, *args: fun(name(numbers), *args)
