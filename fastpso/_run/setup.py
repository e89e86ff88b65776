"""Everything that defines a run except its functions, checked."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.seeds import as_seed
from fastpso._inputs.space import Space
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso._run.constraints import Constraints
from fastpso._run.objective import Objective
from fastpso._run.task import Task
from fastpso.methods._auto import Auto
from fastpso.methods._base import Method, as_method
from fastpso.methods._pareto import as_archive_size


@dataclass(frozen=True, slots=True)
class Setup:
    space: Space
    method: Method
    seed: int
    rules: StopRules
    x0: Floats | None  # rows
    constrained: bool
    archive_size: int | None  # None for one objective
    scale: Floats | None  # in the coordinates, with 0 for no hint
    noisy: bool
    cached: bool
    record: bool

    @property
    def bounds(self) -> Floats:
        return self.space.bounds

    @property
    def several_objectives(self) -> bool:
        return self.archive_size is not None

    def with_seed(self, seed: int) -> "Setup":
        return replace(self, seed=seed)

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
        *,
        scale: object = None,
        noisy: object = False,
        cache: object = None,
        record: object = False,
    ) -> "Setup":
        space, method = Space.of(bounds, x0), as_method(method)
        starts = None if x0 is None else space.rows("x0", x0)
        if (mask := _as_mask(integrality, space.dim)) is not None:
            space = space.with_integers(mask)
        if starts is not None:
            starts, limit = space.nearest(starts), rules.for_core(space.dim)[0]
            if not len(starts):
                raise ValueError(f"x0 must hold a point, got {checks.show(x0)}")
            if len(starts) > limit:
                raise ValueError(
                    f"max_evals must cover the {len(starts)} points of x0, got {limit}"
                )
        if several_objectives and (rules.target, rules.tol) != (None, None):
            raise TypeError("target and tol apply to one objective only; give a budget instead")

        auto = isinstance(method, Auto) and not several_objectives
        only = 'the method "auto" and one objective'
        if not space.finite and (starts is None or not auto):
            j = int(np.argmax(np.isinf(space.bounds).any(axis=1)))
            raise ValueError(
                f"bounds must be finite, but {space.label(j)} has {tuple(space.bounds[j].tolist())}"
                f"; infinite limits need x0, {only}"
            )
        distances = None
        if scale is not None:
            if starts is None or not auto:
                raise ValueError(f"scale says how far off x0 may be, and needs x0, {only}")
            distances = space.encode_distances(space.distances("scale", scale), starts[0])
        if (noisy := checks.flag("noisy", noisy)) and not auto:
            raise ValueError(f"noisy=True needs {only}")
        cached = space.discrete and not noisy if cache is None else checks.flag("cache", cache)
        if cached and noisy:
            raise ValueError("noisy=True must evaluate points again, so it cannot have cache=True")
        room = as_archive_size(archive_size) if several_objectives else None
        record = checks.flag("record", record)
        return cls(
            space, method, seed, rules, starts, constrained, room, distances, noisy, cached, record
        )


def prepare(
    objective: Objective | None,
    bounds: Any,
    several_objectives: bool,
    *,
    method: object = "auto",
    seed: object = None,
    rng: object = None,
    x0: object = None,
    constraints: object = (),
    eq_tol: object = 1e-4,
    vectorized: object = False,
    jit: object = False,
    feasible_only: object = False,
    integrality: object = None,
    **options: Any,
) -> tuple[Setup, Task]:
    """Check the arguments that all the ways to start a run share."""
    rules = StopRules(*(options.pop(rule, None) for rule in StopRules.__slots__))
    space = objective.space if objective else Space.of(bounds, x0)
    checked = Constraints(constraints, space, eq_tol, vectorized, feasible_only, jit)
    number, constrained = as_seed(seed, rng), bool(checked)
    setup = Setup.checked(
        space, method, number, rules, x0, integrality, constrained, several_objectives, **options
    )
    return setup, Task(objective, checked)


def _as_mask(integrality: object, dim: int) -> NDArray[np.bool_] | None:
    if integrality is None:
        return None
    expected = f"True or False for each of the {dim} variables"
    flags = checks.floats("integrality", integrality, expected)
    if flags.shape not in ((), (1,), (dim,)) or ((flags != 0) & (flags != 1)).any():
        raise ValueError(f"integrality must be {expected}, got {checks.show(integrality)}")
    if flags.shape == (1,) and dim > 1 and np.asarray(integrality).dtype != np.bool_:
        checks.warn(
            f"integrality={checks.show(integrality)} is a flag, not an index, and applies to all "
            f"{dim} variables. Give {expected}"
        )
    return np.broadcast_to(flags, dim).astype(np.bool_) if flags.any() else None
