from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._core.objectives import Compiled
from fastpso._inputs.types import Floats

MAX_OBJECTIVES: int
SEED_WORDS: int

# Events, as fp_event in csrc/engine/run.h defines them.
READY: int
FINISHED: int
CONTROL: int
ITERATION: int
PAUSE: int
FAILED: int

def choose_kernels(want_avx2: bool) -> bool: ...

class Run:
    """One run in C. Callers check the arguments' meaning; this class checks their sizes."""

    def __init__(
        self,
        method: str,
        parameters: dict[str, float | str],
        bounds: Floats,
        integrality: NDArray[np.bool_] | None,
        starts: Floats | None,
        seed: NDArray[Any],
        rules: tuple[int, int, float, float, float, bool],
        constrained: bool,
        several_objectives: bool,
        noisy: bool = False,
        scale: Floats | None = None,
        unordered: NDArray[np.bool_] | None = None,
    ) -> None: ...
    @property
    def status(self) -> int: ...
    @property
    def nfev(self) -> int: ...
    @property
    def iteration(self) -> int:
        """The iteration that is under way or comes next; the first batch is number 0."""
    @property
    def share(self) -> float:
        """The spent share of the budgets."""
    @property
    def n_values(self) -> int:
        """The number of objectives, or 0 while that is unknown."""
    @property
    def noise_key(self) -> int: ...
    def advance(self, owner: Compiled, needs_gil: bool, report_iterations: bool) -> int:
        """Run the loop until the next event."""
    def prepare(self) -> int:
        """Have points proposed if none wait, and return READY, FINISHED or CONTROL."""
    def waiting(self) -> Floats:
        """Return a copy of the points that wait for values."""
    def record(self, values: Floats, violations: Floats | None) -> bool:
        """Take (k, M) values for the first k waiting points; say if an iteration ended."""
    def snapshot(self) -> tuple[Floats, float, float, float, list[str], Floats]:
        """Return the best point, its value and violation, the time, and the history."""
    def layout(self) -> dict[str, tuple[np.dtype[Any], tuple[int, int]]]:
        """Return the type and shape of each piece of state."""
    def arrays_of_points(self) -> list[str]:
        """Return the names of the state that holds points, as "batch.field" counts them."""
    def read(self, name: str) -> NDArray[Any]:
        """Return a copy of a piece of state, always in two dimensions."""
    def write(self, arrays: Mapping[str, ArrayLike]) -> None:
        """Replace pieces of a method's state: all of them or, if one is unfit, none."""
    def state(self) -> dict[str, NDArray[Any]]: ...
    def restore(self, arrays: dict[str, NDArray[Any]]) -> None:
        """Go on from a whole state. After a ValueError the run is unusable."""
