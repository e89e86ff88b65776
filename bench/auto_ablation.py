"""What each part of `auto` is worth: `python -m bench.auto_ablation`.

BBOB columns hold the score of bench.bbob on instances 4 to 15; higher is better. The CEC 2017
column holds the geometric mean of 1 + error over functions and seeds; lower is better.
"""

import argparse
import dataclasses
import functools

import numpy as np

import fastpso
from bench import bbob, rivals
from bench.timing import table
from fastpso import methods, problems

PARTS = [
    "nothing",
    "descent",
    "model",
    "clouds",
    "large clouds",
    "small clouds",
    "sweep",
    "shoal",
    "one-gene strategy",
    "odds by gain",
]
CASES = [bbob.Case(10, 500), bbob.Case(5, 500, 1e-3), bbob.Case(10, 50_000), bbob.Case(20, 30_000)]
CEC_FUNCTIONS = [1, *range(3, 31)]


@dataclasses.dataclass(frozen=True)
class Ablated(methods.Auto):
    """The C code reads `omitted` if it is there."""

    omitted: str = "nothing"


def on_bbob(method, case):
    solve = functools.partial(rivals.auto, method=method)
    return f"{bbob.score(bbob.run_suite(solve, case, instances=range(4, 16))):.3f}"


def on_cec(method, seeds):
    errors = [
        fastpso.minimize(p, method=method, max_evals=100_000, target=p.f_opt + 1e-8, seed=seed).fun
        - p.f_opt
        for p in (problems.get(f"cec2017_f{number}", 10) for number in CEC_FUNCTIONS)
        for seed in range(100, 100 + seeds)
    ]
    return f"{np.exp(np.log1p(errors).mean()):.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="for CEC 2017")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    options = parser.parse_args()
    rows = []
    for part in options.parts:
        method = Ablated(omitted=part)
        scores = [on_bbob(method, case) for case in CASES]
        rows.append([part, *scores, on_cec(method, options.seeds)])
    titles = [f"BBOB {case}" for case in CASES]
    print(table(["Without", *titles, "CEC 2017 10, 100,000"], rows))


if __name__ == "__main__":
    main()
