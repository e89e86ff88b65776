"""Long runs with the optimum at 0, where numbers can turn subnormal, and with it shifted.

`python -m bench.origin [D ...]` tries every method on every built-in problem of that kind.
"""

import sys
import time
from functools import partial

import numpy as np

from bench.timing import machine, table
from fastpso import methods, minimize, minimize_pareto, problems
from fastpso.problems._classic import CLASSICS

EVALUATIONS = 500_000
LIMIT = 1.2


def seconds_per_evaluation(optimize, problem, method, evaluations):
    started = time.process_time()
    result = optimize(problem, method=method, max_evals=evaluations, seed=1)
    return (time.process_time() - started) / result.nfev


def slowdown(optimize, pair, method, evaluations):
    """Return the time at 0 over the time with a shift. A suspect gets more turns."""
    run = partial(seconds_per_evaluation, optimize, method=method, evaluations=evaluations)
    ratios = [run(pair[0]) / run(pair[1])]
    if ratios[0] > LIMIT - 0.05:
        ratios += [run(pair[0]) / run(pair[1]) for _ in range(2 if ratios[0] > 2 else 4)]
    return np.median(ratios)


def rows(dim):
    centred = [name for name in CLASSICS if not problems.get(name).x_opt.any()]
    pairs = {name: [problems.get(name, dim, shift=s) for s in (None, 1)] for name in centred}
    fronts = {"zdt3": [problems.get(name, dim) for name in ("zdt3", "zdt3_interior")]}
    cases = [(minimize, name, pairs, EVALUATIONS) for name in methods.names()]
    cases += [(minimize_pareto, name, fronts, EVALUATIONS // 5) for name in ("auto", "csapso")]
    for optimize, method, some, evaluations in cases:
        ratios = {name: slowdown(optimize, some[name], method, evaluations) for name in some}
        over = ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items() if ratio > LIMIT)
        values = list(ratios.values())
        yield dim, method, len(values), f"{np.median(values):.2f}", f"{max(values):.2f}", over


if __name__ == "__main__":
    print(machine())
    header = ["D", "Method", "Problems", "Median slowdown", "Worst", f"Over {LIMIT}"]
    for dim in map(int, sys.argv[1:] or [2, 10, 30]):
        print(table(header, rows(dim)), flush=True)
