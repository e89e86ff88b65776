"""What all built-in problems share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fastpso._core.problems import NativeObjective
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.problems._problem import Problem


@dataclass(frozen=True)
class Request:
    """The arguments of `get`, with the function that builds a problem from them."""

    build: Callable[["Request"], "BuiltinProblem"]
    name: str
    dim: int | None
    shift: int | Floats | None
    rotate: int | None
    data_dir: str | None

    def dim_from(self, lowest: int, default: int) -> int:
        """Return the dimension of a problem that scales."""
        if self.dim is None:
            return default
        return checks.integer(f"dim of {self.name}", self.dim, lowest, checks.MAX_DIM)

    def dim_among(self, dims: Sequence[int], default: int | None = None) -> int:
        """Return the dimension of a problem that has only these. The default is the first."""
        if self.dim is not None and self.dim not in dims:
            choices = " or ".join(map(str, dims))
            raise ValueError(f"dim of {self.name} must be {choices}, got {self.dim}")
        return self.dim or default or dims[0]

    def refuse_moves(self, reason: str) -> None:
        """Raise if a shift or a rotation was asked for."""
        for argument, value in ("shift", self.shift), ("rotate", self.rotate):
            if value is not None:
                raise ValueError(
                    f"{argument} must be None for {self.name}, {reason}; got {checks.show(value)}"
                )


class BuiltinProblem(Problem):
    """A problem that is evaluated in C, and pickled as the request that built it."""

    def __init__(
        self,
        request: Request,
        fun: NativeObjective,
        bounds: ArrayLike,
        *,
        f_opt: float | None = None,
        x_opt: ArrayLike | None = None,
        data_digest: str | None = None,
    ) -> None:
        super().__init__(
            fun,
            bounds,
            name=request.name,
            vectorized=True,
            f_opt=f_opt,
            x_opt=x_opt,
            n_objectives=fun.n_values,
        )
        self._request = replace(request, dim=self.dim)
        self._data_digest = data_digest
        # An edit in place would not move the function, and would be lost in a pickle.
        for array in self.bounds, self.x_opt:
            if array is not None:
                array.flags.writeable = False
        self._as_built = dict(vars(self))

    def __call__(self, x: ArrayLike) -> Any:
        """Evaluate one point of shape ``(D,)``, or the rows of an ``(n, D)`` array."""
        ready = type(x) is np.ndarray and x.dtype == np.float64
        return self.fun(x if ready else checks.floats("x", x))

    def _identity(self) -> dict[str, Any]:
        """Return JSON data that determines the objective."""
        request = self._request
        shift = request.shift.tolist() if isinstance(request.shift, np.ndarray) else request.shift
        identity = {"name": request.name, "dim": self.dim, "shift": shift, "rotate": request.rotate}
        return identity | ({"data": self._data_digest} if self._data_digest else {})

    def __reduce__(self) -> tuple[Any, ...]:
        reassigned = {
            key: value
            for key, value in vars(self).items()
            if key != "_as_built"
            and (key not in self._as_built or value is not self._as_built[key])
        }
        return self._request.build, (self._request,), reassigned or None

    def __repr__(self) -> str:
        moves = {"shift": self._request.shift, "rotate": self._request.rotate}
        shown = [
            f", {key}={value if isinstance(value, int) else '[...]'}"
            for key, value in moves.items()
            if value is not None
        ]
        return f"<Problem {self.name}, dim={self.dim}{''.join(shown)}>"


def identity_of(problem: Problem | None) -> dict[str, Any] | None:
    """Return JSON data that determines a built-in problem, and None for anything else."""
    if isinstance(problem, BuiltinProblem) and problem.fun is problem._as_built["fun"]:
        return problem._identity()
    return None


class Component(NamedTuple):
    """factor * (the sum of the terms) + bias, on z = matrix (x - shift) + offset.

    Each term is a base function's name and the count of entries of z that it takes, in order.
    """

    terms: Sequence[tuple[str, int]]
    shift: Floats | None = None
    matrix: Floats | None = None
    offset: Floats | None = None
    factor: float = 1.0
    bias: float = 0.0
    width: float = 1.0
