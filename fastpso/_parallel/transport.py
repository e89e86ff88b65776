"""Carrying closures and exceptions between processes."""

import pickle
import traceback
from typing import Any

from fastpso._inputs.libraries import require


def dumps(value: object) -> bytes:
    """Pickle anything that can be, lambdas and closures too if cloudpickle is installed."""
    try:
        return bytes(require("cloudpickle", "parallel", "sending code to a process").dumps(value))
    except ImportError as missing:
        try:
            return pickle.dumps(value)
        except (pickle.PicklingError, AttributeError):
            raise missing from None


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
