"""Fitting a hybrid's strategy to problems, with an outer swarm over batches of runs."""

import contextlib
import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastpso import methods
from fastpso._inputs import checks
from fastpso._inputs.seeds import Seed, as_seed
from fastpso._inputs.types import Floats
from fastpso._optimizer import Optimizer
from fastpso._run.progress import open_bar
from fastpso.batch._plan import entries_of
from fastpso.batch._run_batch import Problems, run_batch
from fastpso.batch._statistics import Comparison, median
from fastpso.batch._study import Study, describe_failures
from fastpso.methods._base import as_method
from fastpso.methods._strategy import Controller, Strategy
from fastpso.problems import Problem

_OUTER_SWARM = 20
# The ranges that the outer swarm searches. None stands for the number of variables.
_REALS = {"w": (0, 1), "c1": (0, 2.5), "c2": (0, 2.5), "p_c": (0, 1), "p_m": (0, 1)}
_COUNTS = {"n_c": (1, None), "n_m": (1, None), "w_m": (5, 500), "w_o": (5, 500)}
_PEAK, _RULE = (0, 1), (-0.5, 0.5)
_WORST_SCORE = 400  # in decades, so worse than any finite value


@dataclass(frozen=True, repr=False)
class Tuning:
    """A fitted strategy, and how it fares on seeds that the fitting never saw.

    Attributes
    ----------
    strategy : fastpso.fuzzy.Strategy
    method : fastpso.methods.FSHPSOE
        The given method with that strategy.
    gain : float
        By how many powers of ten it lowers the error on the test seeds, on average.
        It is negative if the tuned strategy is worse there.
    tuning_gain : float
        The same on the seeds of the fitting, which flatter it.
    study : Study
        The test runs, of the methods ``"start"`` and ``"tuned"``.
    comparison : Comparison
        Their rank-sum tests.
    """

    strategy: Strategy
    method: methods.FSHPSOE
    gain: float
    tuning_gain: float
    study: Study
    comparison: Comparison

    def __repr__(self) -> str:
        return (
            f"{self.strategy}\nGain in powers of ten: {self.gain:.2f} on new seeds, "
            f"{self.tuning_gain:.2f} on the seeds of the tuning\n{self.comparison.tests}"
        )


def tune_strategy(
    problems: Problems,
    *,
    method: str | methods.FSHPSOE = "fshpso-e",
    candidates: int = 400,
    seeds: int = 5,
    test_seeds: int = 25,
    floor: float = 1e-8,
    seed: Seed = None,
    progress: bool = False,
    **options: Any,
) -> Tuning:
    """Fit the strategy of FSHPSO-E, with its fuzzy sets and rules, to your problems.

    As in the method's paper, ``"gpso"`` searches the strategies. It lowers the mean of
    log10(error) over problems and seeds. Where a problem's optimum is unknown, a value counts
    by the signed logarithm of its distance from the starting strategy's median, in units of
    that strategy's spread.

    Parameters
    ----------
    problems
        As for `run_batch`, each with one objective.
    method : FSHPSOE
        Its strategy is the start and the baseline. Its other settings stay.
    candidates : int
        How many strategies to try. Each costs ``seeds`` runs of every problem.
    seeds, test_seeds : int
        How many seeds the fitting uses, and how many others the final test.
    floor : float
        Errors below this count as solved.
    seed : int, SeedSequence or Generator
        The seed of the outer swarm.
    progress : bool
        Whether to show a progress bar.
    **options
        For `run_batch`, such as ``max_evals``, ``workers`` and ``executor``. With a ``store``
        and a ``seed``, a tuning that was interrupted repeats no run.

    Examples
    --------
    >>> from fastpso import problems
    >>> rastrigin = problems.get("rastrigin", dim=5, shift=1)
    >>> tuning = tune_strategy(rastrigin, max_evals=2000, candidates=20, seed=1)
    >>> len(tuning.study)
    50
    """
    start = as_method(method)
    if not (isinstance(start, methods.FSHPSOE) and type(start.strategy.controller) is Controller):
        raise ValueError(
            f"method must be 'fshpso-e', with a fuzzy.Controller; got {checks.show(method)}"
        )
    candidates = checks.integer("candidates", candidates, 1)
    seeds = checks.integer("seeds", seeds, 1, 1_000_000)
    unseen = range(seeds, seeds + checks.integer("test_seeds", test_seeds, 1, 1_000_000))
    floor, seed = checks.number("floor", floor, above=0), as_seed(seed)
    progress = checks.flag("progress", progress)
    if not isinstance(problems, Mapping):  # an iterator would serve only once
        problems = [problem for _, problem in entries_of("problems", problems, str | Problem)]

    baseline = run_batch(problems, {"start": start}, seeds, **options)
    if len(baseline.failures) == len(baseline):
        raise ValueError(f"there is nothing to tune on: {describe_failures(baseline)}")
    if any(np.ndim(run.fun) for run in baseline):
        raise ValueError("problems must have one objective each, to be tuned on")
    baseline.compare()  # shows now if SciPy is missing
    score = _scorer(baseline, floor)
    space = _Space(start.strategy, max(len(run.x) for run in baseline))

    def with_strategy(x: Floats) -> methods.FSHPSOE:
        return dataclasses.replace(start, strategy=space.strategy(x))

    outer = Optimizer(
        space.bounds,
        method=methods.get("gpso", swarm_size=_OUTER_SWARM),
        x0=space.start,
        integrality=space.integrality,
        max_evals=candidates,
        seed=seed,
    )
    with (
        open_bar(total=candidates, unit="strategy") if progress else contextlib.nullcontext() as bar
    ):
        while not outer.done:
            first = outer.result().nfev
            tried = {f"candidate {k}": with_strategy(x) for k, x in enumerate(outer.ask(), first)}
            scores = score(run_batch(problems, tried, seeds, **options))
            outer.tell([scores[label] for label in tried])
            if bar is not None:
                bar.update(len(tried))
    best = outer.result()
    tuned = with_strategy(best.x)
    test = run_batch(problems, {"start": start, "tuned": tuned}, unseen, **options)
    scores = score(test)
    known = all(run.f_opt is not None for run in test)
    return Tuning(
        tuned.strategy,
        tuned,
        scores["start"] - scores["tuned"],
        score(baseline)["start"] - best.fun,
        test,
        test.compare("start", floor=floor if known else None),
    )


class _Space:
    """Strategies as points: the reals, the counts, both inputs' peaks, then the rules."""

    def __init__(self, strategy: Strategy, dim: int) -> None:
        controller: Any = strategy.controller
        self._shape = len(controller.p_e_sets), len(controller.e_sets)
        peaks, rules = [*controller.p_e_sets, *controller.e_sets], np.ravel(controller.rules)
        named = _REALS | _COUNTS
        self.start = np.array([*(getattr(strategy, name) for name in named), *peaks, *rules])
        ranges = [(low, high or dim) for low, high in named.values()]
        low, high = np.transpose(ranges + [_PEAK] * len(peaks) + [_RULE] * len(rules))
        self.bounds = np.column_stack([np.minimum(low, self.start), np.maximum(high, self.start)])
        self.integrality = [name in _COUNTS for name in named] + [False] * (len(peaks) + len(rules))

    def strategy(self, x: Floats) -> Strategy:
        names = [*_REALS, *_COUNTS]
        named, p_e_sets, e_sets, rules = np.split(x, np.cumsum([len(names), *self._shape]))
        controller = Controller(
            p_e_sets=sorted(p_e_sets),
            e_sets=sorted(e_sets),
            rules=rules.reshape(self._shape).tolist(),
        )
        return Strategy(**dict(zip(names, named.tolist(), strict=True)), controller=controller)


def _scorer(baseline: Study, floor: float) -> Callable[[Study], dict[str, float]]:
    """Return a function that gives each method of a study its score, of which less is better."""
    scales = {}
    for problem in {run.problem for run in baseline if run.f_opt is None}:
        values = baseline.values(problem, "start")
        values = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
        scales[problem] = median(values), max(median(np.abs(values - median(values))), floor)

    def decades(run: Any) -> float:
        if run.problem not in scales:
            return math.log10(max(run.error, floor))
        centre, spread = scales[run.problem]
        return math.asinh((run.error - centre) / spread) / math.log(10)

    def score(study: Study) -> dict[str, float]:
        totals = dict.fromkeys(study.methods, 0.0)
        for (_, method), sample in study._samples(decades).items():
            totals[method] += sample.clip(-_WORST_SCORE, _WORST_SCORE).mean()
        count = len(study.problems)
        return {method: float(total / count) for method, total in totals.items()}

    return score
