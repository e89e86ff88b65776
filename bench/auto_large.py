"""`auto` in hundreds of variables: `python -m bench.auto_large`.

Cells give the error after 1,000 D evaluations, or the evaluations per variable that reached 1e-6.
Every function is shifted. L-BFGS-B starts at a random point, and uses finite differences.
"""

import argparse
import contextlib

import numpy as np
from scipy.optimize import minimize

import fastpso
from bench.timing import table

TARGET = 1e-6


def quadratic(weights, rng):
    optimum = rng.uniform(-4, 4, len(weights))
    axes = np.linalg.qr(rng.normal(size=(len(weights), len(weights))))[0] * np.sqrt(weights)
    return lambda points: np.square((points - optimum) @ axes).sum(axis=1)


def rosenbrock(dim, rng):
    shift = rng.uniform(-3, 3, dim) - 1

    def fun(points):
        z = points - shift
        return (100 * (z[:, 1:] - z[:, :-1] ** 2) ** 2 + (1 - z[:, :-1]) ** 2).sum(axis=1)

    return fun


FUNCTIONS = {
    "rotated cigar": lambda dim, rng: quadratic(np.r_[1, np.full(dim - 1, 1e6)], rng),
    "rotated discus": lambda dim, rng: quadratic(np.r_[1e6, np.ones(dim - 1)], rng),
    "rotated ellipsoid": lambda dim, rng: quadratic(np.geomspace(1, 1e4, dim), rng),
    "Rosenbrock": rosenbrock,
}


def auto(fun, dim, seed):
    options = {"max_evals": 1000 * dim, "target": TARGET, "seed": seed, "vectorized": True}
    result = fastpso.minimize(fun, [(-5, 5)] * dim, **options)
    return result.fun, result.nfev


def lbfgsb(fun, dim, seed):
    """With SciPy's own differences, but taken in one call of `fun`."""
    values = []

    def value_and_slopes(x):
        steps = np.where(x < 5 - 1e-8, 1e-8, -1e-8)
        centre, *probes = fun(np.vstack([x, x + np.diag(steps)]))
        values.append(centre)
        if centre <= TARGET or len(values) * (dim + 1) >= 1000 * dim:
            raise StopIteration
        return centre, (np.array(probes) - centre) / (x + steps - x)

    start = np.random.default_rng([seed, 1]).uniform(-5, 5, dim)
    with contextlib.suppress(StopIteration):
        options = {"bounds": [(-5, 5)] * dim, "options": {"ftol": 0, "gtol": 0}}
        minimize(value_and_slopes, start, method="L-BFGS-B", jac=True, **options)
    return min(values), len(values) * (dim + 1)


def cell(solve, name, dim, seeds):
    runs = [solve(FUNCTIONS[name](dim, np.random.default_rng(s)), dim, s) for s in range(seeds)]
    error, nfev = sorted((max(error, TARGET), nfev) for error, nfev in runs)[seeds // 2]
    return f"{nfev / dim:.0f} D" if error == TARGET else f"error {error:.3g}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dims", type=int, nargs="+", default=[101, 200, 500])
    parser.add_argument("--seeds", type=int, default=3, help="cells show the median run")
    options = parser.parse_args()
    rows = [
        [f"{name}, {solve.__name__}", *(cell(solve, name, d, options.seeds) for d in options.dims)]
        for name, solve in [*((name, auto) for name in FUNCTIONS), ("Rosenbrock", lbfgsb)]
    ]
    print(table(["Function", *(f"D = {dim}" for dim in options.dims)], rows))


if __name__ == "__main__":
    main()
