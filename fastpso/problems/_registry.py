"""The built-in problems by name."""

import difflib
import numbers
import os
from collections.abc import Callable

from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.problems import _cec2017, _classic, _pareto, _pendulum
from fastpso.problems._builtin import BuiltinProblem, Request

_BUILDERS: dict[str, Callable[[Request], BuiltinProblem]] = {
    **_classic.BUILDERS,
    **_cec2017.BUILDERS,
    "pendulum": _pendulum.Pendulum,
    **_pareto.BUILDERS,
}
_MAX_SEED = 2**128


def names() -> list[str]:
    """Return the names that `get` knows.

    Examples
    --------
    >>> names()[:2]
    ['sphere', 'schwefel_2_22']
    """
    return list(_BUILDERS)


def get(
    name: str,
    dim: int | None = None,
    *,
    shift: int | ArrayLike | None = None,
    rotate: int | None = None,
    data_dir: str | os.PathLike[str] | None = None,
) -> BuiltinProblem:
    """Return a built-in problem.

    Parameters
    ----------
    name : str
        One of `names()`, in any letter case.
    dim : int, optional
        The number of variables. By default 30, unless the problem has its own.
    shift : int or array_like, optional
        For a classic problem: a seed, which moves the optimum to a random point in the
        central 80% of the box, or the new optimum itself.
    rotate : int, optional
        For a classic problem: the seed of a random rotation around the optimum.
    data_dir : path, optional
        The folder of CEC 2017 data. By default ``FASTPSO_CEC2017_DIR``, or else the copy in
        the minionpy package. Other problems read no data.

    Examples
    --------
    >>> problem = get("rastrigin", dim=2, shift=[1, -2])
    >>> problem([[1, -2], [2, -2]])
    array([0., 1.])
    """
    if not isinstance(name, str):
        raise TypeError(f"name must be one of problems.names(), got {checks.show(name)}")
    key = name.lower()
    if key not in _BUILDERS:
        close = difflib.get_close_matches(key[:100], _BUILDERS, 1)
        hint = f"; did you mean {close[0]!r}?" if close else f": {', '.join(_BUILDERS)}"
        raise ValueError(f"name {checks.show(name)} is not one of problems.names(){hint}")
    if not isinstance(data_dir, str | os.PathLike | None):
        raise TypeError(f"data_dir must be a path, got {checks.show(data_dir)}")
    request = Request(
        build=_BUILDERS[key],
        name=key,
        dim=None if dim is None else checks.integer("dim", dim, 1, checks.MAX_DIM),
        shift=None if shift is None else _seed_or_point(shift),
        rotate=None if rotate is None else checks.integer("rotate", rotate, 0, _MAX_SEED),
        data_dir=None if data_dir is None else os.fsdecode(data_dir),
    )
    return request.build(request)


def _seed_or_point(shift: object) -> int | Floats:
    if isinstance(shift, numbers.Integral):
        return checks.integer("shift", shift, 0, _MAX_SEED)
    expected = "an integer seed or a point"
    point = checks.floats("shift", shift, expected)
    if point.ndim != 1:
        raise TypeError(f"shift must be {expected}, got {checks.show(shift)}")
    return point
