"""Dziwiński et al. 2020: the inverted pendulum, in our encoding and with our integrator."""

import numpy as np

from bench.papers import hybrid
from bench.papers.common import Runner, figures, show, show_standings

SEEDS = 30
EVALUATIONS = 20_000
TABLE_9 = figures("""
-     fshpso-e-aa  gpso   fips   clpso  hpso-ga  hgapso
mean  0.026        0.027  0.086  0.038  0.087    0.031
best  0.018        0.019  0.038  0.026  0.046    0.021
""")


def main(runner: Runner) -> None:
    contenders = {label: hybrid.CONTENDERS[label] for label in TABLE_9["mean"]} | {"auto": "auto"}
    study, rows = runner.study("pendulum", contenders, max_evals=EVALUATIONS), []
    for label in contenders:
        values = study.values("pendulum", label, "fun")
        paper = [row.get(label, "") for row in TABLE_9.values()]
        rows.append([label, *paper, *(f"{f(values):.4f}" for f in (np.mean, np.min, np.median))])
    header = ["Method", "Paper's mean", "Paper's best", "Our mean", "Our best", "Our median"]
    show(f"Table 9, at {EVALUATIONS:,} evaluations", header, rows)
    show_standings("fshpso-e-aa", {"pendulum": study})
