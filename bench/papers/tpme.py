"""Shaqarin and Noack 2022: targeted, position-mutated elitism against its four baselines."""

import numpy as np

from bench.papers.common import Runner, show, show_beside, show_standings
from fastpso import Study, methods

SEEDS = 20
ITERATIONS = 2000
# The paper's targets, and its iterations to them. For Rosenbrock it states only that 6 iterations
# beat the baselines' final values. That function is 29 at the origin.
GOALS = {"griewank": (1e-15, 11), "rastrigin": (1e-12, 11), "rosenbrock": (30, 6)}
BOXES = dict.fromkeys(GOALS, 100)
CONTENDERS = {
    "a=1": methods.TPME(a=1),
    "a=0.5": methods.TPME(),
    "invariant": methods.TPME(invariant=True),
    **{name: methods.get(name) for name in ("ldw-pso", "pso-m", "epsom", "m-pso")},
}


def iterations(study: Study) -> str:
    needed = [run.nit for run in study if run.status == "target"]
    return f"{np.median(needed):g} ({len(needed)} of {len(study)})" if needed else "never"


def main(runner: Runner) -> None:
    rows = []
    for name, (target, paper) in GOALS.items():
        studies = runner.studies([name], CONTENDERS, BOXES, max_iter=ITERATIONS, target=target)
        for label, method in CONTENDERS.items():
            cells = [iterations(study.select(name, label)) for study in studies.values()]
            rows.append([name, target, label, paper if method == methods.TPME() else "", *cells])
    header = ["Problem", "Target", "Method", "Paper", *(f"Ours, {place}" for place in studies)]
    show("Median iterations to the target, of the runs that reach it", header, rows)
    studies = runner.studies(GOALS, CONTENDERS, BOXES, max_iter=ITERATIONS)
    show_beside(f"{ITERATIONS:,} iterations", {}, studies)
    show_standings("a=1", studies)
