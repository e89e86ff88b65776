"""The weights with which a method makes the standard move."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.methods._base import Method
from fastpso.methods._csapso import CSAPSO
from fastpso.methods._ensemble import Ensemble
from fastpso.methods._hybrid import Hybrid
from fastpso.methods._mspso import MsPSO
from fastpso.methods._pso import PSO
from fastpso.methods._standard import Standard
from fastpso.methods._strategy import STRATEGY_A, STRATEGY_B, Strategy


class Path(NamedTuple):
    """Rows of (w, c1, c2) that a method goes through."""

    part: str  # the strategy or the rule, where a method has several
    rows: Floats


def paths_of(method: Method, history: Mapping[str, Any] | None = None) -> list[Path]:
    """Return the weights that a run's history shows, or else the ends of their ranges."""
    if isinstance(method, Hybrid):
        return [_path(_name(s, k), s.w, s.c1, s.c2) for k, s in enumerate(method._wheel()[0])]
    if isinstance(method, CSAPSO):
        if history is not None:
            return [_path("", *(_traced(method, history, name) for name in ("w", "c1", "c2")))]
        pulls = method.c_max, method.c_min
        return [_path("", (method.w_max, method.w_min), pulls, pulls)]
    if isinstance(method, Ensemble):
        rules = dict(zip(method._labels, method.inertia, strict=True))
    elif isinstance(method, PSO | Standard | MsPSO):
        rules = {"": method._inertia if isinstance(method, MsPSO) else method.inertia}
    else:
        raise ValueError(
            f"method must be one that makes the standard move with w, c1 and c2, such as 'pso'; "
            f"{method.name!r} does not"
        )
    paths = []
    for part, rule in rules.items():
        if history is None:
            w = _ends(rule, method.w_max, method.w_min)
        else:
            w = _traced(method, history, f"w_{part}" if part else "w")
        paths.append(_path(part, w, method.c1, method.c2))
    return paths


def _name(strategy: Strategy, k: int) -> str:
    return f"strategy {'A' if strategy == STRATEGY_A else 'B' if strategy == STRATEGY_B else k}"


def _path(part: str, *columns: Any) -> Path:
    rows = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, columns)))
    rows = rows[np.isfinite(rows).all(axis=1)]  # before the first move, a rule's weight is NaN
    if not len(rows):
        raise ValueError("the run has made no move, so it has no weights to show")
    return Path(part, rows)


def _traced(method: Method, history: Mapping[str, Any], name: str) -> Any:
    if name not in history:
        raise ValueError(f"the run is not one of {method.name!r}: its history has no {name!r}")
    return history[name]


def _ends(rule: Any, w_max: float, w_min: float) -> Any:
    """Return the range of a rule of csrc/swarm/inertia.c, from where it tends to start."""
    if callable(rule):
        raise ValueError("inertia is a function, so only the result of a run can show its weights")
    swing = (w_max - w_min) * math.tanh(0.5)
    others = {
        "constant": 0.7,
        "random": (1, 0.5),
        "global-local": (1.1, 0.1),
        "chaotic": (w_max, 0),
        "adaptive": (w_max + swing, w_max - swing),
    }
    return others.get(rule, (w_max, w_min)) if isinstance(rule, str) else rule
