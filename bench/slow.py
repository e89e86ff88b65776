"""Slow evaluations: python -m bench.slow [threads] [dask] [plan] [warm] [delay]

Sleeping stands in for work. Its length is log-normal with sigma 1, and depends on the point alone.
"""

import heapq
import itertools
import sys
import tempfile
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from bench.timing import machine, table
from fastpso import Optimizer, methods, minimize, problems

WORKERS = 16
# The problem's name, its variables, and the error to reach.
TASKS = {"smooth": ("rosenbrock", 8, 1e-3), "rugged": ("ackley", 8, 1e-1)}
BUDGET = 200_000


def task(kind, seed):
    name, dim, error = TASKS[kind]
    problem = problems.get(name, dim, shift=seed + 1, rotate=seed + 1)
    return problem, {"seed": seed, "target": problem.f_opt + error, "max_evals": BUDGET}


def duration(x):
    return np.random.default_rng(zlib.crc32(x.tobytes())).lognormal()


def sleeping(x, problem, median, log):
    with open(log, "a") as file:  # a result would lack the work that is under way at the end
        print(time.time(), seconds := median * duration(x), file=file)
    time.sleep(seconds)
    return problem(x)


def measure(kind, seed, workers, median, asynchronous):
    """Return the seconds to the target, and the share of them that 16 workers were busy."""
    problem, options = task(kind, seed)
    options |= {"workers": workers, "asynchronous": asynchronous}
    with tempfile.NamedTemporaryFile() as log:
        result = minimize(sleeping, problem.bounds, args=(problem, median, log.name), **options)
        end, (starts, seconds) = time.time(), np.loadtxt(log.name, unpack=True)
    assert result.status == "target"
    return result.elapsed, np.minimum(seconds, end - starts).sum() / (WORKERS * result.elapsed)


def compare(workers, median, seeds, disturb=lambda: None):
    rows = []
    for kind in TASKS:
        figures = []
        for asynchronous in (False, True):
            runs = []
            for seed in seeds:
                disturb()
                runs.append(measure(kind, seed, workers, median, asynchronous))
            figures.append(np.median(runs, axis=0))
        (slow, idle), (quick, busy) = figures
        cells = f"{slow:.1f}", f"{idle:.0%}", f"{quick:.1f}", f"{busy:.0%}", f"{quick / slow:.2f}"
        rows.append((kind, *cells))
    return table(["Function", "Default, s", "Busy", "Asynchronous, s", "Busy", "Ratio"], rows)


def threads():
    with ThreadPoolExecutor(WORKERS) as pool:
        return compare(pool, 0.03, range(5))


def dask():
    """Four processes of four threads. One is killed in each run, and its nanny replaces it."""
    import distributed
    import psutil

    def kill_one_soon():
        client.wait_for_workers(4)
        client.run(lambda: minimize(sum, [(0, 1)], max_evals=1).nfev)  # so that all is imported
        victim = psutil.Process(next(iter(cluster.workers.values())).pid)
        threading.Timer(5, victim.kill).start()

    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    local["worker_dashboard_address"] = "127.0.0.1:0"
    with (
        distributed.LocalCluster(n_workers=4, threads_per_worker=4, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        return compare(client, 0.2, range(1), kill_one_soon)


def simulate(kind, seed, workers, asynchronous):
    """Return the time to the target, in median evaluations, on a simulated clock."""
    problem, options = task(kind, seed)
    method = methods.Auto(None if asynchronous or workers <= WORKERS else workers)
    optimizer, now, running = Optimizer(problem.bounds, method=method, **options), 0.0, []
    while not optimizer.done:
        if asynchronous:
            for x in optimizer.ask(workers - len(running)):
                heapq.heappush(running, (now + duration(x), x.tolist()))
            now, x = heapq.heappop(running)
            optimizer.tell(problem(x), x=x)
        else:
            points, free = optimizer.ask(), [now] * workers
            for x in points:
                heapq.heapreplace(free, free[0] + duration(x))
            now = max(free)
            optimizer.tell(problem(points))
    return now if optimizer.result().status == "target" else np.inf


def plan():
    counts = (1, 4, 16, 64, 256, 1000)
    rows = [
        (
            f"{kind}, {'asynchronous' if asynchronous else 'by batches'}",
            *(
                f"{np.median([simulate(kind, seed, n, asynchronous) for seed in range(5)]):,.0f}"
                for n in counts
            ),
        )
        for kind in TASKS
        for asynchronous in (False, True)
    ]
    return table(["Workers", *map(str, counts)], rows)


def warm():
    """200 results of an earlier run are told first. Then 200 more are evaluated."""
    rows = []
    for kind, method in itertools.product(TASKS, ("pso", "auto")):
        errors = []
        for seed in range(21):
            problem, _ = task(kind, seed)
            earlier = minimize(problem, method=method, seed=99 + seed, max_evals=200, record=True)
            pair = [Optimizer(problem.bounds, seed=seed, max_evals=200) for _ in range(2)]
            pair[1].tell(earlier.evaluations.fun, x=earlier.evaluations.x)
            for optimizer in pair:
                while not optimizer.done:
                    optimizer.tell(problem(optimizer.ask()))
            errors.append([earlier.fun, *(optimizer.result().fun for optimizer in pair)])
        errors = np.array(errors) - problem.f_opt
        wins = f"{(errors[:, 2] < errors[:, 1]).sum()} of {len(errors)}"
        rows.append((kind, method, *(f"{e:.3g}" for e in np.median(errors, axis=0)), wins))
    return table(["Function", "From", "Earlier", "Cold", "Warm", "Warm wins"], rows)


def noting_its_end(x):
    time.sleep(0.05 * duration(x))
    return time.time()


def delay():
    """Return the longest time from an evaluation's end until a reader finds its value on disk."""
    rows = []
    for workers in (1, 2, 8):
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as aside:
            path, looks = Path(folder, "run"), []
            options = {"max_evals": 60 * workers, "record": True, "workers": workers}
            run = aside.submit(minimize, noting_its_end, [(0, 1)] * 3, checkpoint=path, **options)
            while not run.done() or not looks:
                time.sleep(0.002)
                if path.exists() and (data := path.read_bytes()) != (looks and looks[-1][1]):
                    looks.append((time.time(), data))
            looks.append((time.time(), path.read_bytes()))
        delays = [
            next(moment for moment, data in looks if end.tobytes() in data) - end
            for end in run.result().evaluations.fun
        ]
        rows.append((workers, f"{1000 * np.median(delays):.0f}", f"{1000 * max(delays):.0f}"))
    return table(["Workers", "Median delay, ms", "Longest"], rows)


if __name__ == "__main__":
    print(machine())
    for part in (threads, dask, plan, warm, delay):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            print(part(), flush=True)
