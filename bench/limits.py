"""How near the move kernel comes to the processor's limits, and how a run grows with its work."""

import subprocess
import sys
import time

import numpy as np

from bench.timing import kernel, machine, median_times, table
from fastpso import Optimizer, methods, minimize, problems
from fastpso._core import KERNELS

MOVES = KERNELS[1::-1]  # without a built-in problem, the move does not use AVX-512
BYTES_PER_COORDINATE = 40  # x, v and p are read; x and v are written


class Mover:
    """A gathered swarm whose move can be timed alone: `move`, then `tell`, in turn."""

    def __init__(self, size, dim):
        start = np.random.default_rng(0).uniform(-1, 1, (size, dim))
        method = methods.PSO(size, vmax=1e-6)
        bounds = [(-1e6, 1e6)] * dim
        self.run = Optimizer(bounds, method=method, x0=start, seed=1, max_iter=10**9)._run
        self.move = self.run.prepare
        self.values = np.zeros((size, 1))

    def tell(self):
        self.run.record(self.values, None)

    def seconds(self, repeats):
        """Return the median time of a move, and the shortest."""
        times = []
        for _ in range(repeats):
            self.tell()
            started = time.perf_counter()
            self.move()
            times.append(time.perf_counter() - started)
        return np.array([np.median(times), min(times)])


def cycle_seconds():
    """Time a chain of integer multiplications and ORs, which take 3 + 1 cycles on x86-64."""
    import numba

    @numba.njit
    def chain(x, bit, count):
        for _ in range(count):
            x = x * x | bit
        return x

    return median_times({"": lambda: chain(3, 2, 10**6)}, clock=time.process_time)[""] / 4e6


def move_rows():
    cycle, a, b = cycle_seconds(), np.ones(2**24), np.ones(2**24)
    bandwidth = (
        3 * a.nbytes / median_times({"": lambda: np.add(a, b, out=a)}, clock=time.process_time)[""]
    )
    print(
        f"Clock: {1e-9 / cycle:.2f} GHz. NumPy's `a += b` in memory: {bandwidth / 1e9:.1f} GB/s\n"
    )
    for size, dim, repeats in [(50, 32, 5000), (50, 1000, 300), (10_000, 1000, 5)]:
        mover, cells = Mover(size, dim), []
        for name in MOVES:
            with kernel(name):
                seconds, least = mover.seconds(repeats) / (size * dim)
            cells += [f"{seconds / cycle:.1f} ({least / cycle:.1f})"]
            cells += [f"{BYTES_PER_COORDINATE / seconds / 1e9:.1f}"]
        yield f"{size:,} x {dim:,}", f"{24 * size * dim / 1024:,.0f} KiB", *cells


def measure_run(name, dim, size, iterations):
    """Print a run's nanoseconds per coordinate evaluated, and its growth in peak memory."""

    def peak():
        with open("/proc/self/status") as file:
            return int(file.read().partition("VmHWM:")[2].split()[0]) / 1024

    problem, method = problems.get("rastrigin", dim, shift=1), methods.get(name, swarm_size=size)
    before = peak()
    started = time.process_time()
    result = minimize(problem, method=method, max_iter=iterations, seed=1)
    seconds = time.process_time() - started
    print(seconds, 1e9 * seconds / (result.nfev * dim), peak() - before)


def growth_rows():
    for name in ("pso", "auto"):
        for case in [(1000, 50, 200), (10_000, 50, 200), (1000, 500, 200), (1000, 50, 2000)]:
            code = f"from bench.limits import measure_run; measure_run({name!r}, *{case})"
            printed = subprocess.check_output([sys.executable, "-c", code], text=True)
            seconds, each, memory = map(float, printed.split())
            sizes = (f"{number:,}" for number in case)
            yield f"`{name}`", *sizes, f"{seconds:.3f}", f"{each:.1f}", f"{memory:.1f}"


if __name__ == "__main__":
    print(machine())
    speeds = [title for name in MOVES for title in (f"{name}, cycles per coordinate", "GB/s")]
    print(table(["Swarm x D", "x, v and p", *speeds], list(move_rows())))
    costs = ["Seconds", "ns per coordinate", "Peak memory, MiB"]
    print(table(["Method", "D", "Swarm", "Iterations", *costs], growth_rows()))
