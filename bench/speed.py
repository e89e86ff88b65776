"""Whole runs of plain PSO beside its peers: 50 particles, one thread.

`python -m bench.speed [pygmo] [peers] [workers] [kernels]` prints those tables, or all.
"""

import itertools
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from time import perf_counter, process_time

import numpy as np

import fastpso
from bench import swarms
from bench.timing import kernel, machine, median_times, table
from fastpso import problems, reference
from fastpso._core import KERNELS

ITERATIONS = 2000


def on_kernel(name, run):
    with kernel(name):
        run()


def rastrigin_times(dim, iterations=ITERATIONS, every_peer=False, kernels=()):
    """Return the seconds per evaluation of each library on Rastrigin's function."""
    problem = problems.get("rastrigin", dim)
    fastest = swarms.ours(problem, None, iterations)
    runs = {"fastpso": fastest, "pygmo": swarms.pygmo_rastrigin(dim, iterations)}
    runs |= {name: partial(on_kernel, name, fastest) for name in kernels}
    if every_peer:
        in_numpy = reference.problem("rastrigin", dim).fun
        runs["NumPy version"] = swarms.ours(problem, None, iterations, reference.minimize)
        runs["numba loop"] = swarms.numba_rastrigin(dim, iterations)
        runs["pyswarms"] = swarms.pyswarms(in_numpy, problem.bounds, iterations)
    return per_evaluation(runs, iterations, rounds=3 if dim > 100 else 9)


def pygmo_rows():
    for dim, iterations in (30, ITERATIONS), (1000, ITERATIONS), (2, 10_000):
        times = rastrigin_times(dim, iterations, kernels=KERNELS[1:-1])
        pygmo = times.pop("pygmo")
        cells = (f"{time * 1e9:,.0f} ({pygmo / time:.1f}x)" for time in times.values())
        yield f"{dim:,}", f"{iterations:,}", f"{pygmo * 1e9:,.0f}", *cells


def kernel_rows():
    """What each kernel does for a run, the one with emulated fused operations included."""
    shifted = problems.get("rastrigin", 30, shift=1)
    for label, fun in ("Rastrigin", shifted), ("`x @ x`", lambda x: x @ x):
        for method in ("pso", "auto"):
            options = {"method": method, "max_evals": 20_000, "seed": 1}
            run = partial(fastpso.minimize, fun, shifted.bounds, **options)
            times = median_times(
                {k: partial(on_kernel, k, run) for k in KERNELS[::-1]}, 5, clock=process_time
            )
            yield (
                f"`{method}`, {label}",
                *(f"{time * 1e9 / 20_000:,.0f}" for time in times.values()),
            )


def per_evaluation(runs, iterations=ITERATIONS, clock=process_time, **options):
    evaluations = swarms.SIZE * (iterations + 1)
    times = median_times(runs, clock=clock, **options)
    return {name: time / evaluations for name, time in times.items()}


def python_times():
    box, point = [(-100, 100)] * 30, np.random.default_rng(0).random(30)

    def batch(points):
        return (points**2).sum(axis=1)

    def scalar(x):
        return x @ x

    def bare_loop():
        for _ in itertools.repeat(None, swarms.SIZE * (ITERATIONS + 1)):
            scalar(point)

    vectorized = {
        "fastpso": swarms.ours(batch, box, ITERATIONS, vectorized=True),
        "pyswarms": swarms.pyswarms(batch, box, ITERATIONS),
    }
    one_by_one = {"fastpso": swarms.ours(scalar, box, ITERATIONS), "a bare loop": bare_loop}
    return per_evaluation(vectorized, rounds=9), per_evaluation(one_by_one, rounds=9)


def worker_times(iterations=11):
    import numba

    @numba.cfunc("float64(intc, CPointer(float64))")
    def expensive(n, x):
        angle = x[0]
        for _ in range(50_000):
            angle = math.cos(angle + x[n - 1])
        return angle

    def run(workers, iterations=iterations):
        return swarms.ours(expensive, [(0, 1)] * 30, iterations, workers=workers)

    def two_halves():
        """What two cores can give on this machine: the same work with no meeting of threads."""
        with ThreadPoolExecutor(2) as pool:
            for half in [pool.submit(run(1, iterations // 2)) for _ in range(2)]:
                half.result()

    runs = {"fastpso": run(2), "`workers=1`": run(1), "two independent half runs": two_halves}
    return per_evaluation(runs, iterations, perf_counter, rounds=9)


def rows(label, times):
    ours = times["fastpso"]
    for peer, time in times.items():
        if peer != "fastpso":
            yield label, f"{ours * 1e9:,.0f}", peer, f"{time * 1e9:,.0f}", f"{time / ours:.3g}"


def peer_rows():
    yield from rows("built-in Rastrigin", rastrigin_times(30, every_peer=True))
    vectorized, scalar = python_times()
    yield from rows("vectorized NumPy sphere", vectorized)
    yield from rows("scalar `x @ x`", scalar)


def worker_rows():
    return rows("expensive native function, `workers=2`", worker_times())


def main():
    against = ["Run, D = 30", "fastpso", "Against", "Its time", "Ratio"]
    tables = {
        "pygmo": (["D", "Iterations", "pygmo", *KERNELS[:0:-1]], pygmo_rows),
        "peers": (against, peer_rows),
        "workers": (against, worker_rows),
        "kernels": (["Run, D = 30", *KERNELS[::-1]], kernel_rows),
    }
    print(f"fastpso {fastpso.__version__}; {machine()}")
    for header, lines in map(tables.__getitem__, sys.argv[1:] or tables):
        print(table(header, lines()), flush=True)


if __name__ == "__main__":
    main()
