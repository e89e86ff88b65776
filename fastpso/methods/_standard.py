"""The settings that the papers' methods share. csrc/swarm/standard.c reads them."""

from dataclasses import dataclass
from typing import Any

from fastpso.methods._base import Method
from fastpso.methods._inertia import Inertia, as_inertia
from fastpso.methods._pso import BOUNDARIES

MAX_TOURNAMENT = 1000


@dataclass(frozen=True, kw_only=True)
class Flock(Method):
    """A swarm, its speed limit and its walls."""

    _least_size = 1

    swarm_size: int = 30
    vmax: float = 0.2
    boundary: str = "reflect"
    start_at_rest: bool = False

    def __post_init__(self) -> None:
        self._check_swarm_size(self._least_size)
        self._check_numbers("vmax", above=0)
        self._check_choice("boundary", BOUNDARIES)
        self._check_flag("start_at_rest")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Drop a pickle's cached parameters, which lack any that were added since."""
        vars(self).update({key: item for key, item in state.items() if key != "_plain_leaves"})


@dataclass(frozen=True, kw_only=True)
class Pulled(Flock):
    """A swarm that is pulled toward p and g, and whose inertia rules have a range."""

    c1: float = 1.4962
    c2: float = 1.4962
    w_max: float = 0.9
    w_min: float = 0.4

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_numbers("c1", "c2", low=0)
        self._check_numbers("w_max", "w_min")


@dataclass(frozen=True, kw_only=True)
class Standard(Pulled):
    """A swarm with one inertia weight."""

    inertia: Inertia = "linear"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._put("inertia", as_inertia("inertia", self.inertia))
