"""What the fixtures were made from."""

import dataclasses
import json
from collections.abc import Mapping

import numpy as np

from fastpso import Choice, Integer, Real


def bowl(x):
    return ((x - 0.25) ** 2).sum(axis=-1)


def two_bowls(x):
    return np.stack([bowl(x), bowl(x - 1)], axis=-1)


def at_least_one(x):
    return 1 - x[..., 0]


def falling(t, T):
    return 0.9 - 0.5 * t / T


ATTRIBUTES = {
    "Study": ["runs", "problems", "methods"],
    "Evaluations": ["x", "fun", "constr_violation", "seconds", "error"],
    "Table": ["columns", "rows"],
    "Problem": [
        "name",
        "bounds",
        "dim",
        "vectorized",
        "f_opt",
        "x_opt",
        "n_objectives",
        "variables",
    ],
    "TakagiSugeno": ["n_rules", "max_evals", "ridge", "rules_", "mse_", "n_features_in_"],
    "SwarmOptimizer": ["n_particles", "options", "cost_history", "pos_history", "swarm"],
    "Swarm": ["position", "velocity", "pbest_pos", "pbest_cost", "best_pos", "best_cost"],
}


def view(value):
    """Return what a user can read from an object, as JSON data. Floats are exact text."""
    for kind in type(value).__mro__:
        if names := ATTRIBUTES.get(kind.__name__):
            return {name: view(getattr(value, name)) for name in names if hasattr(value, name)}
    if dataclasses.is_dataclass(value):
        return {f.name: view(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {name: view(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return view(value.tolist())
    if isinstance(value, list | tuple):
        return [view(item) for item in value]
    if callable(value):
        return value.__name__
    return repr(value) if isinstance(value, float) else json.loads(json.dumps(value))


def within(new, old):
    """Return `new` without the names that `old` lacks, which later releases have added."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {name: within(new[name], old[name]) for name in old if name in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(within, new, old))
    return new


SPACE = {
    "rate": Real(1e-4, 1, log=True),
    "depth": Integer(1, 9),
    "kind": Choice(["a", "b", None]),
    "weights": Real(0, 1, size=2),
}


def by_name(p):
    if p["depth"] == 1:
        raise OSError("too shallow")
    return p["rate"] + abs(p["depth"] - 4) + (p["kind"] != "b") + bowl(p["weights"])


def two_by_name(p):
    return by_name(p), -p["rate"]
