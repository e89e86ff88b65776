"""The runs of a batch, and the questions that one asks of them."""

import math
import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from fastpso._files.paths import Path, as_path
from fastpso._inputs import checks
from fastpso._inputs.space import flat
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import in_words, is_plain
from fastpso.batch import _statistics
from fastpso.batch._run import FAILED, Run
from fastpso.batch._statistics import Comparison
from fastpso.batch._table import Table, printable

Metric: TypeAlias = str | Callable[[Any], float]

METRICS = ("error", "fun", "nfev", "nit", "elapsed")
_COLUMNS = (
    *("problem", "method", "seed", *METRICS),
    *("success", "status", "message", "constr_violation", "version", "nfailed"),
)
_SCREENFUL = 40


class Study:
    """The runs of a batch. It prints its summary, and ``Study(a.runs + b.runs)`` joins two.

    The statistics take a ``metric``, of which less is better: ``"error"``, ``"fun"``,
    ``"nfev"``, ``"nit"``, ``"elapsed"``, or a function of a run. A run that raised, or found
    no finite feasible point, counts as failed: summaries leave it out, and tests rank it last.

    Attributes
    ----------
    runs : list of Run

    Examples
    --------
    >>> import fastpso
    >>> study = fastpso.run_batch("step", "pso", seeds=3, max_evals=100)
    >>> study.values("step", "pso", metric="nfev")
    array([100., 100., 100.])
    """

    def __init__(self, runs: Iterable[Run]) -> None:
        self.runs = list(runs)
        for run in self.runs:
            if not isinstance(run, Run):
                raise TypeError(f"runs must come from run_batch, got {checks.show(run)}")

    @classmethod
    def load(cls, path: Path) -> "Study":
        """Return every run in a store, which a batch may still be adding to.

        Runs of different configurations never share a label: where names clash, the labels
        gain what differs, as in ``sphere(max_evals=2000)``.
        """
        from fastpso.batch import _store

        return cls(_store.load(as_path("path", path)))

    @property
    def problems(self) -> list[str]:
        """The problems' labels."""
        return list(dict.fromkeys(run.problem for run in self.runs))

    @property
    def methods(self) -> list[str]:
        """The methods' labels."""
        return list(dict.fromkeys(run.method for run in self.runs))

    @property
    def failures(self) -> list[Run]:
        """The runs that raised."""
        return [run for run in self.runs if run.status == FAILED]

    def __len__(self) -> int:
        return len(self.runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __repr__(self) -> str:
        title, table = self._overview()
        return f"{title}\n{table}" if self.runs else title

    def _repr_html_(self) -> str:
        title, table = self._overview()
        return f"<p>{title}</p>{table._repr_html_()}"

    def _overview(self) -> tuple[str, Table]:
        """Return a title, which holds no label, and a screenful of the summary."""
        counts = {"run": len(self), "problem": len(self.problems), "method": len(self.methods)}
        runs, *others = (f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items())
        title = f"Study of {runs}: {', '.join(others)}"
        title += f"; {len(self.failures):,} failed" if self.failures else ""
        table = _statistics.summary(self._samples(lambda r: r.error if _counts(r) else math.inf))
        if len(table) > _SCREENFUL:
            title += f". The first {_SCREENFUL} of the {len(table):,} rows of summary()"
        return title, Table(table.columns, table.rows[:_SCREENFUL], table.winners)

    def select(
        self, problem: str | Iterable[str] | None = None, method: str | Iterable[str] | None = None
    ) -> "Study":
        """Return the runs of one or several problems and methods, by their labels."""
        problems = _chosen("problem", problem, self.problems)
        methods = _chosen("method", method, self.methods)
        return Study(run for run in self.runs if run.problem in problems and run.method in methods)

    def values(self, problem: str, method: str, metric: Metric = "error") -> Floats:
        """Return the metric for each seed of one problem and method; inf for a failed run."""
        measure = _measure(metric)
        return np.array([measure(run) for run in self.select(problem, method)], dtype=np.float64)

    def summary(self, metric: Metric = "error") -> Table:
        """Return the min, max, median, mean and sample standard deviation of each pair."""
        return _statistics.summary(self._samples(_measure(metric)))

    def compare(
        self,
        baseline: str | None = None,
        *,
        metric: Metric = "error",
        alpha: float = 0.05,
        floor: float | None = None,
    ) -> Comparison:
        """Test each method against a baseline on each problem, and rank the methods.

        Parameters
        ----------
        baseline : str
            A method's label; by default the first.
        metric : str or callable
            What to compare.
        alpha : float
            The level of the Wilcoxon rank-sum tests, after Holm's correction within a problem.
        floor : float, optional
            Values below this count as equal to it. The CEC rules use 1e-8, so that two
            methods which both solve a problem tie.
        """
        alpha = checks.number("alpha", alpha, high=1, above=0)
        if not self.runs:
            raise ValueError("this study has no runs to compare")
        baseline = self.methods[0] if baseline is None else baseline
        _chosen("baseline", [baseline], self.methods)
        samples = self._samples(_measure(metric))
        if floor is not None:
            floor = checks.number("floor", floor)
            samples = {pair: np.maximum(sample, floor) for pair, sample in samples.items()}
        return _statistics.compare(samples, baseline, alpha)

    def to_pandas(self) -> Any:
        """Return a DataFrame with a row for each run, and its best point in the column ``x``.

        Here and in the CSV, each named variable has a column too.
        """
        return self._table("x").to_pandas()

    def to_csv(self, path: Path | None = None) -> str:
        """Return CSV with a row for each run, and write it to `path` if that is given."""
        return self._table().to_csv(path)

    def _table(self, *arrays: str) -> Table:
        columns = (*_COLUMNS, *arrays)
        rows = [[getattr(run, name) for name in columns] for run in self.runs]
        if not arrays:  # a front does not fit in a cell
            rows = [[None if isinstance(c, np.ndarray) else c for c in row] for row in rows]
        points = [flat(run.x) if isinstance(run.x, dict) else {} for run in self.runs]
        names = list(dict.fromkeys(name for point in points for name in point))
        for row, point in zip(rows, points, strict=True):
            cells = map(point.get, names)
            row += cells if arrays else [c if is_plain(c) else in_words(c) for c in cells]
        return Table([*columns, *(f"x.{n}" if n in columns else n for n in names)], rows)

    def _samples(self, measure: Callable[[Run], float]) -> dict[tuple[str, str], Floats]:
        samples = defaultdict(list)
        for run in self.runs:
            samples[run.problem, run.method].append(measure(run))
        return {pair: np.array(sample) for pair, sample in samples.items()}


def describe_failures(study: Study) -> str:
    first, *others = study.failures
    return printable(
        f"{len(others) + 1} of {len(study)} runs failed; the first was {first.method} on "
        f"{first.problem} with seed {first.seed}: {first.message}"
    )


def _chosen(argument: str, given: Any, labels: list[str]) -> set[str]:
    if given is None:
        return set(labels)
    chosen = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for label in chosen:
        if label not in labels:
            raise ValueError(
                f"{argument} must be among {checks.show(labels)}, got {checks.show(label)}"
            )
    return set(chosen)


def _counts(run: Run) -> bool:
    return run.success or (run.status == "unbounded" and run.constr_violation == 0)


def _measure(metric: Metric) -> Callable[[Run], float]:
    if not callable(metric):
        metric = checks.choice("metric", metric, METRICS)

    def measure(run: Run) -> float:
        if not _counts(run):
            return math.inf
        value = metric(run) if callable(metric) else getattr(run, metric)
        if not callable(metric) and (isinstance(value, np.ndarray) or math.isnan(value)):
            raise ValueError(
                f"{run.problem!r} has several objectives and no number as its {metric}, so metric "
                "must be a function, such as lambda run: -indicators.hypervolume(run.fun, point)"
            )
        if not isinstance(value, numbers.Real):
            raise TypeError(f"metric must give one number for a run, got {checks.show(value)}")
        return math.inf if math.isnan(value) else float(value)

    return measure
