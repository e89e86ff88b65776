from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from fastpso._inputs.types import Floats

def choose_kernels(limit: int) -> str: ...

class NativeObjective:
    @property
    def dim(self) -> int: ...
    @property
    def n_values(self) -> int: ...
    def capsule(self) -> object: ...
    def __call__(self, x: ArrayLike) -> Any: ...

class Formula(NativeObjective):
    def __init__(
        self,
        name: str,
        dim: int,
        n_values: int = 1,
        data: Floats | None = None,
        workspace: int = 0,
        cost: float | None = None,
    ) -> None: ...

class Composite(NativeObjective):
    def __init__(self, dim: int, components: Sequence[Any], noisy: bool = False) -> None: ...
