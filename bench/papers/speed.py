"""Each method's time per evaluation, beside plain PSO's and its NumPy version's."""

from collections.abc import Callable
from functools import partial

import fastpso
from bench.papers.common import Runner, show
from bench.timing import median_times
from fastpso import methods, problems, reference

SEEDS = 1
EVALS = 100_000
IN_NUMPY = ["pso", "a-mspso", "fshpso-e-aa", "tpme", "ensemble"]
OTHERS = ["mspso", "hpso-e", "fshpso-e", "gpso", "ldw-pso", "pso-m", "epsom", "m-pso"]
OTHERS += ["fips", "clpso", "hgapso", "hpso-ga"]


def main(runner: Runner) -> None:
    problem = problems.get("rastrigin", dim=30)
    chosen = {name: methods.get(name) for name in IN_NUMPY + OTHERS}
    chosen |= {f"{n}, invariant": methods.get(n, invariant=True) for n in ("a-mspso", "tpme")}

    def every_seed(minimize: Callable[..., object], method: methods.Method) -> None:
        for seed in range(runner.seeds):
            minimize(problem, method=method, seed=seed, max_evals=EVALS)

    runs = {label: partial(every_seed, fastpso.minimize, m) for label, m in chosen.items()}
    runs |= {f"NumPy {n}": partial(every_seed, reference.minimize, chosen[n]) for n in IN_NUMPY}
    times = median_times(runs, rounds=3, at_least=0.05)
    ns = {label: seconds / runner.seeds / EVALS * 1e9 for label, seconds in times.items()}
    rows = []
    for label in chosen:
        slow = ns.get(f"NumPy {label}")
        cells = [f"{slow:,.0f}", f"{slow / ns[label]:.0f}x"] if slow else ["", ""]
        rows.append([label, f"{ns[label]:.0f}", f"{ns[label] / ns['pso']:.2f}x", *cells])
    header = ["Method", "ns per evaluation", "Against pso", "NumPy, ns", "Speed-up"]
    show(f"Whole runs on Rastrigin, D = 30, {EVALS:,} evaluations", header, rows)
