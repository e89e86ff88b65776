"""The user's own modules: which they are and what they import, found without importing them."""

import ast
import contextlib
import dis
import importlib.machinery
import importlib.util
import pathlib
import sys
import types
from collections.abc import Iterator

from fastpso._inputs.libraries import is_users
from fastpso.batch._tracing import hashed, nested


def imports(code: types.CodeType, package: str | None) -> Iterator[str]:
    """Yield the full names of all that the code may import."""
    for block in nested(code):
        steps = [step for step in dis.get_instructions(block) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                with contextlib.suppress(ImportError):
                    name = importlib.util.resolve_name("." * level.argval + step.argval, package)
                    yield from (name, *(f"{name}.{member}" for member in members.argval or ()))


def locate(name: str) -> Iterator[tuple[str, str | None, list[str]]]:
    """Yield the name, file and folders of each of the user's modules along a dotted name."""
    parts, folders = name.split("."), list[str]()
    for depth, part in enumerate(parts, 1):
        prefix = ".".join(parts[:depth])
        if prefix in sys.modules:
            namespace = getattr(sys.modules[prefix], "__dict__", {})
            file, inside = namespace.get("__file__"), namespace.get("__path__")
        else:
            find = importlib.machinery.PathFinder.find_spec
            spec = importlib.util.find_spec(part) if depth == 1 else find(part, folders)
            if spec is None:
                return
            file = spec.origin if spec.has_location else None
            inside = spec.submodule_search_locations
        if prefix == "__main__" or not is_users(prefix, file):
            return
        yield prefix, file, (folders := list(inside or ()))


def members(name: str) -> Iterator[str]:
    """Yield a top-level name of the user's, and every module under it."""
    for _, _, folders in locate(name):
        yield name
        for folder in folders:
            for file in sorted(pathlib.Path(folder).rglob("*.py")):
                yield ".".join([name, *file.relative_to(folder).with_suffix("").parts])


def read(file: str, package: str) -> tuple[bytes, list[str]]:
    """Return a digest of a module that ignores comments and layout, and what it imports."""
    content = b""
    try:
        content = pathlib.Path(file).read_bytes()
        tree = ast.parse(content, file)
        code = compile(tree, file, "exec", dont_inherit=True)
        return hashed(ast.dump(tree).encode(errors="replace")), list(imports(code, package))
    except (OSError, SyntaxError, ValueError, RecursionError):  # a compiled module, for one
        return hashed(content), []
