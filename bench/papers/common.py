"""What the experiments share: placing the problems, running them, and printing the tables."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bench.timing import table
from fastpso import Study, problems, run_batch

SHIFTS = {"as published": None, "shifted": 1}
SOLVED = 1e-8  # in tests, smaller errors count as equal, as in the CEC competitions

Figures = dict[str, dict[str, float]]  # by problem, then by method


@dataclass
class Runner:
    seeds: int
    workers: int
    furnace: Path | None

    def study(self, suite: Any, contenders: Any, **rules: Any) -> Study:
        return run_batch(suite, contenders, self.seeds, workers=self.workers, **rules)

    def studies(
        self, names: Iterable[str], contenders: Any, boxes: Mapping[str, float], **rules: Any
    ) -> dict[str, Study]:
        """Run classic problems as published and shifted. `boxes` has any unusual half-widths."""
        return {
            place: self.study(
                {n: classic(n, shift, boxes.get(n)) for n in names}, contenders, **rules
            )
            for place, shift in SHIFTS.items()
        }


def classic(name: str, shift: int | None, half_width: float | None = None) -> problems.Problem:
    """Return a problem, perhaps in another box. A shift stays in the central 80% of that."""
    problem = problems.get(name, shift=shift)
    if half_width is not None:
        if shift is not None:
            scale = min(half_width / problem.bounds[0, 1], 1)  # `get` keeps it in the usual box
            problem = problems.get(name, shift=problem.x_opt * scale)
        problem.bounds = np.tile([-half_width, half_width], (problem.dim, 1)).astype(float)
    return problem


def figures(text: str) -> Figures:
    """Read a row per problem and a column per method, where "-" stands for no figure."""
    (_, *labels), *rows = (line.split() for line in text.strip().splitlines())
    return {
        name: {label: float(cell) for label, cell in zip(labels, cells, strict=True) if cell != "-"}
        for name, *cells in rows
    }


def short(value: float | None) -> str:
    if value is None:
        return ""
    if value == 0 or 0.01 <= abs(value) < 999.5 or not np.isfinite(value):
        return f"{value:.3g}"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"{title}\n\n{table(header, rows)}", flush=True)


def show_beside(title: str, paper: Figures, studies: Mapping[str, Study], lift: Any = None) -> None:
    """Print the paper's means beside ours. `lift` has what the paper adds to a problem's values."""
    first, rows = next(iter(studies.values())), []
    for name in first.problems:
        for label in first.methods:
            samples = [
                s.values(name, label, "fun") + (lift or {}).get(name, 0) for s in studies.values()
            ]
            cells = [f"{short(v.mean())} ({short(np.median(v))})" for v in samples]
            rows.append([name, label, short(paper.get(name, {}).get(label)), *cells])
    header = ["Problem", "Method", "Paper", *(f"Ours, {place}" for place in studies)]
    show(f"{title}: mean (median) of the final value", header, rows)


def show_standings(champion: str, studies: Mapping[str, Study]) -> None:
    """Print each method's mean rank, and on how many problems `champion` beats it, ties, loses."""
    header, columns = ["Method"], []
    for place, study in studies.items():
        comparison = study.compare(champion, floor=SOLVED)
        counts = Counter((test["method"], test["outcome"]) for test in comparison.tests)
        header += [f"Rank, {place}", "Wins / ties / losses"]
        columns.append({name: f"{rank:.2f}" for name, rank in comparison.mean_ranks.items()})
        columns.append(
            {
                name: " / ".join(str(counts[name, outcome]) for outcome in ("loss", "tie", "win"))
                for name in study.methods
                if name != champion
            }
        )
    rows = [[name, *(column.get(name, "") for column in columns)] for name in columns[0]]
    show(f"Mean ranks, and the record of {champion} against each method", header, rows)
