"""An objective together with its box and what is known of its optimum."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fastpso._core import objectives
from fastpso._inputs import checks, functions, native, returns
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats


class Problem:
    """An objective packaged like the built-in ones.

    Parameters
    ----------
    fun : callable or native function
        The objective, in any form that `minimize` accepts.
    bounds : array_like, scipy.optimize.Bounds or dict
        The variables, as for `minimize`. The attribute ``bounds`` has a ``(low, high)`` row for
        each, and ``variables`` has any that were declared.
    name : str, optional
        Labels the problem in studies. By default, the name of `fun`.
    args : tuple
        Extra arguments for `fun`. Any that `minimize` gets take their place.
    jit : bool
        Whether runs compile `fun`, as `minimize` does with ``jit=True``.
    vectorized : bool
        Whether `fun` maps an ``(n, D)`` array to ``n`` values.
    f_opt, x_opt : optional
        The lowest value and a point that has it, if they are known.
    n_objectives : int, optional
        How many values `fun` returns for a point, if that is known.

    Examples
    --------
    >>> bowl = Problem(lambda x: x @ x, [(-5, 5)] * 2, name="bowl", f_opt=0)
    >>> bowl([3, 4])
    25.0
    >>> bowl([[3, 4], [1, 0]])
    array([25.,  1.])
    """

    # A problem has these of its own only if they are set, so older pickles and digests hold.
    variables: Any = None
    args: tuple[Any, ...] = ()
    jit = False

    def __init__(
        self,
        fun: Any,
        bounds: Any,
        *,
        name: str | None = None,
        args: Any = (),
        jit: bool = False,
        vectorized: bool = False,
        f_opt: float | None = None,
        x_opt: Any = None,
        n_objectives: int | None = None,
    ) -> None:
        if not functions.is_function(fun):
            raise TypeError(f"fun must be callable or a native function, got {checks.show(fun)}")
        if name is None:
            name = str(getattr(fun, "__name__", type(fun).__name__))
        if not isinstance(name, str):
            raise TypeError(f"name must be a string, got {checks.show(name)}")
        if n_objectives is not None:
            n_objectives = checks.integer("n_objectives", n_objectives, 1)
        self.fun = fun
        self.name = name
        space = Space(bounds)
        self.bounds = space.bounds
        if space.declared:
            self.variables = space.declared
        if args := checks.arguments(args, fun):
            if native.as_native(fun) is not None:
                raise TypeError(f"args must be empty for a native fun, got {checks.show(args)}")
            self.args = args
        if checks.flag("jit", jit):
            self.jit = True
        self.vectorized = checks.flag("vectorized", vectorized)
        self.f_opt = None if f_opt is None else checks.number("f_opt", f_opt)
        if space.named and x_opt is not None:
            self.x_opt = space.point(space.rows("x_opt", x_opt)[0])
        else:
            self.x_opt = None if x_opt is None else as_point("x_opt", x_opt, self.dim)
        self.n_objectives = n_objectives

    @property
    def dim(self) -> int:
        """The number of variables."""
        return len(self.bounds)

    def __call__(self, x: Any) -> Any:
        """Evaluate one point of shape ``(D,)``, or the rows of an ``(n, D)`` array.

        If the variables have names, it takes a dict or a list of them.
        """
        space = Space(self.variables) if isinstance(self.variables, dict) else None
        if space is None:
            points = checks.floats("x", x)
        else:
            points = space.rows("x", x, inside=False)[0 if isinstance(x, Mapping) else ...]
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"x must have shape ({self.dim},) or (n, {self.dim}), got {points.shape}"
            )
        rows = np.atleast_2d(points)
        values = returns.as_numbers(self._evaluate(rows, space), self.name, points)
        if values.ndim == 2 and values.shape[1] == 1:
            values = values[:, 0]
        if values.ndim not in (1, 2) or len(values) != len(rows):
            raise ValueError(
                f"{self.name} must give one value, or one row of values, for each of "
                f"{len(rows)} points; got shape {values.shape}"
            )
        if points.ndim == 2:
            return values
        return values[0] if values.ndim == 2 else float(values[0])

    def _evaluate(self, rows: Floats, space: Space | None = None) -> Any:
        if (addresses := native.as_native(self.fun)) is not None:
            function = objectives.NativeFunction(*addresses, self.dim, self.fun)
            with native.catching_errors():
                return objectives.evaluate(function, rows, 0, 0)
        if self.vectorized:
            return self.fun(space.batch(rows) if space else rows, *self.args)
        return [self.fun(point, *self.args) for point in (space.points(rows) if space else rows)]

    def __repr__(self) -> str:
        return f"<Problem {self.name}, dim={self.dim}>"


def as_point(name: str, value: object, dim: int) -> Floats:
    """Return `dim` finite numbers as a new array."""
    point = checks.floats(name, value)
    if point.shape != (dim,) or not np.isfinite(point).all():
        raise ValueError(f"{name} must be {dim} finite numbers, got {checks.show(value)}")
    return point
