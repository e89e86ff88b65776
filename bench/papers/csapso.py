"""Li et al. 2017: how near CSAPSO comes to the front, and how evenly it covers it."""

import numpy as np

from bench.papers.common import Runner, figures, short, show
from fastpso import indicators, problems

SEEDS = 11
ITERATIONS, FRONT_POINTS = 100, 200_000
# The last problem is ours: ZDT3 with its optimum moved off the wall.
TABLE_2 = figures("""
-              gd       spacing
sch1           3.35e-4  3.38e-3
sch2           3.34e-4  3.37e-3
zdt2           3.51e-4  3.33e-3
zdt3           3.32e-4  3.27e-3
zdt3_interior  -        -
""")


def main(runner: Runner) -> None:
    rows = []
    for name, paper in TABLE_2.items():
        truth = problems.get(name).pareto_front(FRONT_POINTS)
        fronts = [run.fun for run in runner.study(name, "csapso", max_iter=ITERATIONS)]
        gd, spacing = np.median(
            [(indicators.gd(f, truth), indicators.spacing(f)) for f in fronts], 0
        )
        rows.append([name, *map(short, (paper.get("gd"), gd, paper.get("spacing"), spacing))])
    show("Table 2: medians", ["Problem", "Paper's GD", "Ours", "Paper's spacing", "Ours"], rows)
