"""The Cython bindings, which own the C objects, and the choice of their kernels."""

import importlib
import os

try:
    importlib.import_module("fastpso._core.engine")
except ModuleNotFoundError as error:
    if error.name != "fastpso._core.engine":
        raise
    raise ImportError(
        f"fastpso was imported from {os.path.dirname(os.path.dirname(__file__))}, where its C "
        "extension is not built for this Python. In the checkout, run `pip install -e .` to build "
        "it in place. To use a copy that is already installed, start Python in another folder."
    ) from None

from fastpso._core import engine, problems

# Those that this processor can run, from the plainest up, in the order of fp_build.
KERNELS = tuple(dict.fromkeys(problems.choose_kernels(limit) for limit in range(3)))
_kernel = KERNELS[-1]


def choose_kernel(name: str) -> str:
    """Use the named kernels, or else the fastest, and return the name of those in use."""
    global _kernel
    build = KERNELS.index(name if name in KERNELS else KERNELS[-1])
    engine.choose_kernels(build)
    _kernel = problems.choose_kernels(build)
    return _kernel


def kernel() -> str:
    return _kernel


def _obey_environment() -> None:
    wanted = os.environ.get("FASTPSO_KERNEL", "").lower() or "auto"
    if wanted not in (choose_kernel(wanted), "auto"):
        raise ImportError(
            f"FASTPSO_KERNEL is {wanted!r}; on this processor it must be auto or one of "
            + ", ".join(KERNELS)
        )


_obey_environment()
