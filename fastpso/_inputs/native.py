"""Recognising users' compiled functions."""

import ctypes
import sys
from typing import Any

_EXPECTED = "double (int, double *) or double (int, double *, void *)"
_TAKES_DATA = {"double (int, double *)": False, "double (int, double *, void *)": True}
_C_NAMES = {
    ctypes.c_double: "double",
    ctypes.c_int: "int",
    ctypes.POINTER(ctypes.c_double): "double *",
    ctypes.c_void_p: "void *",
}


def as_native(fun: Any) -> tuple[int, int, bool] | None:
    """Return a compiled function's address, its user data, and whether it takes that.

    Return None for anything else. The addresses are valid while `fun` lives.
    """
    if _is_a(fun, "scipy", "LowLevelCallable"):
        capsule = tuple.__getitem__(fun, 0)
        signature = _capsule_call("PyCapsule_GetName", ctypes.c_char_p, capsule)
        address = _capsule_call("PyCapsule_GetPointer", ctypes.c_void_p, capsule, signature)
        data = _capsule_call("PyCapsule_GetContext", ctypes.c_void_p, capsule)
        return address or 0, data or 0, _takes_data((signature or b"").decode())
    if _is_a(fun, "numba.core.ccallback", "CFunc"):
        fun = fun.ctypes
    if not _is_a(fun, "ctypes", "_CFuncPtr"):
        return None
    arguments = "no argtypes" if fun.argtypes is None else ", ".join(map(_c_name, fun.argtypes))
    takes_data = _takes_data(f"{_c_name(fun.restype)} ({arguments})")
    return ctypes.cast(fun, ctypes.c_void_p).value or 0, 0, takes_data


def _is_a(fun: object, module: str, kind: str) -> bool:
    """An object of a library can exist only if the user has imported that library."""
    return isinstance(fun, getattr(sys.modules.get(module), kind, ()))


def _c_name(kind: Any) -> str:
    return _C_NAMES.get(kind) or getattr(kind, "__name__", "void")


def _takes_data(signature: str) -> bool:
    if signature not in _TAKES_DATA:
        raise TypeError(f"a native fun must have the signature {_EXPECTED}, got {signature}")
    return _TAKES_DATA[signature]


def _capsule_call(name: str, returns: Any, capsule: object, *names: bytes) -> Any:
    prototype = ctypes.PYFUNCTYPE(returns, ctypes.py_object, *[ctypes.c_char_p] * len(names))
    return prototype((name, ctypes.pythonapi))(capsule, *names)
