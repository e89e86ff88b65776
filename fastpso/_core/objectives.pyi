from collections.abc import Callable, Sequence
from typing import Any, Protocol, type_check_only

from fastpso._inputs.types import Floats

WHOLE_BATCH: int

@type_check_only
class Compiled(Protocol):
    """What the C loop can evaluate."""

    def capsule(self) -> object:
        """Return a capsule of an fp_objective that lives as long as this object."""

def fail(error: BaseException) -> None:
    """Have the function that this thread is evaluating fail."""

def take_error() -> BaseException | None:
    """Return, and forget, the exception that made this thread's evaluation fail."""

class Function:
    needs_gil: bool
    def capsule(self) -> object: ...

class NativeFunction(Function):
    """A function pointer, and the `owner` that keeps it valid."""

    def __init__(
        self, address: int, data: int, takes_data: bool, needs_gil: bool, dim: int, owner: object
    ) -> None: ...

class CompiledFunction(Function):
    """A loop from jit_loop.py, and its table. With `needs_gil`, threads take turns at it."""

    def __init__(
        self, address: int, table: Any, needs_gil: bool, dim: int, owner: object
    ) -> None: ...

class PythonFunction(Function):
    """A Python callable. `convert` gets any unusual return value, and the argument behind it."""

    def __init__(
        self,
        fun: Callable[..., object],
        args: tuple[Any, ...],
        dim: int,
        vectorized: bool,
        convert: Callable[[Any, Floats], object],
    ) -> None: ...

class Task:
    """An fp_task. A constraint is (function or sparse matrix, low, high, eq_tol, guards)."""

    needs_gil: bool  # whether the objective does
    grain: int  # the points that take at most about a millisecond, or WHOLE_BATCH

    def __init__(
        self, objective: Compiled | None, constraints: Sequence[tuple[Any, ...]], dim: int
    ) -> None: ...
    def evaluate(
        self, points: Floats, noise_key: int, first_index: int, n_values: int
    ) -> tuple[Floats, Floats, Floats, tuple[int, int] | None]:
        """Evaluate the first points, for a moment or until a function fails.

        Return their values, violations and seconds, and any failure's culprit and misfit.
        """

def evaluate(owner: Compiled, points: Floats, noise_key: int, first_index: int) -> Floats:
    """Return the (n, M) values of a native objective, computed without the GIL."""
