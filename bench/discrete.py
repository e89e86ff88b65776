"""Search quality on integers and bits: `python -m bench.discrete`.

COCO's bbob-mixint (PyPI `coco-experiment`) is scored as in bench/bbob.py. On ioh's PBO suite, a
run's result is the highest value that it saw, and the peer is a (1+1) EA.
"""

import argparse
import contextlib
import functools
import os
import tempfile

import ioh
import numpy as np

import fastpso
from bench.bbob import TARGETS
from bench.rivals import cached
from bench.timing import table
from bench.tuning import optuna_values
from fastpso import Integer, Real

MIXINT_CASES = [(5, 100), (10, 5_000)]


def optimum_of(problem):
    """COCO tells the best point only by writing a file into the working directory."""
    before = os.getcwd()
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        stack.callback(os.chdir, before)
        os.chdir(folder)
        problem._best_parameter("print")
        return problem(np.loadtxt("._bbob_problem_best_parameter.txt"))


def auto(fun, variables, budget, seed):
    return fastpso.minimize(fun, variables, max_evals=budget, seed=seed).fun


def tpe(fun, variables, budget, seed):
    space = {f"x{j}": variable for j, variable in enumerate(variables)}
    return optuna_values("TPESampler", space, lambda p: fun([*p.values()]), budget, seed).min()


def mixint_score(solve, dim, budget, seed):
    """The share of targets reached, over 24 functions and instances 1 to 5."""
    import cocoex

    shares = []
    for problem in cocoex.Suite("bbob-mixint", "instances:1-5", f"dimensions:{dim}"):
        limits = zip(problem.lower_bounds, problem.upper_bounds, strict=True)
        variables = [
            Integer(int(low), int(high))
            if j < problem.number_of_integer_variables
            else Real(low, high)
            for j, (low, high) in enumerate(limits)
        ]
        least = solve(problem, variables, budget, 1000 * seed + problem.index)
        shares.append(np.mean(least - optimum_of(problem) <= TARGETS))
    return np.mean(shares)


def auto_on_bits(fun, dim, budget, seed):
    return -auto(lambda x: -fun(x.astype(int).tolist()), [Integer(0, 1)] * dim, budget, seed)


def one_plus_one(fun, dim, budget, seed):
    """Flips each bit with chance 1 / dim, draws again if none flips, and accepts ties."""
    rng = np.random.default_rng(seed)
    flips = rng.random((3 * budget, dim)) < 1 / dim
    x = rng.random(dim) < 0.5
    best = fun(x.astype(int).tolist())
    for flip in flips[flips.any(axis=1)][: budget - 1]:
        value = fun((x ^ flip).astype(int).tolist())
        if value >= best:
            x, best = x ^ flip, value
    return best


def pbo_means(solve, seeds, dim=64, budget=3_000):
    """The mean result on each of the 25 functions, by name."""
    problems = (ioh.get_problem(f, 1, dim, ioh.ProblemClass.PBO) for f in range(1, 26))
    return {
        problem.meta_data.name: np.mean([solve(problem, dim, budget, seed) for seed in seeds])
        for problem in problems
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="for PBO; mixint takes 3")
    parser.add_argument("--cache", help="a folder that keeps TPE's result")
    options = parser.parse_args()
    rows = []
    for dim, budget in MIXINT_CASES:
        scores = [mixint_score(auto, dim, budget, seed) for seed in (1, 2, 3)]
        peer = functools.partial(mixint_score, tpe, dim, budget, 1)
        theirs = f"{cached(options.cache, f'mixint-{dim}', peer):.2f}" if budget <= 100 else ""
        rows.append([f"{dim}, {budget:,}", " ".join(f"{s:.3f}" for s in scores), theirs])
    print(table(["bbob-mixint: D, evaluations", "auto, by seed", "TPE"], rows))

    seeds = range(1, options.seeds + 1)
    ours, theirs = pbo_means(auto_on_bits, seeds), pbo_means(one_plus_one, seeds)
    rows = [[name, f"{ours[name]:.4g}", f"{theirs[name]:.4g}"] for name in ours]
    print(table(["PBO: 64 bits, 3,000 evaluations", "auto", "(1+1) EA"], rows))
    leads = np.array([(ours[name] - theirs[name]) / abs(theirs[name]) for name in ours])
    ahead, behind = (leads > 0.01).sum(), (leads < -0.01).sum()
    print(f"Ahead by over 1% on {ahead}, behind on {behind}, level on {25 - ahead - behind}")


if __name__ == "__main__":
    main()
