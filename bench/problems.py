"""The built-in problems beside NumPy and minionpy: `python -m bench.problems`."""

from functools import partial
from statistics import geometric_mean
from time import process_time

import minionpy
import numpy as np

from bench.timing import machine, median_times, table
from fastpso import problems, reference
from fastpso.problems._classic import CLASSICS

BATCH = 500


def points(problem):
    return np.random.default_rng(0).uniform(*problem.bounds.T, (BATCH, problem.dim))


def nanoseconds(**runs):
    times = median_times(runs, rounds=5, at_least=0.02, clock=process_time)
    return [1e9 * time / BATCH for time in times.values()]


def classic():
    rows = []
    for name in CLASSICS:
        problem, twin = problems.get(name), reference.problem(name).fun
        x = points(problem)
        ours, theirs = nanoseconds(ours=partial(problem, x), twin=partial(twin, x))
        rows.append([name, problem.dim, f"{ours:.0f}", f"{theirs:.0f}", f"{theirs / ours:.1f}x"])
    return table(["problem", "D", "fastpso, ns", "NumPy, ns", "speed-up"], rows)


def cec2017():
    times = {}
    for number in range(1, 31):
        problem = problems.get(f"cec2017_f{number}", 30)
        peer, x = minionpy.CEC2017Functions(number, 30), points(problem)
        np.testing.assert_allclose(problem(x), peer(x.tolist()), rtol=1e-10)
        times[number] = nanoseconds(ours=partial(problem, x), peer=partial(peer, x.tolist()))
    rows = []
    groups = {"simple": (1, 10), "hybrid": (11, 20), "composition": (21, 30), "all": (1, 30)}
    for name, (first, last) in groups.items():
        ours, theirs = np.array([times[number] for number in range(first, last + 1)]).T
        means = [f"{geometric_mean(column):,.0f}" for column in (ours, theirs)]
        ratios = [f"{mean(theirs / ours):.1f}x" for mean in (geometric_mean, min)]
        rows.append([f"{name}, F{first}-F{last}", *means, *ratios])
    return table(["functions", "fastpso, ns", "minionpy, ns", "speed-up", "least"], rows)


if __name__ == "__main__":
    print(machine())
    print(classic())
    print(cec2017())
