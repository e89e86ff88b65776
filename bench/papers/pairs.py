"""Dziwiński et al. 2020: which two strategies to switch between.

As in its section 4.1, a strategy is tuned on each of 13 functions. Each from a function with one
minimum is paired with each from a function with many, and every pair runs on all 13. Here the
optima are shifted, and a run has a tenth of the paper's evaluations.
"""

import itertools

import numpy as np
from scipy import stats

from bench.papers import hybrid
from bench.papers.common import SHIFTS, Runner, classic, show
from fastpso import methods, run_batch, tune_strategy

SEEDS = 10
EVALUATIONS, CANDIDATES, TUNING_SEEDS = 30_000, 160, 3
FLOOR, ALPHA = 1e-20, 0.05
NAMES = list(hybrid.TABLES_4_AND_7)[:13]
UNIMODAL, MULTIMODAL = NAMES[:7], NAMES[7:]  # as the paper groups them


def beats(errors: np.ndarray) -> np.ndarray:
    """Return at [i, j] whether the errors of row i are significantly below those of row j."""
    errors = np.maximum(errors, FLOOR)
    options = {"alternative": "less", "method": "asymptotic", "axis": -1}
    return stats.mannwhitneyu(errors[:, None], errors[None, :], **options).pvalue < ALPHA


def main(runner: Runner) -> None:
    suite = {name: classic(name, SHIFTS["shifted"], hybrid.BOXES.get(name)) for name in NAMES}
    options = {"max_evals": EVALUATIONS, "workers": runner.workers}
    effort = {"candidates": CANDIDATES, "seeds": TUNING_SEEDS, "test_seeds": 1, "floor": FLOOR}
    tuned = {
        name: tune_strategy({name: problem}, seed=0, **effort, **options).strategy
        for name, problem in suite.items()
    }
    pairs = {"the paper's A + B": methods.FSHPSOEAA()}
    for a, b in itertools.product(UNIMODAL, MULTIMODAL):
        pairs[f"{a} + {b}"] = methods.FSHPSOEAA(strategies=[tuned[a], tuned[b]])
    unseen = range(TUNING_SEEDS, TUNING_SEEDS + runner.seeds)
    study = run_batch(suite, pairs, unseen, **options)
    errors = np.reshape([run.error for run in study], (len(suite), len(pairs), runner.seeds))
    wins = sum(map(beats, errors))
    counts = zip(pairs, wins.sum(axis=1), wins.sum(axis=0), strict=True)
    ranking = sorted(counts, key=lambda row: row[2] - row[1])
    show(
        f"How often a pair is significantly better or worse than another, of {len(suite)} x "
        f"{len(pairs) - 1} comparisons",
        ["Rank", "Tuned on", "Better", "Worse"],
        [[rank, *row] for rank, row in enumerate(ranking, 1)],
    )
    print("The first pair:", *pairs[ranking[0][0]].strategies, "", sep="\n")
