"""The interfaces of other libraries, on fastpso's engine. docs/moving.md lists the differences."""

import importlib as _importlib
import typing as _typing

from fastpso.compat import pyswarm, pyswarms

# `scipy` and `optuna` are public too, but a star import must not shadow those libraries.
__all__ = ["pyswarm", "pyswarms"]

if not _typing.TYPE_CHECKING:

    def __getattr__(name):
        if name not in ("optuna", "scipy"):
            raise AttributeError(f"module 'fastpso.compat' has no attribute {name!r}")
        return _importlib.import_module(f"fastpso.compat.{name}")
