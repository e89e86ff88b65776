"""From a topology and its options to the links of csrc/methods/compat/links.h."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._arguments import option

_SHAPES = ("Star", "Ring", "VonNeumann", "Pyramid", "Random")
_HOMES = ("pyswarms.backend.topology", "fastpso.compat.pyswarms.backend.topology")


class Links(NamedTuple):
    rule: str
    k: int = 0
    norm: float = 2.0
    fixed: bool = False


def as_links(topology: Any, options: Mapping[str, Any], size: int, dim: int) -> Links:
    shape = _shape(topology)
    fixed = bool(topology.static) or shape == "VonNeumann"
    if shape == "Star":
        return Links("everyone")
    if shape == "Pyramid":
        require("scipy.spatial", "stats", "the Pyramid topology")
        return Links("given", fixed=fixed)
    if shape == "VonNeumann":
        k = _cells_within(checks.integer("options['r']", option(options, "r")), dim, size)
    else:
        k = checks.integer("options['k']", option(options, "k"), 1)
    if shape == "Random":
        return Links("mutual", min(k, size - 1), fixed=fixed)
    norm = option(options, "p")
    norm = math.inf if norm == math.inf else checks.number("options['p']", norm, 1)
    return Links("nearest", k - 1, norm, fixed) if k < size else Links("everyone")


def _shape(topology: object) -> str:
    """Recognise pyswarms' objects as well as ours, without importing that library."""
    for kind in type(topology).__mro__:
        if kind.__name__ in _SHAPES and kind.__module__.startswith(_HOMES):
            return kind.__name__
        if overridden := [name for name in vars(kind) if name.startswith("compute_")]:
            raise TypeError(
                f"topology {kind.__name__} has its own {overridden[0]}, which the C engine cannot "
                f"run; use one of {', '.join(_SHAPES)}"
            )
    raise TypeError(
        f"topology must be an instance of {', '.join(_SHAPES)}; got {checks.show(topology)}"
    )


def _cells_within(steps: int, dim: int, enough: int) -> int:
    """Return the Delannoy number, or any number from `enough` up if it is that large."""
    cells = 0
    for axes in range(min(steps, dim) + 1):
        cells += math.comb(dim, axes) * math.comb(steps, axes) * 2**axes
        if cells >= enough:
            break
    return cells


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
