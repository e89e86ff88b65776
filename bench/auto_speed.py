"""The speed of `auto` beside its peers: `python -m bench.auto_speed`."""

import functools

import numpy as np

from bench.auto_ablation import Ablated
from bench.rivals import SOLVERS
from bench.timing import machine, median_times, table
from fastpso import minimize, problems

DIM, BUDGET = 30, 60_000
PEERS = ["SciPy DE", "L-SHADE (minionpy)"]
SHIFT = np.random.default_rng(0).uniform(-4, 4, DIM)


def sphere(points):
    offsets = points - SHIFT
    return np.einsum("ij,ij->i", offsets, offsets)


def rastrigin(points):
    offsets = points - SHIFT
    return (offsets**2 + 10 - 10 * np.cos(2 * np.pi * offsets)).sum(axis=1)


def evaluations(solve, fun):
    sizes = []
    solve(lambda points: sizes.append(len(points)) or fun(points))
    return sum(sizes)


def against_peers(fun):
    """Times are per evaluation made, since a peer may stop a little early."""
    bounds = np.tile([-5.0, 5.0], (DIM, 1))
    solvers = {
        name: functools.partial(SOLVERS[name], bounds=bounds, budget=BUDGET, seed=1)
        for name in ["auto", *PEERS]
    }
    times = median_times({name: functools.partial(s, fun) for name, s in solvers.items()}, rounds=3)
    ours, *theirs = (1e6 * times[name] / evaluations(s, fun) for name, s in solvers.items())
    return [fun.__name__, f"{ours:.2f}", *(f"{t:.2f} ({t / ours:.1f}x)" for t in theirs)]


def cost_of_descent(name, dim):
    """The model does not serve at this budget, so the descent is all that few evaluations add."""
    problem = problems.get(name, dim, shift=1)

    def run(omitted):
        for seed in range(5):
            minimize(problem, method=Ablated(omitted=omitted), max_evals=BUDGET, seed=seed)

    times = median_times({part: functools.partial(run, part) for part in ["nothing", "descent"]})
    return f"{times['nothing'] / times['descent']:.2f}"


def main():
    print(machine())
    print(f"Microseconds per evaluation; D = {DIM}, {BUDGET:,} evaluations\n")
    print(table(["NumPy objective", "auto", *PEERS], map(against_peers, [sphere, rastrigin])))
    dims, names = [5, 10, 30, 100], ["sphere", "rastrigin", "rosenbrock"]
    rows = ([name, *(cost_of_descent(name, dim) for dim in dims)] for name in names)
    print(table(["With / without the descent", *(f"D = {dim}" for dim in dims)], rows))


if __name__ == "__main__":
    main()
