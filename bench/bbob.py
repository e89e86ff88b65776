"""Search quality on the 24 BBOB functions: `python -m bench.bbob`.

The score is the share of the 51 error targets from 1e2 to 1e-8 that a run reaches, averaged over
the functions and instances 1 to 3. A solver that stops early is restarted while budget is left.
"Rough" multiplies the error by 1 + 0.001 N(0, 1) at each call, and scores the true error.
"""

import argparse
import functools
import itertools
from typing import NamedTuple

import ioh
import numpy as np

from bench.rivals import PLANNERS, SOLVERS, cached, is_affordable
from bench.timing import table


class Case(NamedTuple):
    dim: int
    budget: int
    roughness: float = 0

    def __str__(self):
        return f"{self.dim}, {self.budget:,}" + ", rough" * bool(self.roughness)


CASES = [
    *(Case(5, 100), Case(5, 500), Case(10, 500), Case(20, 1_000)),
    *(Case(5, 100, 1e-3), Case(10, 500, 1e-3)),
    *(Case(10, 3_000), Case(10, 50_000), Case(30, 60_000)),
]
CURVE = [Case(5, 5 * each) for each in (10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000)]
FUNCTIONS = range(1, 25)
INSTANCES = (1, 2, 3)
TARGETS = np.logspace(2, -8, 51)
GROUPS = {
    "separable": slice(0, 5),
    "moderately conditioned": slice(5, 9),
    "ill-conditioned": slice(9, 14),
    "multimodal, with a trend": slice(14, 19),
    "multimodal, with little trend": slice(19, 24),
}


class Finished(Exception):
    """The budget is spent, or the last target is reached."""


class Recorder:
    """A vectorized objective that notes the evaluation at which each target is first reached."""

    def __init__(self, problem, budget, roughness, rng):
        self.problem, self.optimum, self.left = problem, problem.optimum.y, budget
        self.roughness, self.rng = roughness, rng
        self.spent, self.hits = 0, []

    def __deepcopy__(self, memo):
        return self

    @property
    def finished(self):
        return self.left == 0 or len(self.hits) == len(TARGETS)

    def __call__(self, points):
        values = np.array(self.problem(points[: self.left].tolist()))
        errors = values - self.optimum
        for target in itertools.takewhile(errors.min().__le__, TARGETS[len(self.hits) :]):
            self.hits.append(self.spent + 1 + np.argmax(errors <= target))
        self.spent += len(values)
        self.left -= len(values)
        if self.finished:
            raise Finished
        if self.roughness:
            values += errors * self.rng.normal(0, self.roughness, len(values))
        return values


def run(solve, function, instance, case, seed):
    """The evaluations that one run needed for each target; inf where it was not reached."""
    seeds = np.random.default_rng([seed, function, instance])
    problem = ioh.get_problem(function, instance, case.dim)
    recorder = Recorder(problem, case.budget, case.roughness, seeds)
    bounds = np.tile([-5.0, 5.0], (case.dim, 1))
    while not recorder.finished:
        try:
            solve(recorder, bounds, recorder.left, int(seeds.integers(1, 2**31)))
        except Exception:  # Some peers rewrap Finished.
            if not recorder.finished:
                raise
    return recorder.hits + [np.inf] * (len(TARGETS) - len(recorder.hits))


def run_suite(solve, case, seed=1, instances=INSTANCES):
    """An array (function, instance, target) of the results of `run`."""
    return np.array([[run(solve, f, i, case, seed) for i in instances] for f in FUNCTIONS])


def hitting_times(name, case, seed=1, cache=None):
    """`run_suite` for one of SOLVERS. Only the peers' runs are kept in the folder `cache`."""
    compute = functools.partial(run_suite, SOLVERS[name], case, seed)
    key = "-".join(map(str, (name, *case, seed)))
    return cached(None if name == "auto" else cache, key, compute)


def score(times):
    return np.isfinite(times).mean()


def entrants(case, names=SOLVERS):
    return [name for name in names if is_affordable(name, case.dim, case.budget)]


def curve(name, seed, cache):
    """The score at each budget of CURVE that the solver can afford."""
    cases = [case for case in CURVE if entrants(case, [name])]
    if name in PLANNERS:
        return [score(hitting_times(name, case, seed, cache)) for case in cases]
    times = hitting_times(name, cases[-1], seed, cache)
    return [(times <= case.budget).mean() for case in cases]


def draw(curves, file):
    from matplotlib import pyplot as plt

    figure, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
    budgets = [case.budget // case.dim for case in CURVE]
    for name, scores in curves.items():
        style = {"color": "black", "linewidth": 2.5} if name == "auto" else {"linewidth": 1.2}
        ax.semilogx(budgets[: len(scores)], scores, ".-", label=name, **style)
    ax.set_xticks(budgets, [f"{budget:,}" for budget in budgets])
    ax.set(xlabel=f"evaluations per variable, D = {CURVE[0].dim}", ylim=(0, 1))
    ax.set_ylabel("share of BBOB targets reached")
    ax.grid(alpha=0.3)
    figure.legend(frameon=False, loc="outside right upper")
    figure.savefig(file, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", help="a folder that keeps the peers' runs")
    parser.add_argument("--plot", help="an image file to draw")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    names, seed, cache = options.solvers, options.seed, options.cache
    totals, groups = [], []
    for case in CASES:
        runs = {name: hitting_times(name, case, seed, cache) for name in entrants(case, names)}
        for group, rows in {None: slice(None), **GROUPS}.items():
            cells = [f"{score(runs[name][rows]):.2f}" if name in runs else "" for name in names]
            (groups if group else totals).append([f"{case}: {group}" if group else case, *cells])
    print(table(["D, evaluations", *names], totals))
    print(table(["D, evaluations: functions", *names], groups))
    if options.plot:
        draw({name: curve(name, seed, cache) for name in names}, options.plot)


if __name__ == "__main__":
    main()
