from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpso._core.objectives import Task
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

def choose_kernels(limit: int) -> None: ...

_Rules = tuple[int, int, float, float, float, bool]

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
        rules: _Rules,
        constrained: bool,
        several_objectives: bool,
        noisy: bool = False,
        scale: Floats | None = None,
        unordered: NDArray[np.bool_] | None = None,
        variables: tuple[Floats, Floats] | None = None,
        cached: bool = False,
        task: Task | None = None,
        equalities: tuple[Any, ...] | None = None,
    ) -> None: ...

    # The members of fp_run in csrc/engine/run.h. Only `elapsed` can be set.
    status: int
    nfev: int
    nfailed: int
    told: int
    varied: bool
    starts_afresh: bool
    iteration: int
    share: float
    n_values: int
    noise_key: int
    elapsed: float
    tried: int  # nfev, and the points that guards have kept out
    wanted: int  # the points that the pending batch lacks
    budget_left: int
    idle: bool  # whether no thread is stepping it
    failure: tuple[int, int]  # after FAILED: the culprit and the misfit of fp_job

    def change_rules(self, rules: _Rules) -> None: ...
    def change_variables(self, variables: tuple[Floats, Floats] | None) -> None: ...

    # Stepping

    def advance(self, owner: Task, report_iterations: bool, only_evaluate: bool = False) -> int:
        """Run the loop until the next event."""
    def prepare(self) -> int:
        """Have the method take a full batch or propose one, and return the event."""
    def think(self) -> int:
        """The same without the GIL. Results can be read meanwhile."""
    def waiting(self, most: int = ...) -> Floats:
        """Return a copy of the rows that wait for values."""
    def record(self, values: Floats, violations: Floats | None, close: bool = True) -> bool:
        """Take (k, M) values for the first k waiting rows; say if an iteration ended."""

    # Points out of turn. These take and give coordinates.

    def decode(self, points: ArrayLike) -> Floats: ...
    def loosen(self, crowd: int) -> None:
        """Tell the method how many points are being evaluated at once; 0 for whole batches."""
    def pending(self) -> tuple[Floats, list[int]]:
        """Return the waiting points, and their places in the batch."""
    def propose_more(self) -> Floats: ...
    def set_apart(self, points: Floats, taken: int) -> Floats:
        """Return the points after the first `taken`, moved if need be so that each is new."""
    def note(
        self, point: Floats, place: int, values: Floats, violation: float, asked: bool
    ) -> None:
        """Count a result, apart from any batch."""
    def fill(self, points: ArrayLike, values: Floats, violations: ArrayLike) -> bool:
        """Put noted results in the place of all waiting points; say if an iteration ended."""

    # State

    def snapshot(self) -> tuple[Floats, float, float, float, list[str], Floats]:
        """Return the best row, its value, that value's error, its violation, and the history."""
    def arrays_of_points(self) -> list[str]:
        """Return the names of the state that holds points, as "batch.field" counts them."""
    def read(self, name: str) -> NDArray[Any]:
        """Return a copy of a piece of state, always in two dimensions."""
    def write(self, arrays: Mapping[str, ArrayLike]) -> None:
        """Replace pieces of a method's state: all of them or, if one is unfit, none."""
    def state(self) -> dict[str, NDArray[Any]]:
        """Return views of the whole state. After writing to them, call `restore`."""
    def cached(self) -> Floats: ...
    def restore(self, cached: Floats) -> None:
        """Check the state, and go on from it. After a ValueError the run is unusable."""
