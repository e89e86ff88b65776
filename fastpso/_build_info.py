"""What is installed, and which kernels run."""

from fastpso import _core
from fastpso._version import __version__


def build_info() -> dict[str, str]:
    """Return the ``version``, and the ``kernel`` in use.

    That is the widest of ``"avx512"``, ``"avx2"``, ``"neon"`` and ``"portable"`` that the processor
    can run. To choose another, set ``FASTPSO_KERNEL`` to its name before the import. All give
    identical results.

    Examples
    --------
    >>> build_info()["kernel"] in ("avx512", "avx2", "neon", "portable")
    True
    """
    return {"version": __version__, "kernel": _core.kernel()}
