"""Our pyswarms and pyswarm beside the originals.

python -m bench.compat_pyswarms [speed | quality]
"""

import argparse
import functools

import numpy as np
import pyswarm
from scipy import stats

from bench.quiet_pyswarms import quiet_pyswarms
from bench.timing import machine, median_times, table
from fastpso import compat

SIZE, DIM = 50, 30
OPTIONS = {"w": 0.7298, "c1": 1.4962, "c2": 1.4962, "k": 5, "p": 2, "r": 1}
TUTORIAL = {"w": 0.9, "c1": 0.5, "c2": 0.3}
OPTIMUM = np.random.default_rng(0).uniform(-4, 4, DIM)


def box(dim):
    return np.full(dim, -5.12), np.full(dim, 5.12)


def sphere(x):
    return ((x - OPTIMUM[: x.shape[-1]]) ** 2).sum(axis=-1)


def rastrigin(x):
    z = x - OPTIMUM[: x.shape[-1]]
    return (z**2 + 10 - 10 * np.cos(2 * np.pi * z)).sum(axis=-1)


def wrong_bits(x):
    return (x != (OPTIMUM > 0)).sum(axis=-1)


def swarm_run(library, kind, fun, iters, seed=0, dim=DIM, options=OPTIONS, read=False, **settings):
    np.random.seed(seed)  # noqa: NPY002 (pyswarms has no other way)
    home = library.discrete if kind == "BinaryPSO" else library.single
    optimizer = getattr(home, kind)(SIZE, dim, options, **settings)
    cost, _ = optimizer.optimize(fun, iters, verbose=False)
    if read:
        assert len(optimizer.pos_history) == len(optimizer.velocity_history) == iters
    return cost


def pyswarm_run(library, fun, dim, seed=0, **settings):
    return library.pso(fun, *box(dim), seed=seed, **settings).fun


def speed(pyswarms):
    def task(kind, fun, iters, **settings):
        run = functools.partial(swarm_run, kind=kind, fun=fun, iters=iters, **settings)
        return run, pyswarms, compat.pyswarms, iters

    never_stop = {"minstep": -1, "minfunc": -1}
    one_by_one = functools.partial(pyswarm_run, fun=sphere, dim=DIM, swarmsize=SIZE, **never_stop)
    star = functools.partial(task, "GlobalBestPSO", sphere)
    tasks = {
        "GlobalBestPSO, 1,000 iterations": star(1000, bounds=box(DIM)),
        "the same, then reading `pos_history`": star(1000, bounds=box(DIM), read=True),
        "GlobalBestPSO, 1,000, no bounds": star(1000),
        "the same, then reading it": star(1000, read=True),
        "GlobalBestPSO, 100 iterations": star(100, bounds=box(DIM)),
        "LocalBestPSO, 100 iterations": task("LocalBestPSO", sphere, 100, bounds=box(DIM)),
        "BinaryPSO, 100 iterations": task("BinaryPSO", wrong_bits, 100),
        "pyswarm's pso, 100 iterations": (one_by_one, pyswarm, compat.pyswarm, 100),
    }
    rows = []
    for name, (run, theirs, ours, iters) in tasks.items():
        runs = {"theirs": functools.partial(run, theirs), "ours": functools.partial(run, ours)}
        slow, fast = (1e6 * time / iters for time in median_times(runs, rounds=5).values())
        rows.append([name, f"{slow:.0f}", f"{fast:.1f}", f"{slow / fast:.1f}x"])
    print(table(["Run", "Original, µs per iteration", "fastpso", "Speed-up"], rows))
    points = np.zeros((SIZE, DIM))
    alone = median_times({"sphere": lambda: sphere(points)})["sphere"]
    print(f"The sphere alone takes {1e6 * alone:.1f} µs per iteration.\n")


def quality(pyswarms, seeds, only):
    def task(kind, fun, dim=10, **settings):
        if kind != "BinaryPSO":
            settings.setdefault("bounds", box(dim))
        run = functools.partial(swarm_run, kind=kind, fun=fun, iters=200, dim=dim, **settings)
        return run, pyswarms, compat.pyswarms

    def one_by_one(fun, dim):
        return functools.partial(pyswarm_run, fun=fun, dim=dim), pyswarm, compat.pyswarm

    star = functools.partial(task, "GlobalBestPSO")
    grid = pyswarms.backend.topology.VonNeumann
    tasks = {
        "GlobalBestPSO, sphere 30": star(sphere, DIM),
        "the same, no bounds": star(sphere, DIM, bounds=None),
        "the same, w 0.9, c1 0.5, c2 0.3": star(sphere, DIM, options=TUTORIAL),
        "GlobalBestPSO, Rastrigin 10": star(rastrigin),
        **{
            f"the same, {name}": star(rastrigin, bh_strategy=name)
            for name in ("nearest", "random", "shrink", "reflective", "intermediate")
        },
        **{f"the same, {name}": star(rastrigin, vh_strategy=name) for name in ("invert", "zero")},
        "LocalBestPSO, Rastrigin 10": task("LocalBestPSO", rastrigin),
        "VonNeumann, Rastrigin 10": task("GeneralOptimizerPSO", rastrigin, topology=grid()),
        "BinaryPSO, 30 bits": task("BinaryPSO", wrong_bits, DIM),
        "pyswarm, sphere 10": one_by_one(sphere, 10),
        "pyswarm, Rastrigin 5": one_by_one(rastrigin, 5),
    }
    rows = []
    for name, (run, *libraries) in tasks.items():
        if only not in name:
            continue
        theirs, ours = ([run(library, seed=seed) for seed in range(seeds)] for library in libraries)
        p = stats.mannwhitneyu(theirs, ours).pvalue
        rows.append([name, f"{np.median(theirs):.3g}", f"{np.median(ours):.3g}", f"{p:.2g}"])
    print(table(["Run", "Original, median", "fastpso", "p"], rows))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["speed", "quality"], default="speed")
    parser.add_argument("--seeds", type=int, default=25, help="for quality: runs per library")
    parser.add_argument("--only", default="", help="for quality: the rows with this in their name")
    given = parser.parse_args()
    print(machine())
    with quiet_pyswarms() as pyswarms:
        if given.part == "speed":
            speed(pyswarms)
        else:
            quality(pyswarms, given.seeds, given.only)


if __name__ == "__main__":
    main()
