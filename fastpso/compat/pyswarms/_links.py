"""From a topology and its options to the links of csrc/methods/compat/links.h."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._arguments import HOMES, option, refuse_overrides

_SHAPES = ("Star", "Ring", "VonNeumann", "Pyramid", "Random")
_STEPS = ("compute_gbest", "compute_velocity", "compute_position")


class Links(NamedTuple):
    rule: str
    k: int = 0
    norm: float = 2.0
    fixed: bool = False


def as_links(topology: Any, options: Mapping[str, Any], size: int, dim: int) -> Links:
    links = of_shape(shape := _shape(topology), bool(topology.static), options, size, dim)
    if shape != "Star" and links.fixed and topology.neighbor_idx is not None:
        as_pairs(topology.neighbor_idx, size)
        return Links("given", fixed=True)
    return links


def of_shape(shape: str, static: bool, options: Mapping[str, Any], size: int, dim: int) -> Links:
    fixed = static or shape == "VonNeumann"
    if shape == "Star":
        return Links("everyone")
    if shape == "Pyramid":
        require("scipy.spatial", "stats", "the Pyramid topology")
        return Links("given", fixed=fixed)
    if shape == "VonNeumann":
        k = cells_within(checks.integer("options['r']", option(options, "r")), dim, size)
    else:
        k = checks.integer("options['k']", option(options, "k"), 1)
    if shape == "Random":
        return Links("mutual", min(k, size - 1), fixed=fixed)
    norm = option(options, "p")
    norm = math.inf if norm == math.inf else checks.number("options['p']", norm, 1)
    return Links("nearest", k - 1, norm, fixed) if k < size else Links("everyone", fixed=fixed)


def _shape(topology: object) -> str:
    """Recognise pyswarms' objects as well as ours, without importing that library."""
    refuse_overrides("topology", topology, _STEPS)
    for kind in type(topology).__mro__:
        if kind.__name__ in _SHAPES and kind.__module__.startswith(HOMES):
            return kind.__name__
    raise TypeError(
        f"topology must be an instance of {', '.join(_SHAPES)}; got {checks.show(topology)}"
    )


def cells_within(steps: int, dim: int, enough: float = math.inf) -> int:
    """Return the Delannoy number, or any number from `enough` up if it is that large."""
    cells = 0
    for axes in range(min(steps, dim) + 1):
        cells += math.comb(dim, axes) * math.comb(steps, axes) * 2**axes
        if cells >= enough:
            break
    return cells


def as_pairs(neighbours: Any, size: int) -> NDArray[np.intp]:
    """Return each particle's list of neighbours in the form of `triangulate`."""
    rows = [np.ravel(row) for row in neighbours] if np.iterable(neighbours) else []
    informers = np.concatenate([np.empty(0), *rows]).astype(np.intp)
    if len(rows) != size or ((informers < 0) | (informers >= size)).any():
        raise ValueError(
            f"neighbor_idx must list indices of particles for each of the {size}, "
            f"got {checks.show(neighbours)}"
        )
    return np.stack([np.repeat(np.arange(size), list(map(len, rows))), informers])


def triangulate(points: Floats) -> NDArray[np.intp]:
    """Return the Delaunay neighbours as two rows: the informed, and their informers."""
    size, dim = points.shape
    if size < dim + 2:  # they all span one simplex
        return np.indices((size, size)).reshape(2, -1)
    if dim == 1:
        order = np.argsort(points[:, 0])
        return np.hstack([[order[1:], order[:-1]], [order[:-1], order[1:]]])
    # Qhull needs a spread near 1, and must jiggle a swarm that has gathered or is flat.
    centred = points - points[0]
    scaled = centred / (np.abs(centred).max() or 1.0)
    spatial = require("scipy.spatial", "stats", "the Pyramid topology")
    starts, informers = spatial.Delaunay(scaled, qhull_options="QJ Qbb").vertex_neighbor_vertices
    return np.stack([np.repeat(np.arange(size), np.diff(starts)), informers])


def best_informers(pairs: NDArray[np.intp], costs: Floats) -> NDArray[np.intp]:
    order = np.argsort(costs, kind="stable")
    ranks = np.argsort(order)
    best = ranks.copy()
    np.minimum.at(best, pairs[0], ranks[pairs[1]])
    return order[best]
