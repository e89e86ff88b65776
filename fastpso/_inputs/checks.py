"""Checks of single arguments. Each error names the argument, its value and what is expected."""

import inspect
import math
import numbers
import reprlib
import sys
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from fastpso._inputs.types import Floats

MAX_DIM = 10_000_000
MAX_SWARM_SIZE = 10_000_000
MAX_COUNT = 2**62

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 80


def show(value: object) -> str:
    """Return a repr that fits in an error message."""
    if isinstance(value, int) and value.bit_length() > 256:
        return f"an integer of {value.bit_length()} bits"
    return " ".join(_short.repr(value).split())


def integer(name: str, value: object, low: int = 0, high: int = MAX_COUNT) -> int:
    """Return a whole number in [low, high]. A float such as 1e5 counts as one."""
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, got {show(value)}")
    real: Any = value
    if not low <= real <= high or real != int(real):
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, got {show(value)}")
    return int(real)


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: float | None = None,
) -> float:
    """Return a finite number in [low, high], and greater than `above` if that is given."""
    if type(value) is float:
        result = value
    elif isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, got {show(value)}")
    else:
        try:
            result = float(value)
        except OverflowError:
            result = math.inf
    if math.isfinite(result) and low <= result <= high and (above is None or result > above):
        return result
    limits = [f" above {above:g}"] if above is not None else []
    limits += [f" of at least {low:g}"] if low > -math.inf else []
    limits += [f" of at most {high:g}"] if high < math.inf else []
    raise ValueError(f"{name} must be a finite number{' and'.join(limits)}, got {show(value)}")


def flag(name: str, value: object) -> bool:
    """Return True or False, and refuse what merely has a truth value."""
    if value is True or value is False:
        return value
    if isinstance(value, np.bool_) or (type(value) is int and value in (0, 1)):
        return bool(value)
    raise TypeError(f"{name} must be True or False, got {show(value)}")


def choice(name: str, value: object, options: Collection[str]) -> str:
    """Return the option that `value` names, in any letter case."""
    if isinstance(value, str) and value.lower() in options:
        return value.lower()
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(options)}; got {show(value)}")


def floats(name: str, value: object, expected: str = "an array of numbers") -> Floats:
    """Return a new C-ordered float64 array, refusing text, None and complex numbers."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf" or (
            array.dtype.kind == "O" and all(isinstance(item, numbers.Real) for item in array.flat)
        ):
            return np.array(array, dtype=np.float64, order="C")
    except (ValueError, OverflowError):
        raise ValueError(f"{name} must be {expected}, got {show(value)}") from None
    raise TypeError(f"{name} must be {expected}, got {show(value)}")


def accepts(function: Any, count: int) -> bool:
    """Return False if a callable is known to refuse so many positional arguments."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # some built-in functions have none
        return True
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


def function(name: str, value: object, *parameters: str) -> None:
    """Refuse what cannot be called with those parameters."""
    if not callable(value):
        raise TypeError(f"{name} must be callable, got {show(value)}")
    if not accepts(value, len(parameters)):
        raise TypeError(
            f"{name} is called as {name}({', '.join(parameters)}), but {show(value)} takes "
            f"{inspect.signature(value, follow_wrapped=False)}"
        )


def arguments(args: Any, fun: Any) -> tuple[Any, ...]:
    """Return the extra arguments of `fun`. None and arrays go whole if it takes them so."""
    if isinstance(args, tuple | list):
        return tuple(args)
    if (args is None or (isinstance(args, np.ndarray) and args.ndim)) and not accepts(fun, 2):
        return () if args is None else tuple(args)
    return (args,)


def warn(message: str) -> None:
    """Warn at the user's line that called fastpso."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fastpso."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)
