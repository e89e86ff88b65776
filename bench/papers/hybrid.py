"""Dziwiński et al. 2020: the switching hybrid against its single strategies and its rivals."""

from bench.papers.common import Runner, figures, show_beside, show_standings
from fastpso import methods
from fastpso.fuzzy import STRATEGY_A, STRATEGY_B

SEEDS = 10
EVALUATIONS = 300_000
TABLES_4_AND_7 = figures("""
-                       fshpso-e-aa A        B         gpso     fips    clpso    hpso-ga hgapso
sphere                  3.13e-166   0.0204   2.47e-113 1.22e-94 4.87e-3 4.22e-24 5.33e3  3.79e-5
schwefel_2_22           4.47e-40    0.0741   3.13e-62  1.95e-53 0.0312  9.07e-7  36.2    1.26e-3
schwefel_1_2            1.17e-19    2.19e-21 6.49e-9   1.95e-8  3.36e3  113      2.64e4  0.447
schwefel_2_21           1.18e-7     1.52e-3  1.84e-5   5.19e-4  1.58    0.0583   43      0.104
rosenbrock              1.22        30       14.8      13.4     28.2    23.6     355     18.2
step                    0           1.87     0         0.0333   0.167   0        4.75e3  0
quartic                 3.56e-3     9.47e-3  3.09e-3   3.19e-3  0.0267  4.36e-3  1.69    2.29e-3
schwefel_2_26           0.0134      4.53     0.0134    3.69e3   5.16e3  762      6.87e3  329
rastrigin               1.01e-15    4.85     1.59      43.8     18.6    9.86e-9  243     2.02e-4
ackley                  0.0863      2.07     0.272     0.29     6.32e-4 5.31e-14 13.1    1.36e-3
griewank                0.0375      0.0461   0.0384    0.0183   0.0138  1.17e-13 44.8    0.0244
penalized_1             1.63e-32    0.193    0.0357    0.129    0.0649  5.94e-27 7.31e5  1.10e-7
penalized_2             1.85e-3     0.114    1.15e4    5.54e-3  1.46e-3 2.17e-24 5.35e6  2.83e-6
noncontinuous_rastrigin 2.84e-14    -        -         22.2     19.9    0.0333   217     1.34e-4
shifted_rosenbrock      400         -        -         406      3.13e3  3.14e3   7.08e9  2.88e10
""")
BOXES = {"rosenbrock": 2}
# The paper states 50 particles for all. Its figures for the first four reproduce with 30.
CONTENDERS = {
    "fshpso-e-aa": methods.FSHPSOEAA(),
    "A": methods.FSHPSOE(strategy=STRATEGY_A),
    "B": methods.FSHPSOE(strategy=STRATEGY_B),
    "gpso": methods.GPSO(),
    "fips": methods.FIPS(swarm_size=50, topology="global"),
    "clpso": methods.CLPSO(swarm_size=50),
    "hpso-ga": methods.HPSOGA(),
    "hgapso": methods.HGAPSO(swarm_size=50),
}


def main(runner: Runner) -> None:
    studies = runner.studies(TABLES_4_AND_7, CONTENDERS, BOXES, max_evals=EVALUATIONS)
    show_beside("Tables 4 and 7", TABLES_4_AND_7, studies, lift={"schwefel_2_26": 12569.5})
    show_standings("fshpso-e-aa", studies)
