"""The optimizers that `auto` is compared with, behind one signature.

Each is `solve(fun, bounds, budget, seed)`: `fun` maps `(n, D)` to `n` values and `bounds` is
`(D, 2)`. Settings are the library's defaults (for the swarms, 40 particles), with convergence tests
tightened. A solver may return early or overrun; the caller counts.
"""

import contextlib
import functools
from pathlib import Path

import numpy as np

import fastpso
from bench.quiet_pyswarms import quiet_pyswarms


def cached(folder, name, compute):
    """Return the array `compute()`, which is kept under `name` if there is a folder."""
    if folder is None:
        return compute()
    file = Path(folder, f"{name}.npy")
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        np.save(file, compute())
    return np.load(file)


def auto(fun, bounds, budget, seed, method="auto"):
    fastpso.minimize(fun, bounds, method=method, max_evals=budget, seed=seed, vectorized=True)


def pyswarms_pso(fun, bounds, budget, seed):
    with quiet_pyswarms() as pyswarms:
        np.random.seed(seed)  # noqa: NPY002 (pyswarms has no other way)
        options = {"w": 0.7298, "c1": 1.4962, "c2": 1.4962}
        swarm = pyswarms.single.GlobalBestPSO(40, len(bounds), options, bounds=tuple(bounds.T))
        swarm.optimize(fun, iters=-(-budget // 40), verbose=False)


def pygmo_pso(fun, bounds, budget, seed):
    import pygmo

    class Problem:
        def fitness(self, x):
            return fun(x[None])

        def get_bounds(self):
            return tuple(bounds.T)

    population = pygmo.population(pygmo.problem(Problem()), 40, seed=seed)
    pygmo.algorithm(pygmo.pso(gen=budget // 40, seed=seed)).evolve(population)


def scipy_de(fun, bounds, budget, seed, **options):
    from scipy.optimize import differential_evolution

    differential_evolution(
        lambda columns: fun(columns.T),
        bounds,
        maxiter=max(1, budget // (15 * len(bounds)) - 1),
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=seed,
        **options,
    )


def minionpy_lshade(fun, bounds, budget, seed):
    import minionpy

    minionpy.LSHADE(
        lambda rows: fun(np.array(rows)).tolist(),
        [tuple(pair) for pair in bounds.tolist()],
        maxevals=budget,
        seed=seed,
        options={"x_tol": 1e-12},
    ).optimize()


def pycma_ipop(fun, bounds, budget, seed):
    import cma

    low, high = bounds.T
    rng = np.random.default_rng(seed)
    # The first run starts at the centre, which scores better on BBOB than a random point.
    centre = [(low + high) / 2]
    cma.fmin2(
        None,
        lambda: centre.pop() if centre else low + (high - low) * rng.uniform(0.1, 0.9, len(low)),
        0.2 * (high - low).max(),
        {"bounds": [low, high], "maxfevals": budget, "seed": seed, "verbose": -9},
        restarts=9,
        parallel_objective=lambda rows: fun(np.array(rows)).tolist(),
    )


def pycma_lq(fun, bounds, budget, seed):
    import cma

    low, high = bounds.T
    rng = np.random.default_rng(seed)
    cma.fmin_lq_surr2(
        lambda x: fun(np.array([x]))[0],
        lambda: low + (high - low) * rng.uniform(0.1, 0.9, len(low)),
        0.2 * (high - low).max(),
        {"bounds": [low, high], "maxfevals": budget, "seed": seed, "verbose": -9},
        restarts=9,
    )


def scipy_local(fun, bounds, budget, seed, method, **options):
    from scipy.optimize import minimize

    start = np.random.default_rng(seed).uniform(*bounds.T)
    options = {"ftol": 1e-15, "maxiter": budget, **options}
    minimize(lambda x: fun(x[None])[0], start, method=method, bounds=bounds, options=options)


def nlopt_bobyqa(fun, bounds, budget, seed):
    import nlopt

    solver = nlopt.opt(nlopt.LN_BOBYQA, len(bounds))
    solver.set_min_objective(lambda x, gradient: float(fun(x[None])[0]))
    solver.set_lower_bounds(bounds[:, 0])
    solver.set_upper_bounds(bounds[:, 1])
    solver.set_xtol_rel(1e-10)
    solver.set_maxeval(budget)
    with contextlib.suppress(nlopt.RoundoffLimited):
        solver.optimize(np.random.default_rng(seed).uniform(*bounds.T))


SOLVERS = {
    "auto": auto,
    "SLSQP (SciPy)": functools.partial(scipy_local, method="SLSQP"),
    "BOBYQA (nlopt)": nlopt_bobyqa,
    "lq-CMA-ES (pycma)": pycma_lq,
    "pyswarms": pyswarms_pso,
    "pygmo PSO": pygmo_pso,
    "SciPy DE": scipy_de,
    "L-SHADE (minionpy)": minionpy_lshade,
    "IPOP-CMA-ES (pycma)": pycma_ipop,
}
# These plan for their budget, so a short run is not the start of a long one.
PLANNERS = ("auto", "L-SHADE (minionpy)")


def is_affordable(name, dim, budget):
    """Leave out the runs of model-based peers that would take hours."""
    if name == "lq-CMA-ES (pycma)":
        return dim * budget <= 2_500
    return name != "BOBYQA (nlopt)" or dim * budget <= 125_000
