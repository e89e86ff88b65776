"""Zdiri et al. 2021: the four subswarms under each inertia weight, and against other methods."""

from bench.papers.common import Runner, figures, show_beside, show_standings
from fastpso import methods

SEEDS = 20
# The paper gives no value for its constant weight, and 0.9 reproduces it. Its means on
# schwefel_2_26 are misprinted.
TABLE_3 = figures("""
-              w=0.4677   w=0.9     random     linear     sigmoid
sphere         1.69e-298  1.42e-81  2.48e-175  1.68e-234  2.59e-82
schwefel_2_22  4.70e-179  4.66e-43  6.04e-86   9.81e-119  1.79e-42
schwefel_1_2   2.13e-297  9.96e-84  1.14e-168  6.82e-234  1.89e-83
schwefel_2_21  1.01e-177  3.12e-43  6.81e-87   4.51e-117  7.59e-44
rosenbrock     28.9       28.9      28.9       28.9       28.9
step           0          0         0          0          0
quartic        1.57e-4    3.07e-4   1.27e-4    1.24e-4    2.68e-4
schwefel_2_26  -          -         -          -          -
rastrigin      0          0         0          0          0
ackley         8.88e-16   8.88e-16  8.88e-16   8.88e-16   8.88e-16
griewank       0          0         0          0          0
penalized_1    0.557      0.571     0.399      0.305      0.532
penalized_2    2.09       2.82      2.22       2.76       2.9
foxholes       1.49       0.999     0.999      0.999      0.999
kowalik        1.00e-3    1.00e-3   8.11e-4    8.10e-4    8.30e-4
""")
# Its columns A-MsPSO, MsPSO, MSCPSO (of which we have only the weight), LW-PSO and CLWPSO.
TABLE_5 = figures("""
-              w=0.4677   linear     fitness   linear-pso  clpso
sphere         2.59e-166  3.85e-104  5.29e-23  7.67e-6     4.46e-14
schwefel_2_22  4.39e-87   2.02e-54   1.74e-12  0.073       21
schwefel_1_2   8.09e-168  2.03e-102  7.51      0.683       0
schwefel_2_21  5.96e-85   2.21e-54   1.19e-10  1.93e-3     3.14e-10
rosenbrock     28.9       28.9       0         1.69e-3     3.45e-7
step           0          0          0         1.19e-6     4.85e-10
""")
CONTENDERS = {
    "w=0.4677": methods.AMsPSO(inertia=0.4677),
    "w=0.9": methods.MsPSO(inertia=0.9),
    **{w: methods.MsPSO(inertia=w) for w in ("random", "linear", "sigmoid", "adaptive", "fitness")},
    "invariant": methods.MsPSO(invariant=True),
    "pso": methods.PSO(swarm_size=32),
    "linear-pso": methods.PSO(swarm_size=32, inertia="linear"),
    "clpso": methods.CLPSO(swarm_size=32),
}


def main(runner: Runner) -> None:
    for title, paper, iterations, extras in (
        ("Table 3", TABLE_3, 2000, ["adaptive", "invariant", "pso"]),
        ("Table 5", TABLE_5, 1000, []),
    ):
        chosen = {label: CONTENDERS[label] for label in [*paper["sphere"], *extras]}
        studies = runner.studies(paper, chosen, {}, max_iter=iterations)
        show_beside(f"{title}, {iterations:,} iterations", paper, studies)
        show_standings("w=0.4677", studies)
