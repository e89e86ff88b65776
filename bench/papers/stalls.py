"""How often the switching hybrid ends on Rastrigin with a variable in the wrong basin."""

from bench.papers.common import Runner, show
from bench.papers.hybrid import EVALUATIONS

SEEDS = 1000
RIGHT_BASIN = 0.5  # the next minimum is 0.995


def main(runner: Runner) -> None:
    rules = {"max_evals": EVALUATIONS, "target": RIGHT_BASIN}
    studies = runner.studies(["rastrigin"], "fshpso-e-aa", {}, **rules)
    stalled = [sum(run.fun > RIGHT_BASIN for run in study) for study in studies.values()]
    show(f"Runs above {RIGHT_BASIN} after {EVALUATIONS:,} evaluations", list(studies), [stalled])
