"""Aydilek 2018: the ensemble against its six single weights on CEC 2017, at D = 10."""

import numpy as np

from bench.papers.common import Runner, figures, short, show, show_standings
from fastpso import Study, methods, problems

SEEDS = 25
DIM, ITERATIONS = 10, 1000
TABLES_3_TO_5 = figures("""
-    ensemble  constant  random   linear   global-local  annealing  chaotic
F1   5.24e9    1.46e10   1.42e10  1.45e10  1.52e10       1.57e10    1.08e10
F2   3.39e9    8.24e11   2.27e11  5.69e11  1.10e12       3.80e11    1.94e11
F3   1.66e4    3.19e4    3.22e4   2.81e4   2.74e4        2.56e4     2.82e4
F4   281       1.11e3    1.61e3   1.32e3   940           1.06e3     1.28e3
F5   75.8      126       134      130      114           126        118
F6   43.1      77.7      77.8     65.3     72.8          67.3       65.9
F7   192       337       313      373      306           296        318
F8   77.7      114       120      114      105           107        99.6
F9   1.02e3    2.31e3    2.54e3   2.37e3   2.29e3        1.82e3     2.03e3
F10  1.67e3    1.83e3    1.79e3   1.81e3   1.84e3        1.86e3     1.86e3
F11  615       2.21e3    1.42e3   1.26e3   1.84e3        1.55e3     1.79e3
F12  8.52e7    3.31e8    5.11e8   6.18e8   6.08e8        5.48e8     4.77e8
F13  2.23e5    2.81e6    1.60e6   1.99e6   4.28e6        5.01e6     4.88e6
F14  403       2.81e3    3.82e3   4.80e3   3.47e3        5.15e3     2.96e3
F15  3.98e3    1.91e4    1.66e4   2.16e4   1.60e4        1.56e4     2.09e4
F16  302       641       610      683      593           595        576
F17  153       306       283      277      280           266        307
F18  4.82e5    1.05e7    9.27e6   1.02e7   8.38e7        1.26e7     2.22e7
F19  5.37e3    9.38e4    2.60e5   3.45e5   1.02e5        1.52e5     1.46e5
F20  186       262       283      262      274           314        245
F21  188       279       251      287      284           288        251
F22  485       1.32e3    1.38e3   1.30e3   993           1.16e3     1.11e3
F23  380       478       469      494      490           486        476
F24  392       486       520      498      505           532        482
F25  627       1.57e3    1.15e3   1.42e3   1.28e3        1.47e3     1.04e3
F26  843       1.90e3    1.78e3   2.03e3   1.63e3        1.65e3     1.68e3
F27  432       551       525      553      602           563        551
F28  623       1.08e3    988      1.05e3   1.01e3        1.02e3     1.02e3
F29  420       647       614      666      596           698        634
F30  3.11e6    1.64e7    1.84e7   2.09e7   1.78e7        2.30e7     2.10e7
""")
ENSEMBLE = methods.Ensemble()
SINGLES = {
    weight: methods.PSO(ENSEMBLE.swarm_size, weight, ENSEMBLE.c1, ENSEMBLE.c2)
    for weight in ENSEMBLE.inertia
}


def main(runner: Runner) -> None:
    suite = {name: problems.get(f"cec2017_{name.lower()}", DIM) for name in TABLES_3_TO_5}
    both = {"ensemble": ENSEMBLE, "by-swarm": methods.Ensemble(selection="swarm")}
    ensembles = runner.study(suite, both, max_iter=ITERATIONS)
    budgets = {
        "equal iterations": {"max_iter": ITERATIONS},
        "equal evaluations": {"max_evals": ensembles.runs[0].nfev},
    }
    studies = {
        place: Study([*ensembles, *runner.study(suite, SINGLES, **budget)])
        for place, budget in budgets.items()
    }
    rows = [
        [name, label, short(paper.get(label))]
        + [short(np.median(study.values(name, label))) for study in studies.values()]
        for name, paper in TABLES_3_TO_5.items()
        for label in [*both, *SINGLES]
    ]
    header = ["Problem", "Method", "Paper", *(f"Ours, {place}" for place in studies)]
    show("Tables 3 to 5: median error", header, rows)
    show_standings("ensemble", studies)

    runs = ensembles.select(method="ensemble")
    counters = [name for name in runs.runs[0].history if name.startswith("wins_")]
    wins = np.sum([[run.history[name][-1] for name in counters] for run in runs], axis=0)
    title = "Shares of the ensemble's wins, of which ties go to the first"
    show(title, list(SINGLES), [[f"{share:.0%}" for share in wins / wins.sum()]])
