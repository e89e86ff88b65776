"""Libraries that are imported on first use, and telling them from the user's code."""

import functools
import importlib
import os
import sys
from typing import Any


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or raise an ImportError that names the extra which brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"{purpose} needs {package}: run `pip install {package}`, "
            f"or install fastpso with its [{extra}] extra",
            name=package,
        ) from error


def is_a(value: object, module: str, kind: str) -> bool:
    """An object of a library can exist only if the user has imported that library."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def is_users(name: Any, file: Any) -> bool:
    """Tell by its place, since the user's module may have the name of a standard one."""
    top = str(name).partition(".")[0]
    if top in ("fastpso", "__main__"):
        return top == "__main__"
    if not isinstance(file, str):
        return top not in sys.stdlib_module_names
    installed = {"site-packages", "dist-packages"} & set(file.split(os.sep))
    return not (installed or os.path.realpath(file).startswith(_folders()))


@functools.cache
def _folders() -> tuple[str, ...]:
    import sysconfig

    paths = map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib"))
    return tuple(os.path.join(os.path.realpath(path), "") for path in paths)
