"""The 30 functions of CEC 2017, as the organisers' program computes them.

Each is described to the C core as components. Scales, weights, shuffles and signs are all
linear, so they are folded into a component's one matrix.
"""

from dataclasses import replace

import numpy as np

from fastpso._core.problems import Composite
from fastpso._inputs.types import Floats
from fastpso.problems._builtin import BuiltinProblem, Component, Request
from fastpso.problems._cec2017_data import DataFiles, named_folder

# The base functions that see scale * z + offset, not z.
_SCALE_AND_OFFSET = {
    "rosenbrock": (2.048 / 100, 1.0),
    "rastrigin": (5.12 / 100, 0.0),
    "schwefel_2_26": (10.0, 420.9687462275036),
    "griewank": (6.0, 0.0),
    "weierstrass": (0.5 / 100, 0.0),
    "katsuura": (5 / 100, 0.0),
    "happycat": (5 / 100, -1.0),
    "hgbat": (5 / 100, -1.0),
    "griewank_rosenbrock": (5 / 100, 1.0),
    "lunacek": (0.2, 0.0),
}
_SCHWEFEL_DEPTH = 418.9828872724338

_SIMPLE = {
    1: "bent_cigar",
    2: "different_powers",
    3: "zakharov",
    4: "rosenbrock",
    5: "rastrigin",
    6: "schaffer_f7",
    7: "lunacek",
    8: "rastrigin",
    9: "levy",
    10: "schwefel_2_26",
}

# Each base function, and the tenths of the variables that it takes.
_HYBRID = {
    11: {"zakharov": 2, "rosenbrock": 4, "rastrigin": 4},
    12: {"elliptic": 3, "schwefel_2_26": 3, "bent_cigar": 4},
    13: {"bent_cigar": 3, "rosenbrock": 3, "lunacek": 4},
    14: {"elliptic": 2, "ackley": 2, "schaffer_f7": 2, "rastrigin": 4},
    15: {"bent_cigar": 2, "hgbat": 2, "rastrigin": 3, "rosenbrock": 3},
    16: {"schaffer_f6": 2, "hgbat": 2, "rosenbrock": 3, "schwefel_2_26": 3},
    17: {"katsuura": 1, "ackley": 2, "griewank_rosenbrock": 2, "schwefel_2_26": 2, "rastrigin": 3},
    18: {"elliptic": 2, "ackley": 2, "rastrigin": 2, "hgbat": 2, "discus": 2},
    19: {
        "bent_cigar": 2,
        "rastrigin": 2,
        "griewank_rosenbrock": 2,
        "weierstrass": 2,
        "schaffer_f6": 2,
    },
    20: {
        "hgbat": 1,
        "katsuura": 1,
        "ackley": 2,
        "rastrigin": 2,
        "schwefel_2_26": 2,
        "schaffer_f7": 2,
    },
}

# Each component (a base function, or a hybrid by number), its width sigma and its factor lambda.
# fmt: off
_COMPOSITION: dict[int, list[tuple[str | int, float, float]]] = {
    21: [("rosenbrock", 10, 1), ("elliptic", 20, 1e-6), ("rastrigin", 30, 1)],
    22: [("rastrigin", 10, 1), ("griewank", 20, 10), ("schwefel_2_26", 30, 1)],
    23: [("rosenbrock", 10, 1), ("ackley", 20, 10), ("schwefel_2_26", 30, 1), ("rastrigin", 40, 1)],
    24: [("ackley", 10, 10), ("elliptic", 20, 1e-6), ("griewank", 30, 10), ("rastrigin", 40, 1)],
    25: [("rastrigin", 10, 10), ("happycat", 20, 1), ("ackley", 30, 10), ("discus", 40, 1e-6),
         ("rosenbrock", 50, 1)],
    26: [("schaffer_f6", 10, 5e-4), ("schwefel_2_26", 20, 1), ("griewank", 20, 10),
         ("rosenbrock", 30, 1), ("rastrigin", 40, 10)],
    27: [("hgbat", 10, 10), ("rastrigin", 20, 10), ("schwefel_2_26", 30, 2.5),
         ("bent_cigar", 40, 1e-26), ("elliptic", 50, 1e-6), ("schaffer_f6", 60, 5e-4)],
    28: [("ackley", 10, 10), ("griewank", 20, 10), ("discus", 30, 1e-6), ("rosenbrock", 40, 1),
         ("happycat", 50, 1), ("schaffer_f6", 60, 5e-4)],
    29: [(15, 10, 1), (16, 30, 1), (17, 50, 1)],
    30: [(15, 10, 1), (18, 30, 1), (19, 50, 1)],
}
# fmt: on


def dims_with_data(number: int) -> list[int]:
    """Return the dimensions in which a function is defined."""
    if number <= 10 or 21 <= number <= 28:
        return [2, 10, 20, 30, 50, 100]
    return [10, 20, 30, 50, 100] if number == 20 else [10, 30, 50, 100]


def build(request: Request) -> BuiltinProblem:
    """Return a CEC 2017 problem."""
    number = int(request.name.removeprefix("cec2017_f"))
    dim = request.dim_among(dims_with_data(number), default=30)
    request.refuse_moves("which its data already shifts and rotates")
    request = replace(request, data_dir=named_folder(request.data_dir))
    parts = _COMPOSITION.get(number, [(_SIMPLE.get(number, number), 1, 1)])
    files = DataFiles(request.data_dir, number, dim, len(parts))
    shifts = files.shifts()
    matrices = np.eye(dim)[None] if number == 6 else files.matrices()
    if isinstance(parts[0][0], int):
        matrices = np.take_along_axis(matrices, files.shuffles()[:, :, None], axis=1)

    components = []
    for k, (part, width, factor) in enumerate(parts):
        tenths = _HYBRID[part] if isinstance(part, int) else {part: 10}
        component = _component(tenths, shifts[k], matrices[k])
        bias = factor * component.bias + 100 * (k + number)
        components.append(component._replace(factor=factor, bias=bias, width=width))
    if number == 6:
        components[0] = components[0]._replace(matrix=None)
    # Levy's function is lowest at z = 1, not at z = 0.
    x_opt = shifts[0] + (np.linalg.solve(matrices[0], np.ones(dim)) if number == 9 else 0)
    return BuiltinProblem(
        request,
        Composite(dim, components),
        [(-100, 100)] * dim,
        f_opt=100 * number,
        x_opt=x_opt,
        data_digest=files.digest(),
    )


def _component(tenths: dict[str, int], shift: Floats, matrix: Floats) -> Component:
    """Return the sum of base functions over consecutive groups of the matrix's rows."""
    terms, blocks, offsets = [], [], []
    start, bias = 0, 0.0
    for name, share in tenths.items():
        n = share * len(shift) // 10
        function, rows = _term(name, matrix, start, n, shift)
        scale, offset = _SCALE_AND_OFFSET.get(name, (1.0, 0.0))
        terms.append((function, len(rows)))
        blocks.append(scale * rows)
        offsets += [offset] * len(rows)
        bias += _SCHWEFEL_DEPTH * n if name == "schwefel_2_26" else 0
        start += n
    return Component(terms, shift, np.vstack(blocks), np.array(offsets), bias=bias)


def _term(name: str, matrix: Floats, start: int, n: int, shift: Floats) -> tuple[str, Floats]:
    """Return the C function for a group, and the rows that give its argument."""
    rows, index = matrix[start : start + n], np.arange(n)[:, None]
    match name:
        case "bent_cigar":
            return "sphere", rows * np.where(index == 0, 1, 1e3)
        case "discus":
            return "sphere", rows * np.where(index == 0, 1e3, 1)
        case "elliptic":
            return "sphere", rows * 10 ** (3 * index / (n - 1))
        case "schaffer_f7":
            # The program reads the first n entries, wherever the group starts.
            return name, matrix[:n]
        case "lunacek":
            # The signs come from the start of the shift. F7 rotates only the ripples.
            signs = np.diag(np.where(shift[:n] < 0, -1.0, 1.0))
            halves = [signs, rows @ signs] if n == len(shift) else [signs @ rows] * 2
            return name, np.vstack(halves)
    return name, rows


BUILDERS = {f"cec2017_f{number}": build for number in range(1, 31)}
