"""A digest of a value, and of the code and data that it names, made without calling it.

Stores of format 1 hold these digests, so they must not change. `_fingerprint` builds on them.
"""

import contextlib
import hashlib
import random
import sys
import sysconfig
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastpso.problems._builtin import BuiltinProblem

MAX_DEPTH = 60
PLAIN = (type(None), bool, int, float, complex, str, bytes)


class Trace:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, bytes]] = {}  # holding an object keeps its id its own
        paths = sysconfig.get_paths()
        self._libraries = tuple(paths[name] for name in ("stdlib", "purelib", "platlib"))

    def digest(self, value: Any, depth: int) -> bytes:
        if type(value) in PLAIN:
            return hashed((hex(value) if type(value) is int else ascii(value)).encode())
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"cycle"
            digests = [type(value).__name__.encode()]
            if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
                digests += [f"{value.dtype}{value.shape}".encode(), hashed(value.tobytes())]
            elif depth < MAX_DEPTH:
                parts = [self.digest(part, depth + 1) for part in self._parts(value)]
                digests += sorted(parts) if isinstance(value, set | frozenset) else parts
            self._seen[id(value)] = value, hashed(b"".join(digests))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        match value:
            case tuple():
                return list(tuple.__iter__(value))
            case list() | set() | frozenset():
                return list(value)
            case dict():
                return list(value.items())
            case types.CodeType():
                return [value.co_code, value.co_consts, value.co_names]
            case types.FunctionType():
                return self._function(value)
            case types.MethodType():
                return [value.__func__, value.__self__]
            case staticmethod() | classmethod():
                return [value.__func__]
            case property():
                return [value.fget]
            case type():
                return self._class(value)
            case types.ModuleType():
                return [value.__name__]
            case BuiltinProblem():
                return [value._identity()]
            case Iterator() | random.Random() | np.random.Generator() | np.random.RandomState():
                return []  # a source of noise is in another state every time
        with contextlib.suppress(Exception):
            if type(value).__module__.startswith(("numba.", "functools")) and hasattr(
                value, "__wrapped__"
            ):
                return [value.__wrapped__]
            # What a pickle would hold, which leaves out caches and addresses.
            reduced = value.__reduce_ex__(4)
            if isinstance(reduced, str):
                return [reduced]
            return [type(value), *reduced[1:3], *(list(items or ()) for items in reduced[3:5])]
        return self._opaque(value)

    def _opaque(self, value: Any) -> list[Any]:
        return [type(value), getattr(value, "__name__", None), getattr(value, "__dict__", None)]

    def _function(self, function: types.FunctionType) -> list[Any]:
        parts: list[Any] = [function.__defaults__, function.__kwdefaults__]
        variables = []
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # a variable that has no value yet
                variables.append(cell.cell_contents)
        if not self._is_users(function.__globals__):
            return [function.__qualname__, *parts, *variables]
        names = list(dict.fromkeys(n for code in nested(function.__code__) for n in code.co_names))
        variables += [function.__globals__[name] for name in names if name in function.__globals__]
        for module in variables:
            if isinstance(module, types.ModuleType) and self._is_users(vars(module)):
                parts += [vars(module)[name] for name in names if name in vars(module)]
        return [function.__code__, *parts, *variables]

    def _class(self, kind: type) -> list[Any]:
        members = [
            (name, member)
            for base in kind.__mro__
            if self._is_users(namespace_of(base.__module__))
            for name, member in vars(base).items()
            if not name.startswith(("__", "_abc_")) or name == "__call__"
        ]
        return [kind.__name__, *members]

    def _is_users(self, namespace: dict[str, Any]) -> bool:
        """Libraries count by name only, so that an upgrade does not change the digest."""
        module: Any = namespace.get("__name__")
        if str(module).partition(".")[0] in {"fastpso", *sys.stdlib_module_names}:
            return False
        file = getattr(sys.modules.get(module), "__file__", None) or ""
        return module == "__main__" or not file.startswith(self._libraries)


def namespace_of(module: Any) -> dict[str, Any]:
    return getattr(sys.modules.get(module), "__dict__", {"__name__": module})


def nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from nested(constant)


def hashed(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:16]
