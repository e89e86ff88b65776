from collections.abc import Callable
from typing import Any, Protocol, type_check_only

from fastpso._inputs.types import Floats

@type_check_only
class Compiled(Protocol):
    """What the C loop can evaluate."""

    def capsule(self) -> object:
        """Return a capsule of an fp_objective that lives as long as this object."""

class NativeFunction:
    """A function pointer, and the `owner` that keeps it valid."""

    def __init__(
        self, address: int, data: int, takes_data: bool, dim: int, owner: object
    ) -> None: ...
    def capsule(self) -> object: ...

class PythonFunction:
    """A Python callable. `convert` gets any unusual return value, and the argument behind it."""

    def __init__(
        self,
        fun: Callable[..., object],
        args: tuple[Any, ...],
        dim: int,
        vectorized: bool,
        convert: Callable[[Any, Floats], object],
    ) -> None: ...
    def capsule(self) -> object: ...
    def take_error(self) -> BaseException:
        """Return, and forget, the exception that made the loop fail."""

def grain(owner: Compiled) -> int:
    """Return how many points take at most about a millisecond."""

def evaluate(owner: Compiled, points: Floats, noise_key: int, first_index: int) -> Floats:
    """Return the (n, M) values of a native objective, computed without the GIL."""
