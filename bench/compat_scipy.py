"""Our `differential_evolution` beside SciPy's, both at their defaults: python -m bench.compat_scipy

The score is that of bench/bbob.py, for the value that is returned.
"""

import argparse
import functools
import itertools
import time

import ioh
import numpy as np
from scipy import optimize

from bench import bbob
from bench.rivals import cached
from bench.timing import machine, median_times, table
from fastpso.compat.scipy import differential_evolution

SOLVERS = {"fastpso": differential_evolution, "SciPy": optimize.differential_evolution}


def on_bbob(solve, dim):
    rows = []
    for seed, (function, instance) in enumerate(itertools.product(bbob.FUNCTIONS, bbob.INSTANCES)):
        problem = ioh.get_problem(function, instance, dim)
        found = solve(problem, [(-5, 5)] * dim, seed=seed)
        rows.append((np.mean(found.fun - problem.optimum.y <= bbob.TARGETS), found.nfev))
    return np.array(rows)


def bowl(x):
    x = x - 1
    return x @ x


def ten_seeds(solve, fun, dim):
    return [solve(fun, [(-5, 5)] * dim, seed=seed) for seed in range(10)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", help="a folder that keeps SciPy's runs")
    cache, rows = parser.parse_args().cache, []
    for dim in (2, 5, 10):
        ours = on_bbob(differential_evolution, dim)
        compute = functools.partial(on_bbob, optimize.differential_evolution, dim)
        both = ours, cached(cache, f"scipy-defaults-{dim}", compute)
        rows.append([dim, " / ".join(f"{runs[:, 0].mean():.2f}" for runs in both)])
        for average in np.mean, np.median:
            rows[-1].append(" / ".join(f"{average(runs[:, 1]):,.0f}" for runs in both))
        for fun in bowl, lambda x: bowl(x) + 1:
            runs = {k: functools.partial(ten_seeds, s, fun, dim) for k, s in SOLVERS.items()}
            quick, slow = median_times(runs, rounds=1, clock=time.process_time).values()
            rows[-1].append(f"{slow / quick:.0f}x")
    print(machine())
    columns = ["Score", "Mean evaluations", "Median", "Speed-up, sphere", "Sphere + 1"]
    print(table(["D (fastpso / SciPy)", *columns], rows))


if __name__ == "__main__":
    main()
