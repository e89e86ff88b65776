"""Further names for our modules."""

import importlib
import pkgutil
import sys

HOME = "fastpso.compat.pyswarms"


def stand_for(name: str, *parts: str) -> None:
    """Let the module `name` also be its own submodules, where pyswarms has a file per class."""
    module = sys.modules[name]
    for part in parts:
        sys.modules[f"{name}.{part}"] = module
        setattr(module, part, module)


def install() -> None:
    """Make every later import of pyswarms in this process give fastpso's version.

    Call it before the first of them. It changes no file, and pyswarms need not be installed.
    """
    home = sys.modules[HOME]
    if sys.modules.get("pyswarms") not in (None, home):
        raise RuntimeError(
            "pyswarms has been imported already; call install() before the first import of it, "
            "and in a notebook restart the kernel"
        )
    for found in pkgutil.walk_packages(home.__path__, f"{HOME}."):
        importlib.import_module(found.name)
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(f"{HOME}."):
            sys.modules["pyswarms" + name.removeprefix(HOME)] = module
