"""Users' native functions: recognising them, catching their errors, and making them again."""

import contextlib
import ctypes
import sys
import threading
from collections.abc import Iterator
from typing import Any

from fastpso._core import objectives
from fastpso._inputs.libraries import is_a, require

_EXPECTED = "double (int, double *) or double (int, double *, void *)"
_TAKES_DATA = {"double (int, double *)": False, "double (int, double *, void *)": True}
_C_NAMES = {
    ctypes.c_double: "double",
    ctypes.c_int: "int",
    ctypes.POINTER(ctypes.c_double): "double *",
    ctypes.c_void_p: "void *",
}
_USES_PYTHON = 4  # the flag of functions from PyDLL and PYFUNCTYPE


def as_native(fun: Any) -> tuple[int, int, bool, bool] | None:
    """Return a function's address, its data, whether it takes that, and whether it needs the GIL.

    Return None for a function that is not native. The addresses are valid while `fun` lives.
    """
    if is_a(fun, "scipy", "LowLevelCallable"):
        capsule = tuple.__getitem__(fun, 0)
        signature = _capsule_call("PyCapsule_GetName", ctypes.c_char_p, capsule)
        address = _capsule_call("PyCapsule_GetPointer", ctypes.c_void_p, capsule, signature)
        data = _capsule_call("PyCapsule_GetContext", ctypes.c_void_p, capsule)
        takes_data = _takes_data((signature or b"").decode())
        return address or 0, data or 0, takes_data, _needs_gil(fun.function)
    if is_a(fun, "numba.core.ccallback", "CFunc"):
        fun = fun.ctypes
    if not is_a(fun, "ctypes", "_CFuncPtr"):
        return None
    arguments = "no argtypes" if fun.argtypes is None else ", ".join(map(_c_name, fun.argtypes))
    takes_data = _takes_data(f"{_c_name(fun.restype)} ({arguments})")
    return ctypes.cast(fun, ctypes.c_void_p).value or 0, 0, takes_data, _needs_gil(fun)


def _needs_gil(fun: Any) -> bool:
    return bool(getattr(fun, "_flags_", 0) & _USES_PYTHON)


def _c_name(kind: Any) -> str:
    return _C_NAMES.get(kind) or getattr(kind, "__name__", "void")


def _takes_data(signature: str) -> bool:
    if signature not in _TAKES_DATA:
        raise TypeError(f"a native fun must have the signature {_EXPECTED}, got {signature}")
    return _TAKES_DATA[signature]


def _capsule_call(name: str, returns: Any, capsule: object, *names: bytes) -> Any:
    prototype = ctypes.PYFUNCTYPE(returns, ctypes.py_object, *[ctypes.c_char_p] * len(names))
    return prototype((name, ctypes.pythonapi))(capsule, *names)


class _Hook:
    """numba, Cython and ctypes return 0 after an exception, and tell only sys.unraisablehook."""

    lock = threading.Lock()

    def __init__(self) -> None:
        self.previous = sys.unraisablehook
        self.threads: list[int] = []

    def __call__(self, event: Any) -> None:
        # A finalizer's error names its object, and belongs to the previous hook.
        native = isinstance(event.object, str) or "ctypes" in (event.err_msg or "")
        if native and threading.get_ident() in self.threads:
            objectives.fail(event.exc_value)
        else:
            self.previous(event)


@contextlib.contextmanager
def catching_errors() -> Iterator[None]:
    """Within this, an exception in a native function ends the core's evaluation."""
    with _Hook.lock:
        hook = sys.unraisablehook if isinstance(sys.unraisablehook, _Hook) else _Hook()
        sys.unraisablehook = hook
        hook.threads.append(threading.get_ident())
    try:
        yield
    finally:
        with _Hook.lock:
            hook.threads.remove(threading.get_ident())
            if not hook.threads and sys.unraisablehook is hook:
                sys.unraisablehook = hook.previous


def recipe(fun: Any) -> Any:
    """Return how pickle can make a native function again, or else NotImplemented."""
    if is_a(fun, "numba.core.ccallback", "CFunc"):
        return _compile, (fun._pyfunc, fun._sig, dict(fun._compiler.targetoptions))
    if is_a(fun, "scipy", "LowLevelCallable") and fun.user_data is None:
        return type(fun), (fun.function,)
    if not is_a(fun, "ctypes", "_CFuncPtr"):
        return NotImplemented
    library = (fun._objects or {}).get("0")
    if isinstance(library, ctypes.CDLL) and library._name and (found := as_native(fun)):
        return _load, (type(library), library._name, fun.__name__, found[2])
    raise TypeError("of ctypes functions, only those of a library can be loaded there again")


def _compile(function: Any, signature: Any, options: dict[str, Any]) -> Any:
    return require("numba", "jit", "a cfunc").cfunc(signature, **options)(function)


def _load(kind: Any, path: str, name: str, takes_data: bool) -> Any:
    fun = kind(path)[name]
    fun.restype, *arguments = list(_C_NAMES)[: 3 + takes_data]
    fun.argtypes = arguments
    return fun
