"""Everything that defines a run except its objective, checked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso._core import engine
from fastpso._inputs import checks
from fastpso._inputs.bounds import as_bounds
from fastpso._inputs.seeds import seed_words
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso.methods._base import Method, as_method
from fastpso.methods._pareto import as_archive_size, for_several_objectives


@dataclass(frozen=True, slots=True)
class Setup:
    bounds: Floats  # whole numbers for integer variables
    method: Method
    seed: int
    rules: StopRules
    x0: Floats | None
    integrality: NDArray[np.bool_] | None
    constrained: bool
    several_objectives: bool
    archive_size: int | None = None  # for several objectives

    @classmethod
    def checked(
        cls,
        bounds: object,
        method: object,
        seed: int,
        rules: StopRules,
        x0: object,
        integrality: object,
        constrained: bool,
        several_objectives: bool,
        archive_size: Any = None,
    ) -> "Setup":
        box = as_bounds(bounds)
        mask = _as_mask(integrality, len(box))
        starts = _as_starts(x0, box)
        if mask is not None:
            _tighten(box, mask)
            if starts is not None:
                starts[:, mask] = np.clip(np.rint(starts[:, mask]), *box[mask].T)
        limit = rules.for_core(len(box))[0]
        if starts is not None and len(starts) > limit:
            raise ValueError(f"max_evals must cover the {len(starts)} points of x0, got {limit}")
        if several_objectives and (rules.target, rules.tol) != (None, None):
            raise TypeError("target and tol apply to one objective only; give a budget instead")
        room = as_archive_size(archive_size) if several_objectives else None
        return cls(
            box, as_method(method), seed, rules, starts, mask, constrained, several_objectives, room
        )

    def start(self) -> engine.Run:
        dim = len(self.bounds)
        if self.archive_size is None:
            core, parameters = self.method._core_name(False), self.method._parameters(dim)
        else:
            core, parameters = for_several_objectives(self.method, dim, self.archive_size)
        return engine.Run(
            core,
            parameters,
            self.bounds,
            self.integrality,
            self.x0,
            seed_words(self.seed, engine.SEED_WORDS),
            self.rules.for_core(dim),
            self.constrained,
            self.several_objectives,
        )


def _as_mask(integrality: object, dim: int) -> NDArray[np.bool_] | None:
    if integrality is None:
        return None
    expected = f"True or False for each of the {dim} variables"
    flags = checks.floats("integrality", integrality, expected)
    if flags.shape not in ((), (1,), (dim,)) or ((flags != 0) & (flags != 1)).any():
        raise ValueError(f"integrality must be {expected}, got {checks.show(integrality)}")
    return np.broadcast_to(flags, dim).astype(np.bool_) if flags.any() else None


def _tighten(box: Floats, mask: NDArray[np.bool_]) -> None:
    low, high = np.ceil(box[:, 0]), np.floor(box[:, 1])
    if (empty := mask & (low > high)).any():
        j = int(np.argmax(empty))
        raise ValueError(
            f"integrality makes variable {j} an integer, but bounds[{j}] = "
            f"{tuple(box[j].tolist())} holds no whole number"
        )
    box[mask, 0], box[mask, 1] = low[mask], high[mask]


def _as_starts(x0: Any, box: Floats) -> Floats | None:
    if x0 is None:
        return None
    dim = len(box)
    expected = f"a point of shape ({dim},) or points of shape (n, {dim})"
    given = checks.floats("x0", x0, expected)
    starts = np.atleast_2d(given)
    if starts.ndim != 2 or starts.shape[1] != dim or not len(starts):
        raise ValueError(f"x0 must be {expected}, got shape {given.shape}")
    if (outside := ~((box[:, 0] <= starts) & (starts <= box[:, 1]))).any():
        i, j = np.argwhere(outside)[0]
        raise ValueError(
            f"x0 must lie inside the bounds, but variable {j} of point {i} is {starts[i, j]}, "
            f"outside {tuple(box[j].tolist())}"
        )
    return starts
