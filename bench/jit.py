"""Users' functions with `jit=True`, and under other libraries: `python -m bench.jit`."""

import functools
import time

import numba
import numpy as np
from scipy.optimize import Bounds, differential_evolution

from bench.timing import machine, median_times, table
from fastpso import minimize

EVALS = 20_000
BOX = [(-5, 5)] * 10
TIMES = np.linspace(0, 10, 50)


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def weight(x):
    wire, coil, turns = x
    return (turns + 2) * coil * wire**2


def spring_limits(x):
    wire, coil, turns = x
    shear = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4))
    return np.array(
        [
            1 - coil**3 * turns / (71785 * wire**4),
            shear + 1 / (5108 * wire**2) - 1,
            1 - 140.45 * wire / (coil**2 * turns),
            (wire + coil) / 1.5 - 1,
        ]
    )


def misfit(p, t, y):
    return np.sum((p[0] * np.exp(-p[1] * t) + p[2] - y) ** 2)


SPRING = weight, [(0.05, 0.2), (0.25, 1.3), (2, 15)], {"constraints": spring_limits}
DATA = TIMES, 3 * np.exp(-0.7 * TIMES) + np.random.default_rng(0).normal(1, 0.05, 50)
TASKS = {
    "Rosenbrock, D = 10": (rosenbrock, BOX, {}),
    "a spring, four constraints": SPRING,
    "a fit of 3 parameters to 50 points": (misfit, [(0, 5)] * 3, {"args": DATA}),
}


def gains():
    for name, (fun, bounds, options) in TASKS.items():
        run = functools.partial(minimize, fun, bounds, max_evals=EVALS, seed=1, **options)
        started = time.perf_counter()
        run(jit=True, max_evals=1)
        cells = [name, f"{time.perf_counter() - started:.1f}"]
        for method in ("pso", "auto"):
            runs = {jit: functools.partial(run, method=method, jit=jit) for jit in (False, True)}
            slow, fast = median_times(runs, clock=time.process_time).values()
            cells.append(f"{1e9 * slow / EVALS:,.0f} / {1e9 * fast / EVALS:,.0f}")
            cells.append(f"{slow / fast:.0f}x")
        yield cells


def peers():
    """Each gets the `@njit` Rosenbrock, runs on one thread, and returns its evaluations."""
    import pygmo
    from fcmaes import decpp

    compiled = numba.njit(rosenbrock)

    class Problem:
        def fitness(self, x):
            return (compiled(x),)

        def get_bounds(self):
            return tuple(np.transpose(BOX))

    def with_pygmo():
        swarm = pygmo.population(pygmo.problem(Problem()), 40, seed=1)
        return pygmo.algorithm(pygmo.pso(EVALS // 40, seed=1)).evolve(swarm).problem.get_fevals()

    fcmaes = {"max_evaluations": EVALS, "rg": np.random.default_rng(1), "workers": 1}
    scipy = {"maxiter": EVALS // 150, "tol": 0, "polish": False, "seed": 1}
    runs = {
        "fastpso `pso`": lambda: minimize(compiled, BOX, method="pso", max_evals=EVALS).nfev,
        "fastpso `auto`": lambda: minimize(compiled, BOX, max_evals=EVALS, seed=1).nfev,
        "fcmaes DE": lambda: (
            decpp.minimize(compiled, 10, Bounds(*np.transpose(BOX)), **fcmaes).nfev
        ),
        "pygmo PSO": with_pygmo,
        "SciPy DE": lambda: differential_evolution(compiled, BOX, **scipy).nfev,
    }
    counts = {name: run() for name, run in runs.items()}
    times = median_times(runs, clock=time.process_time)
    return list(runs), [[f"{1e9 * times[name] / counts[name]:,.0f}" for name in runs]]


if __name__ == "__main__":
    print(machine())
    print(f"Nanoseconds per evaluation in runs of {EVALS:,}, without / with jit\n")
    print(table(["Function", "Compiling, s", "`pso`", "Gain", "`auto`", "Gain"], gains()))
    print(table(*peers()))
