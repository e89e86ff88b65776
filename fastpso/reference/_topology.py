"""Who informs whom, as a matrix: particle i hears of particle j where ``hears[i, j]``."""

import itertools

import numpy as np
from numpy.typing import NDArray


def links(shape: str, size: int, rng: "np.random.Generator") -> NDArray[np.bool_]:
    """Return the matrix of a topology. Every particle hears of itself."""
    hears = np.eye(size, dtype=np.bool_)
    each = np.arange(size)
    if shape == "random":
        if size > 1:
            others = rng.random((size, size - 1)).argsort(axis=1)[:, :3]
            hears[(each[:, None] + 1 + others) % size, each[:, None]] = True
        return hears
    if shape == "global":
        hears[:] = True
    elif shape == "wheel":
        hears[0] = True
    elif shape == "four-clusters":
        cluster = each * 4 // size
        hears = cluster[:, None] == cluster
        members = [each[cluster == k] for k in range(4)]
        for a, b in itertools.combinations(np.unique(cluster), 2):
            hears[members[a][(b - 1) % len(members[a])], members[b][a % len(members[b])]] = True
    elif shape in ("ring", "von-neumann"):
        hears[each, (each + 1) % size] = True
        if shape == "von-neumann":  # a grid whose rows join end to end
            hears[each, (each + round(size**0.5)) % size] = True
    else:
        raise ValueError(f"topology {shape!r} has no NumPy version")
    return hears | hears.T


def best_informers(hears: NDArray[np.bool_], values: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the particle with the lowest value among those that each one hears of."""
    order = values.argsort(kind="stable")
    best: NDArray[np.intp] = order[hears[:, order].argmax(axis=1)]
    return np.where(values[best] < values, best, np.arange(len(values)))
