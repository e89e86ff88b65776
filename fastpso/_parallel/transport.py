"""Carrying closures and exceptions between processes."""

import io
import pickle
import random
import traceback
from typing import Any

from fastpso._inputs import jit, native
from fastpso._inputs.libraries import is_a, require

_NUMPYS_GENERATORS = ("BitGenerator", "Generator", "RandomState")


def dumps(value: object, generators: list[object] | None = None) -> bytes:
    """Pickle anything that can be, lambdas and closures too if cloudpickle is installed.

    `generators` gets the sources of random numbers that are copied on the way.
    """
    missing = None
    try:
        base: Any = require("cloudpickle", "parallel", "sending code to a process").CloudPickler
    except ImportError as error:
        base, missing = pickle.Pickler, error

    class Pickler(base):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            is_random = type(item) is random.Random
            is_random |= any(is_a(item, "numpy.random", kind) for kind in _NUMPYS_GENERATORS)
            if is_random and generators is not None:
                generators.append(item)
            if (recipe := native.recipe(item)) is not NotImplemented or missing:
                return recipe
            return jit.recipe(item) if jit.is_njit(item) else super().reducer_override(item)

    try:
        Pickler(file := io.BytesIO()).dump(value)
    except (pickle.PicklingError, AttributeError) as error:
        raise missing or error from None
    return file.getvalue()


class WorkerTraceback(Exception):
    """Shows where in another process an exception came from."""


class PortableError:
    """Holds an exception, and survives pickling even if the exception alone would not."""

    def __init__(self, error: BaseException) -> None:
        self.error = error

    def __reduce__(self) -> tuple[Any, ...]:
        error = self.error
        attributes = {name: value for name, value in vars(error).items() if _copied(value)}
        args = tuple(arg if _copied(arg) else repr(arg) for arg in error.args)
        # An exception whose __init__ differs from its args comes back changed, or not at all.
        copy = _copied(error)
        if copy and repr(copy[0].args) == repr(error.args):
            payload = dumps(error)
        elif _copied(type(error)):
            payload = dumps((type(error), args, attributes))
        else:
            payload = dumps(RuntimeError(repr(error)))
        return _receive, (payload, "".join(traceback.format_exception(error)))


def _copied(value: object) -> tuple[Any, ...]:
    """Return the value's copy by pickling in a tuple, which is empty if there can be none."""
    try:
        return (pickle.loads(dumps(value)),)
    except Exception:
        return ()


def _receive(payload: bytes, where: str) -> PortableError:
    error = pickle.loads(payload)
    if isinstance(error, tuple):
        kind, args, attributes = error
        error = kind.__new__(kind)
        object.__setattr__(error, "args", args)
        vars(error).update(attributes)
    object.__setattr__(error, "__cause__", WorkerTraceback(f"\n{where}"))
    return PortableError(error)
