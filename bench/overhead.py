"""What fastpso adds to a user's Python functions: python -m bench.overhead"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint

import fastpso
from bench.timing import machine, median_times, table
from fastpso import Choice, Integer, Real, minimize, minimize_pareto, problems

DIM, EVALS = 10, 20_000
BOX = [(-5, 5)] * DIM
RUN = {"seed": 1, "max_evals": EVALS}


def cost(x):
    return np.sum((x - 1) ** 2)


def inside(x):
    return np.sum(x**2) - 25


def above(x):
    return 1 - np.sum(x)


def both(x):
    return np.sum(x**2), np.sum((x - 1) ** 2)


def bare(*functions):
    points = list(np.random.default_rng(0).uniform(-5, 5, (EVALS, DIM)))

    def run():
        for x in points:
            for function in functions:
                function(x)

    return run


def python(code):
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)


def saving(fun, folder, **options):
    """Return a run with a checkpoint, and the same without."""

    def run():
        (folder / "run").unlink(missing_ok=True)
        minimize(fun, BOX, seed=1, checkpoint=folder / "run", **options)

    return run, lambda: minimize(fun, BOX, seed=1, **options)


def diagonal(dim):
    problem, limits = problems.get("sphere", dim), LinearConstraint(sparse.eye(dim), -1, 1)
    return lambda: minimize(problem, method="pso", constraints=limits, seed=1, max_evals=4000)


def pairs(folder):
    rastrigin = problems.get("rastrigin", DIM, shift=1)
    limits = {"constraints": [inside, above], **RUN}
    return {
        "one objective, two constraints / bare calls": (
            lambda: minimize(cost, BOX, **limits),
            bare(cost, inside, above),
        ),
        "the same with `pso`": (
            lambda: minimize(cost, BOX, method="pso", **limits),
            bare(cost, inside, above),
        ),
        "two objectives / bare calls": (lambda: minimize_pareto(both, BOX, **RUN), bare(both)),
        "checkpoint / none, built-in problem": saving(rastrigin, folder, max_evals=5_000_000),
        "the same, Python function": saving(cost, folder, max_evals=400_000),
        "the same with `record`": saving(cost, folder, max_evals=400_000, record=True),
        "sparse constraint, D = 5,000 / 500": (diagonal(5000), diagonal(500)),
        "`import fastpso` / `import numpy`": (python("import fastpso"), python("import numpy")),
        "the same, loading `minimize`": (
            python("from fastpso import minimize"),
            python("import numpy"),
        ),
    }


def variables():
    """Return the nanoseconds that each kind of variable adds in a list, per evaluation."""
    dim, problem = 30, fastpso.problems.get("sphere", 30, shift=1)
    kinds = {
        "pair": (1, 9),
        "log": Real(1, 9, log=True),
        "step": Real(1, 9, step=0.5),
        "log integer": Integer(1, 9, log=True),
        "choice": Choice([1, 5, 9]),
    }
    options = {"method": "pso", "cache": False, **RUN}
    runs = {k: lambda v=v: minimize(problem, [v] * dim, **options) for k, v in kinds.items()}
    times = median_times(runs)
    return {kind: 1e9 * (times[kind] - times["pair"]) / (dim * EVALS) for kind in list(kinds)[1:]}


def main(words):
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        rows = []
        for name, runs in pairs(Path(folder)).items():
            if not words or any(word in name for word in words):
                times = median_times(dict(enumerate(runs)), at_least=0.3)
                rows.append((name, f"{times[0] / times[1]:.2f}"))
    print(table(["Time", "Ratio"], rows))
    print(table(["Variable", "ns added"], ((k, f"{ns:.1f}") for k, ns in variables().items())))


if __name__ == "__main__":
    main(sys.argv[1:])
