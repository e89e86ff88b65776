"""A digest that tells whether the user's code has changed. In doubt, it says that it has.

Each of the user's modules that the code reaches counts whole, by its source, and so does all that
it may import. Only the script or notebook does not, since that is where seeds and plots are added.
Values in memory count if the code names them. Data files and installed packages are not seen.
"""

import collections
import functools
import gc
import sys
import types
from typing import Any

from fastpso._inputs.libraries import is_users
from fastpso.batch import _sources
from fastpso.batch._tracing import MAX_DEPTH, PLAIN, Trace, hashed, namespace_of, nested

MARK = "2:"  # sets these apart from the fingerprints of format 1

# With these, code can reach what it does not name.
_ANY_GLOBAL = {"globals", "eval", "exec", "modules"}
_ANY_ATTRIBUTE = {"getattr", "vars", "__dict__", *_ANY_GLOBAL}
_ANY_MODULE = {"import_module", "__import__"}


class Fingerprints:
    """Reads each file once, so that an edit during a batch never passes for the code that ran."""

    def __init__(self) -> None:
        self._read = functools.cache(_sources.read)

    def of(self, value: object) -> str:
        walk = _Walk()
        in_memory, files, sources = walk.everything(value), walk.files, {}
        while files:
            file, package = files.pop()
            if file not in sources:
                sources[file], imported = self._read(file, package)
                files.update(*map(_files_along, imported))
        return MARK + hashed(b"".join([in_memory, *sorted(sources.values())])).hex()


def is_accepted(accepted: list[str], fingerprint: str, value: object) -> bool:
    """Return whether `value`, which has that fingerprint, is code that made stored runs."""
    if any(one.startswith(MARK) for one in accepted):
        return fingerprint in accepted
    return Trace().digest(value, 0).hex() in accepted


def _files_along(name: str) -> set[tuple[str, str]]:
    """Return the files that importing a name runs, each with its package."""
    return {
        (file, module if folders else module.rpartition(".")[0])
        for module, file, folders in _sources.locate(name)
        if file
    }


class _Walk(Trace):
    """A wider trace, which also collects the files of the modules that it meets."""

    def __init__(self) -> None:
        super().__init__()
        self.files: set[tuple[str, str]] = set()
        self._modules: dict[str, dict[str, Any]] = {}  # those that code can take attributes of
        self._names: set[str] = set()
        self._texts: set[str] = set()
        self._waiting: list[Any] = []
        self._owned = functools.cache(is_users)

    def everything(self, value: object) -> bytes:
        digests, done = [], set[tuple[str, str]]()
        self._waiting = [value]
        while self._waiting:
            batch, self._waiting = self._waiting, []
            digests += sorted(self.digest(item, 0) for item in batch)
            if self._names & _ANY_MODULE:
                for top in {text.partition(".")[0] for text in self._texts}:
                    for name in _sources.members(top) if top.isidentifier() else ():
                        self._import(name)
            for module, namespace in sorted(self._modules.items()):
                for name in sorted(_public(namespace)):
                    named = name in self._names or self._names & _ANY_ATTRIBUTE
                    if named and (module, name) not in done:
                        done.add((module, name))
                        self._waiting.append((name, namespace[name]))
        return hashed(b"".join(digests))

    def digest(self, value: Any, depth: int) -> bytes:
        if type(value) is str and len(value) < 200:
            self._texts.add(value)
        if depth == MAX_DEPTH and type(value) not in PLAIN:
            self._waiting.append(value)
            return b""
        return super().digest(value, depth)

    def _parts(self, value: Any) -> list[Any]:
        parts = super()._parts(value)
        match value:
            case types.CodeType():
                self._names.update(value.co_names)
                arguments = value.co_varnames[: value.co_argcount + value.co_kwonlyargcount]
                return [*parts, arguments, getattr(value, "co_exceptiontable", None)]
            case types.ModuleType():
                self._meet(vars(value), attributes=True)
            case types.BuiltinFunctionType():
                self._meet(namespace_of(value.__module__))
            case property():
                return [*parts, value.fset]
            case functools.partial():
                return [*parts, value.func, value.args, value.keywords]
            case collections.defaultdict():
                return [*parts, value.default_factory, type(value)]
            case tuple() | list() | set() | frozenset() | dict():
                if type(value).__module__ != "builtins":
                    return [*parts, type(value), getattr(value, "__dict__", None)]
        return parts

    def _opaque(self, value: Any) -> list[Any]:
        return [*super()._opaque(value), *gc.get_referents(value)]

    def _function(self, function: types.FunctionType) -> list[Any]:
        parts, namespace = super()._function(function), function.__globals__
        if not self._meet(namespace):
            return parts
        for name in _sources.imports(function.__code__, namespace.get("__package__")):
            self._import(name)
        if any(_ANY_GLOBAL.intersection(code.co_names) for code in nested(function.__code__)):
            parts += [(name, namespace[name]) for name in sorted(_public(namespace))]
        return [*parts, vars(function)]

    def _class(self, kind: type) -> list[Any]:
        special = [
            (name, member)
            for base in kind.__mro__
            if self._meet(namespace_of(base.__module__))
            for name, member in vars(base).items()
            if name.startswith("__") and (callable(member) or isinstance(member, classmethod))
        ]
        bases = [base.__name__ for base in kind.__bases__]
        return [*super()._class(kind), *special, bases, type(kind)]

    def _import(self, name: str) -> None:
        self.files |= _files_along(name)
        for module, _, _ in _sources.locate(name):
            if module in sys.modules:
                self._meet(namespace_of(module), attributes=True)

    def _meet(self, namespace: dict[str, Any], attributes: bool = False) -> bool:
        """Note a module if it is the user's, and return whether it is."""
        if not self._is_users(namespace):
            return False
        name, file = str(namespace.get("__name__")), namespace.get("__file__")
        if isinstance(file, str) and name != "__main__":
            self.files.add((file, namespace.get("__package__") or ""))
        if attributes:
            self._modules[name] = namespace
        return True

    def _is_users(self, namespace: dict[str, Any]) -> bool:
        return self._owned(str(namespace.get("__name__")), namespace.get("__file__"))


def _public(namespace: dict[str, Any]) -> list[str]:
    return [name for name in list(namespace) if not name.startswith("__")]
