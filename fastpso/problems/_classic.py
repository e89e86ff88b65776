"""The classic problems: their boxes and optima, and how they are shifted and rotated."""

from typing import NamedTuple

import numpy as np

from fastpso._core.problems import Composite, Formula, NativeObjective
from fastpso._inputs.types import Floats
from fastpso.problems._builtin import BuiltinProblem, Component, Request
from fastpso.problems._problem import as_point

DEFAULT_DIM = 30
# A rotation is a dense matrix, which takes D^3 steps to draw: several seconds at this size.
MAX_ROTATED_DIM = 2_000

# These keep the streams apart from each other and from a run's.
_SHIFT_KEY = int.from_bytes(b"shift", "big")
_ROTATE_KEY = int.from_bytes(b"rotate", "big")


class Classic(NamedTuple):
    half_width: float
    # Where the base function is lowest: one number for all coordinates, or the whole point.
    optimum: float | tuple[float, ...] = 0.0
    lowest: float = 0.0
    lowest_per_dim: float = 0.0
    min_dim: int = 1


CLASSICS = {
    "sphere": Classic(100),
    "schwefel_2_22": Classic(10),
    "schwefel_1_2": Classic(100),
    "schwefel_2_21": Classic(100),
    "rosenbrock": Classic(30, 1.0, min_dim=2),
    "step": Classic(100),
    "quartic": Classic(1.28),
    "schwefel_2_26": Classic(500, 420.96874635998205, lowest_per_dim=-418.9828872724337),
    "rastrigin": Classic(5.12),
    "ackley": Classic(32),
    "griewank": Classic(600),
    "penalized_1": Classic(50, -1.0),
    "penalized_2": Classic(50, 1.0),
    "foxholes": Classic(65.536, (-31.97833483565697, -31.978334837300796), 0.9980038377944502),
    "kowalik": Classic(
        5,
        (0.1928334529825086, 0.19083623878262915, 0.12311729627785713, 0.13576598998153702),
        0.00030748598780560606,
    ),
    "noncontinuous_rastrigin": Classic(5.12),
    "shifted_rosenbrock": Classic(200, 1.0, 390.0, min_dim=2),
}


class Placement(NamedTuple):
    """The base function sees z = matrix (x - shift) + offset. None leaves out a step."""

    shift: Floats | None
    matrix: Floats | None
    offset: Floats | None


def build(request: Request) -> BuiltinProblem:
    """Return a classic problem."""
    classic = CLASSICS[request.name]
    if isinstance(classic.optimum, tuple):
        dim = request.dim_among([len(classic.optimum)])
    else:
        dim = request.dim_from(classic.min_dim, DEFAULT_DIM)
    shift, matrix, offset = place(request, dim)
    fun: NativeObjective
    if request.name in ("sphere", "rastrigin") and matrix is None:
        fun = Formula(request.name, dim, data=shift, cost=2 * dim)
    else:
        function = request.name.removeprefix("shifted_")
        bias = classic.lowest if request.name == "shifted_rosenbrock" else 0.0
        component = Component([(function, dim)], shift, matrix, offset, bias=bias)
        fun = Composite(dim, [component], noisy=request.name == "quartic")
    return BuiltinProblem(
        request,
        fun,
        np.broadcast_to([-classic.half_width, classic.half_width], (dim, 2)),
        f_opt=classic.lowest + dim * classic.lowest_per_dim,
        x_opt=np.full(dim, classic.optimum) if shift is None else shift,
    )


def place(request: Request, dim: int) -> Placement:
    """Return the map that moves the optimum as asked and turns the function around it."""
    classic = CLASSICS[request.name]
    optimum = np.full(dim, classic.optimum, dtype=np.float64)
    matrix = None if request.rotate is None else _rotation(request.rotate, dim)
    if isinstance(request.shift, int):
        reach = 0.8 * classic.half_width
        shift = _stream(request.shift, _SHIFT_KEY).uniform(-reach, reach, dim)
    elif request.shift is not None:
        shift = as_point("shift", request.shift, dim)
        if np.abs(shift).max() > classic.half_width:
            raise ValueError(
                f"shift must lie in the box of {request.name}, within +-{classic.half_width}; "
                f"got a coordinate of {shift[np.abs(shift).argmax()]}"
            )
    elif request.name == "shifted_rosenbrock":
        # Multiples of the golden ratio spread evenly over +-90.
        shift = 180 * (np.arange(1, dim + 1) * 0.6180339887498949 % 1 - 0.5)
    elif optimum.any() and matrix is not None:
        shift = optimum
    else:
        return Placement(None, matrix, None)
    return Placement(shift, matrix, optimum if optimum.any() else None)


def _stream(seed: int, key: int) -> "np.random.Generator":
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key,)))


def _rotation(seed: int, dim: int) -> Floats:
    """Return a uniformly distributed orthogonal matrix, as a product of reflections.

    A QR factorisation would be faster, but its last bits depend on the BLAS and its number of
    threads, so a worker would rebuild a slightly different problem.
    """
    if dim > MAX_ROTATED_DIM:
        raise ValueError(f"rotate needs a dim of at most {MAX_ROTATED_DIM:,}, got {dim:,}")
    stream, matrix = _stream(seed, _ROTATE_KEY), np.zeros((dim, dim))
    for size in range(1, dim + 1):
        # Turn the first axis of the trailing block toward a random direction.
        block, normal = matrix[-size:, -size:], stream.standard_normal(size)
        block[0, 0] = -np.copysign(1, normal[0])
        normal[0] -= block[0, 0] * np.sqrt((normal**2).sum())
        block -= np.outer(2 * normal / (normal**2).sum(), np.einsum("i,ij->j", normal, block))
    return matrix


BUILDERS = dict.fromkeys(CLASSICS, build)
