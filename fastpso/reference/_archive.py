"""CSAPSO's archive in NumPy."""

import numpy as np

from fastpso._inputs.types import Floats


def crowding_distances(values: Floats) -> Floats:
    """Return each row's sum of the gaps between its neighbours, as shares of the ranges."""
    distances = np.zeros(len(values))
    for column in values.T:
        order = np.argsort(column, kind="stable")
        ranked = column[order]
        if ranked[-1] > ranked[0]:
            distances[order[1:-1]] += (ranked[2:] - ranked[:-2]) / (ranked[-1] - ranked[0])
            distances[order[[0, -1]]] = np.inf
    return distances


class Archive:
    """At most `capacity` points with finite values, none of which dominates or equals another."""

    def __init__(self, capacity: int, dim: int) -> None:
        self.capacity = capacity
        self.x, self.values = np.empty((0, dim)), np.empty((0, 0))

    def offer(self, point: Floats, values: Floats) -> None:
        self.values = self.values.reshape(len(self.x), len(values))
        if not np.isfinite(values).all() or (self.values <= values).all(axis=1).any():
            return
        while (beaten := (values <= self.values).all(axis=1)).any():
            self._remove(int(beaten.argmax()))
        self.x, self.values = np.vstack([self.x, point]), np.vstack([self.values, values])
        if len(self.x) > self.capacity:
            distances = crowding_distances(self.values)
            self._remove(-1 if distances[-1] == distances.min() else int(distances.argmin()))

    def _remove(self, member: int) -> None:
        self.x[member], self.values[member] = self.x[-1], self.values[-1]
        self.x, self.values = self.x[:-1], self.values[:-1]

    def guides(self, count: int, rng: "np.random.Generator") -> Floats:
        """Return `count` times the less crowded of two random members."""
        a, b = (rng.random((count, 2)) * len(self.x)).astype(int).T
        distances = crowding_distances(self.values)
        return self.x[np.where(distances[b] > distances[a], b, a)]
