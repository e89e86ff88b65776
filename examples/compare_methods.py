"""Compare methods for a paper. Needs SciPy and matplotlib; writes a LaTeX table and two figures.

The runs are kept in study.db, so a second call, or one with more seeds, does only what is new.
"""

import fastpso
from fastpso import methods, plot, problems

# Without a shift, any method that is drawn to the centre of the box would look good.
suite = [problems.get(name, dim=20, shift=1) for name in ("rosenbrock", "rastrigin", "ackley")]
rivals = {
    "PSO": "pso",
    "PSO, ring": methods.PSO(topology="ring"),
    "FSHPSO-E-AA": "fshpso-e-aa",
    "auto": "auto",
}
study = fastpso.run_batch(suite, rivals, seeds=25, max_evals=40_000, store="study.db")

print(study.compare(baseline="PSO", floor=1e-8))
study.summary().to_latex("summary.tex")
plot.convergence(study, "rastrigin").figure.savefig("convergence.pdf")
plot.boxplot(study, "rastrigin").figure.savefig("boxplot.pdf")
