"""The true error of the answer under noise of deviation 1: `python -m bench.noise`.

The peer's answer is the mean of a CMA-ES with 200 points per iteration (pycma).
"""

import argparse
import functools

import numpy as np

import fastpso
from bench.rivals import cached
from bench.timing import table

DIM = 10
BOUNDS = [(-5, 5)] * DIM
FUNCTIONS = {
    "Sphere": lambda z: (z**2).sum(axis=-1),
    "Rosenbrock": lambda z: (
        100 * ((z[..., :-1] + 1) ** 2 - z[..., 1:] - 1) ** 2 + z[..., :-1] ** 2
    ).sum(axis=-1),
    "Rastrigin": lambda z: (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=-1),
}
CASES = [("Sphere", 2_000), ("Sphere", 20_000), ("Sphere", 200_000)]
CASES += [("Rosenbrock", 20_000), ("Rastrigin", 20_000)]


def auto(fun, budget, seed, noisy):
    options = {"max_evals": budget, "seed": seed, "noisy": noisy}
    return fastpso.minimize(fun, BOUNDS, vectorized=True, **options).x


def large_cma(fun, budget, seed):
    import cma

    options = {"popsize": 200, "seed": seed, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(np.zeros(DIM), 2, options)
    for _ in range(budget // 200):
        points = strategy.ask()
        strategy.tell(points, fun(np.array(points)).tolist())
        if strategy.stop():  # left to run on, it flies apart
            break
    return strategy.mean


def errors(solve, name, budget, seeds):
    """Each seed has an optimum of its own."""

    def error(seed):
        rng, true = np.random.default_rng(seed), FUNCTIONS[name]
        optimum = rng.uniform(-3, 3, DIM)
        x = solve(lambda x: true(x - optimum) + rng.standard_normal(len(x)), budget, seed)
        return true(x - optimum)

    return np.array([error(seed) for seed in range(1, seeds + 1)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=9)
    parser.add_argument("--cache", help="a folder that keeps the peer's runs")
    options = parser.parse_args()
    rows = []
    for name, budget in CASES:
        case = name, budget, options.seeds
        found = [errors(functools.partial(auto, noisy=flag), *case) for flag in (True, False)]
        peer = functools.partial(errors, large_cma, *case)
        found.append(cached(options.cache, "noise-{}-{}-{}".format(*case), peer))
        rows.append([f"{name}, {budget:,}", *(f"{np.median(each):.2g}" for each in found)])
    print(table(["Function, evaluations", "noisy=True", "Without", "CMA-ES"], rows))


if __name__ == "__main__":
    main()
