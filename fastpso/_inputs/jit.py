"""Compiling users' functions with numba: once, and again when anything that they read changes.

numba freezes the globals and closures that a function reads. So it gets a copy of the function and
of its helpers, and the code is kept under a key that holds all those values.
"""

import contextlib
import functools
import hashlib
import inspect
import linecache
import os
import re
import threading
import types
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from fastpso._core import objectives
from fastpso._inputs import checks
from fastpso._inputs.libraries import is_a, is_users, require
from fastpso._inputs.space import Space

_KEPT = 64
_COPIED_BYTES = 10**6  # numba copies contiguous arrays up to this size, and points into others
# NumPy's rule for division is the one that the items of x follow without numba.
_PLAIN_OPTIONS = {"nopython": True, "error_model": "numpy"}

_loops: dict[Hashable, Any] = {}  # the latest last; a text says why there is no code
_lock = threading.RLock()


def is_njit(fun: object) -> bool:
    return is_a(fun, "numba.core.registry", "CPUDispatcher")


def bind(
    label: str, fun: Any, args: tuple[Any, ...], space: Space, vectorized: bool, jit: bool
) -> objectives.Function | None:
    """Return the compiled function, or None for one that Python is to call."""
    inner = fun.func if isinstance(fun, functools.partial) else fun
    if not (jit or is_njit(inner)) or require("numba", "jit", "jit=True").config.DISABLE_JIT:
        return None
    from fastpso._inputs.jit_loop import Unfit, table_of

    try:
        if vectorized:
            raise Unfit("it compiles functions of one point, so it cannot go with vectorized=True")
        if space.named:
            raise Unfit("compiled code takes an array, so bounds must be a list, not a dict")
        arguments = _arguments(fun, args)
        loop, exclusive = _loop(inner, arguments, truth_values=label == "fun")
    except Unfit as reason:
        if is_njit(inner):
            return None
        raise TypeError(
            f"jit=True cannot compile {label}: {reason}\nChange that, or drop jit=True."
        ) from None
    table, arrays = table_of(arguments)
    return objectives.CompiledFunction(loop.address, table, exclusive, space.dim, (loop, arrays))


def _arguments(fun: Any, args: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return a value for each parameter. Defaults and those of a partial are data like `args`."""
    from fastpso._inputs.jit_loop import POINT, Unfit

    given = fun if isinstance(fun, functools.partial) else functools.partial(fun)
    function = getattr(given.func, "py_func", given.func)
    if not isinstance(function, types.FunctionType):
        raise Unfit(f"it must be a plain function, with its data in args; got {checks.show(fun)}")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
        bound = signature.bind(*given.args, POINT, *args, **given.keywords)
    except TypeError as error:
        raise Unfit(f"it cannot be called with x and {len(args)} args: {error}") from None
    bound.apply_defaults()
    return *bound.args, *bound.kwargs.values()


def _loop(fun: Any, arguments: tuple[Any, ...], truth_values: bool) -> tuple[Any, bool]:
    """Return the code, and whether threads must take turns at it."""
    from fastpso._inputs.jit_loop import Unfit, is_constant, leaves, type_of

    snapshot = _Snapshot(fun, arguments, copies=False)
    data = _mapped(lambda leaf: None if is_constant(leaf) else leaf, arguments)
    constants = tuple(map(is_constant, leaves(arguments)))
    key = (*snapshot.key, type_of(data, writable=True), constants, truth_values)
    with _lock:
        found = _loops.pop(key, None) or (_compile(fun, arguments, truth_values), snapshot)
        _loops[key] = found  # the snapshot keeps alive what the key has by its id
        if len(_loops) > _KEPT:
            del _loops[next(iter(_loops))]
    if isinstance(found[0], str):
        raise Unfit(found[0])
    return found[0]


def _compile(fun: Any, arguments: tuple[Any, ...], truth_values: bool) -> tuple[Any, bool] | str:
    """A function that will not take read-only arrays may write to them, as to a workspace."""
    from fastpso._inputs.jit_loop import Unfit, compile_loop, leaves

    has_arrays = any(isinstance(leaf, np.ndarray) for leaf in leaves(arguments))
    for writes in (False, True)[: 1 + has_arrays]:
        copy = _Snapshot(fun, arguments, copies=True)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "First-class function type")
                copy.restrict()
                loop = compile_loop(copy.function, copy.arguments, writes, truth_values)
            return loop, writes or copy.parallel
        except Unfit as error:
            reason = str(error)
        except Exception as error:  # numba has no one class for what it cannot compile
            reason = _explain(error, copy.codes)
    return reason


def _mapped(change: Any, value: Any) -> Any:
    """Change the leaves of nested tuples."""
    if not isinstance(value, tuple):
        return change(value)
    return getattr(value, "_make", tuple)(_mapped(change, item) for item in value)


class _Snapshot:
    """A walk through all that a function reads. With `copies`, it makes what numba is to compile.

    Attributes
    ----------
    key : list
        Equal for two walks only if they would compile to the same code.
    parallel : bool
        Whether the code starts numba's threads, which may abort if two callers do so at once.
    """

    def __init__(self, fun: Any, arguments: tuple[Any, ...], copies: bool) -> None:
        from fastpso._inputs.jit_loop import is_constant

        self.key: list[object] = []
        self.codes: list[types.CodeType] = []
        self.parallel, self._copies = False, copies
        self._seen: dict[Hashable, tuple[int, Any]] = {}
        self._kept: list[object] = []
        self._signed: list[tuple[Any, Any]] = []
        self._package = str(fun.__module__).partition(".")[0]
        self.function = self._function(fun)
        self.arguments = _mapped(lambda a: self._value(a, ()) if is_constant(a) else a, arguments)

    def restrict(self) -> None:
        """Give the copies the signatures that the user has declared."""
        for copy, signatures in self._signed:
            for signature in signatures:
                copy.compile(signature)
            copy.disable_compile()

    def _value(self, value: Any, names: tuple[str, ...]) -> Any:
        """`names` are those that the code may take as attributes."""
        self.key.append(type(value))
        if isinstance(value, tuple):
            self.key.append(len(value))
            return getattr(value, "_make", tuple)([self._value(item, names) for item in value])
        if isinstance(value, types.ModuleType):
            return self._module(value, names)
        if is_njit(value) or isinstance(value, types.FunctionType):
            if self._is_helper(value):
                return self._function(value)
            self.parallel |= bool(getattr(value, "targetoptions", {}).get("parallel"))
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            digest = hashlib.sha256(value.tobytes()).digest()
            self.key += [value.dtype, value.shape, value.strides, digest]
            if value.nbytes <= _COPIED_BYTES and value.flags.forc:
                return value
        elif type(value) in (type(None), bool, int, float, complex, str, bytes):
            self.key.append(hex(value) if type(value) is int else repr(value))
            return value
        self.key.append(id(value))
        self._kept.append(value)
        return value

    def _is_helper(self, fun: Any) -> bool:
        """Whether it is the user's, and not one for which numba has an implementation."""
        from numba.core.registry import cpu_target

        plain = getattr(fun, "py_func", fun)
        module, file = str(plain.__module__), plain.__globals__.get("__file__")
        if module.partition(".")[0] != self._package and not is_users(module, file):
            return False
        if is_njit(fun):
            return True
        cpu_target.typing_context.refresh()
        with contextlib.suppress(ValueError):
            return cpu_target.typing_context.resolve_value_type(fun) is None
        return True

    def _recall(self, identity: Hashable) -> Any:
        number, copy = self._seen.get(identity, (None, None))
        self.key.append(number)
        return copy

    def _module(self, module: types.ModuleType, names: tuple[str, ...]) -> Any:
        if (known := self._recall((id(module), names))) is not None:
            return known
        own = vars(module)
        users = is_users(module.__name__, own.get("__file__"))
        users |= module.__name__.partition(".")[0] == self._package
        copy = types.ModuleType(module.__name__) if users else module
        self._seen[id(module), names] = len(self._seen), copy
        self.key.append(module.__name__)
        values = self._values({name: own[name] for name in names if name in own}, names)
        if users:
            vars(copy).update(own | values)
        return copy

    def _values(self, values: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        self.key.append(tuple(values))
        return {name: self._value(value, names) for name, value in values.items()}

    def _function(self, fun: Any) -> Any:
        if (known := self._recall(id(fun))) is not None:
            return known
        plain = getattr(fun, "py_func", fun)
        code, options, signatures = plain.__code__, _PLAIN_OPTIONS, list[Any]()
        if is_njit(fun):
            options = {"error_model": "python", **fun.targetoptions, "locals": fun.locals}
            signatures = [] if fun._can_compile else fun.nopython_signatures
        self.parallel |= bool(options.get("parallel"))
        self.key += [code, code.co_filename, repr(options), *signatures]
        self.codes.append(code)

        cells = {name: types.CellType() for name in code.co_freevars}
        namespace = {"__name__": plain.__module__, "__builtins__": plain.__builtins__}
        copy = types.FunctionType(code, namespace, plain.__name__, None, tuple(cells.values()))
        if self._seen:  # the defaults of the first function come as arguments
            copy.__defaults__ = self._value(plain.__defaults__, ())
            copy.__kwdefaults__ = self._values(plain.__kwdefaults__ or {}, ())
        result: Any = copy
        if is_njit(fun) and fun.stats.cache_path:  # the user wants the code that is on disk
            result = fun
        elif self._copies:
            checked = {**options, "boundscheck": options.get("boundscheck") is not False}
            result = require("numba", "jit", "jit=True").jit(**checked)(copy)
        self._seen[id(fun)] = len(self._seen), result

        names, free = _names(code), {}
        for name, cell in zip(code.co_freevars, plain.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # a variable that has no value yet
                free[name] = cell.cell_contents
        for name, value in self._values(free, names).items():
            cells[name].cell_contents = value
        read = {name: plain.__globals__[name] for name in names if name in plain.__globals__}
        namespace.update(self._values(read, names))
        if signatures and result is not fun:
            self._signed.append((result, signatures))
        return result


@functools.lru_cache(256)
def _names(code: types.CodeType) -> tuple[str, ...]:
    inner = [_names(one) for one in code.co_consts if isinstance(one, types.CodeType)]
    return tuple(dict.fromkeys(sum(inner, code.co_names)))


def _explain(error: Exception, codes: list[types.CodeType]) -> str:
    """Return the innermost line of the user's in numba's long report, and the cause."""
    report = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    files = {os.path.basename(code.co_filename): code.co_filename for code in codes}
    places = re.findall(r'File "(.+?)", line (\d+)', report) + re.findall(
        r" at (.+?) \((\d+)\)", report
    )
    file, line = next(
        ((files[name], int(n)) for path, n in places if (name := os.path.basename(path)) in files),
        (codes[0].co_filename, codes[0].co_firstlineno),
    )
    lines = [one.strip() for one in report.splitlines() if one.strip()]
    cause = next((one for one in lines if not one.startswith("Failed in ")), repr(error))
    if cause.startswith("No implementation") and (call := re.search(r">>> (.*)", report)):
        cause = f"numba has no {call[1]}"
    if listed := re.search(r"reflected list.* variable ('\w+') in globals", cause):
        cause = f"{listed[1]} is a list, where numba needs an array or a tuple"
    cause = re.sub(r" Raised from .*| from '.*?'", "", cause)
    source = linecache.getline(file, line).strip()
    return f'{cause[:200]}\n  File "{file}", line {line}' + f"\n    {source}" * bool(source)


def recipe(fun: Any) -> Any:
    """Pickle an njit function anew: by numba's way, a worker keeps the first globals it has met."""
    options = {**fun.targetoptions, "locals": fun.locals}
    return _njit, (fun.py_func, None if fun._can_compile else fun.nopython_signatures, options)


def _njit(function: Any, signatures: Any, options: dict[str, Any]) -> Any:
    return require("numba", "jit", "an njit function").jit(signatures, **options)(function)
