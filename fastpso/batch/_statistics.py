"""Summaries and tests over samples. In a sample, inf stands for a run with no usable value."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso.batch._table import Table

Samples: TypeAlias = Mapping[tuple[str, str], Floats]  # by problem and method


def summary(samples: Samples) -> Table:
    rows: list[tuple[object, ...]] = []
    medians = defaultdict(list)
    for (problem, method), sample in samples.items():
        medians[problem].append((len(rows), median(sample)))
        failed = int((sample == math.inf).sum())
        rows.append((problem, method, len(sample), failed, *_describe(sample[sample < math.inf])))
    columns = ["problem", "method", "runs", "failed", "min", "max", "median", "mean", "std"]
    best = [row for rivals in medians.values() for row in _lowest(rivals)]
    return Table(
        columns, rows, [(row, columns.index(c)) for row in best for c in ("method", "median")]
    )


def _lowest(rivals: list[tuple[int, float]]) -> list[int]:
    """Return the rows that share the lowest value, unless all do."""
    lowest = min((value for _, value in rivals), default=math.nan)
    best = [row for row, value in rivals if value == lowest]
    return best if len(best) < len(rivals) else []


def _describe(values: Floats) -> list[float]:
    if not len(values):
        return [math.nan] * 5
    with np.errstate(all="ignore"):
        # Errors such as 1e-170 are common, and their squares would underflow.
        scale = math.ldexp(0.5, math.frexp(np.abs(values).max())[1])
        scaled = values / scale
        spread = scaled.std(ddof=1) * scale if len(values) > 1 else math.nan
        figures = values.min(), values.max(), median(values), scaled.mean() * scale, spread
    return [float(figure) for figure in figures]


def median(values: Floats) -> float:
    ordered = np.sort(values)
    low, high = float(ordered[(len(values) - 1) // 2]), float(ordered[len(values) // 2])
    return low if low == high else low / 2 + high / 2


def rank_sum(sample: Floats, other: Floats) -> tuple[float, bool]:
    """Return the two-sided p-value, and whether `sample` tends to be the lower."""
    stats = require("scipy.stats", "stats", "comparing methods")
    ranks = stats.rankdata(np.concatenate([sample, other]))
    if (ranks == ranks[0]).all():
        return 1.0, False
    test = stats.mannwhitneyu(ranks[: len(sample)], ranks[len(sample) :], alternative="two-sided")
    return float(test.pvalue), bool(test.statistic < len(sample) * len(other) / 2)


def holm(p_values: list[float]) -> list[float]:
    """Return p-values adjusted by Holm's step-down rule."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for step, i in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - step) * p_values[i])
        adjusted[i] = min(highest, 1.0)
    return adjusted


@dataclass(frozen=True, repr=False)
class Comparison:
    """How each method fares against a baseline. It prints as its two tables.

    Attributes
    ----------
    baseline : str
        The method that the others are tested against.
    alpha : float
        The level of significance.
    tests : Table
        For each problem and other method: both medians, the two-sided rank-sum p-value, that
        value after Holm's correction over the problem's tests, and the outcome for the
        other method: ``"win"``, ``"tie"`` or ``"loss"``.
    standings : Table
        For each method, best first: its mean rank, and its wins, ties and losses.
    mean_ranks : dict
        Each method's rank by median, 1 for the best, averaged over the problems that all
        methods ran.
    """

    baseline: str
    alpha: float
    tests: Table
    standings: Table
    mean_ranks: dict[str, float]

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return self.tests._repr_html_() + self.standings._repr_html_()

    def to_text(self) -> str:
        """Return both tables as text."""
        return f"{self.tests.to_text()}\n\n{self.standings.to_text()}"

    def to_markdown(self) -> str:
        """Return both tables as Markdown."""
        return f"{self.tests.to_markdown()}\n\n{self.standings.to_markdown()}"

    def to_latex(self) -> str:
        """Return both tables as LaTeX."""
        return f"{self.tests.to_latex()}\n\n{self.standings.to_latex()}"


def compare(samples: Samples, baseline: str, alpha: float) -> Comparison:
    problems = list(dict.fromkeys(problem for problem, _ in samples))
    methods = list(dict.fromkeys(method for _, method in samples))
    rows, counts = [], Counter[tuple[str, str]]()
    for problem in problems:
        if (problem, baseline) not in samples:
            continue
        base = samples[problem, baseline]
        rivals = [m for m in methods if m != baseline and (problem, m) in samples]
        tests = [rank_sum(samples[problem, method], base) for method in rivals]
        adjusted = holm([p for p, _ in tests])
        for method, (p, lower), p_holm in zip(rivals, tests, adjusted, strict=True):
            outcome = "tie" if p_holm >= alpha else "win" if lower else "loss"
            counts[method, outcome] += 1
            medians = median(samples[problem, method]), median(base)
            rows.append((problem, method, baseline, *medians, p, p_holm, outcome))
    ranks = _mean_ranks(samples, problems, methods)
    standings = [
        (m, ranks[m], *(None if m == baseline else counts[m, o] for o in ("win", "tie", "loss")))
        for m in sorted(methods, key=ranks.__getitem__)
    ]
    columns = ["problem", "method", "baseline", "median", "baseline_median", "p", "p_holm"]
    marked = {"win": (1, 3), "tie": (), "loss": (2, 4)}  # the better one's name and median
    winners = [(i, j) for i, row in enumerate(rows) for j in marked[row[-1]]]
    leaders = _lowest(list(enumerate(sorted(ranks.values()))))
    return Comparison(
        baseline,
        alpha,
        Table([*columns, "outcome"], rows, winners),
        Table(
            ["method", "mean_rank", "wins", "ties", "losses"],
            standings,
            [(i, j) for i in leaders for j in (0, 1)],
        ),
        ranks,
    )


def _mean_ranks(samples: Samples, problems: list[str], methods: list[str]) -> dict[str, float]:
    stats = require("scipy.stats", "stats", "comparing methods")
    ranks = [
        stats.rankdata([median(samples[problem, method]) for method in methods])
        for problem in problems
        if all((problem, method) in samples for method in methods)
    ]
    means = np.mean(ranks, axis=0).tolist() if ranks else [math.nan] * len(methods)
    return dict(zip(methods, means, strict=True))
