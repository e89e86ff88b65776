"""Libraries that are imported on first use."""

import importlib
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
