"""``fastpso report``: the tables and plots of a store."""

import argparse
import importlib.util
import os
import re
import sys
import unicodedata
import warnings
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso.batch import Study, Table
from fastpso.batch._labels import distinguish
from fastpso.batch._study import METRICS, describe_failures

_PLOT_FORMATS = ("png", "pdf", "svg")


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("report", help="show the tables and plots of a store")
    parser.add_argument("store", metavar="STORE", help="a file that compare or run_batch wrote")
    add_output(parser)
    parser.set_defaults(command=_report)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=["text", "markdown", "latex", "csv"],
        default="text",
        help="csv holds one table, by default the summary",
    )
    parser.add_argument(
        "--table", choices=["summary", "tests", "standings", "runs"], help="show only this table"
    )
    parser.add_argument("--metric", choices=METRICS, default="error", help="what to compare")
    parser.add_argument("--baseline", metavar="LABEL", help="by default the first method")
    parser.add_argument("--alpha", type=float, default=0.05, help="the tests' level (0.05)")
    parser.add_argument("--floor", type=float, help="in the tests, lower values count as this")
    parser.add_argument("--plots", metavar="FOLDER", help="write each problem's plots there")
    parser.add_argument(
        "--plot-formats",
        nargs="+",
        choices=_PLOT_FORMATS,
        default=_PLOT_FORMATS,
        help="by default all three",
    )


def check_output(options: argparse.Namespace, methods: list[str]) -> None:
    """Refuse now what would otherwise fail after hours of runs."""
    checks.number("--alpha", options.alpha, high=1, above=0)
    if options.floor is not None:
        checks.number("--floor", options.floor)
    if options.baseline not in (None, *methods):
        raise ValueError(f"--baseline must be one of {methods}, got {options.baseline!r}")
    if options.table in ("tests", "standings"):
        require("scipy", "stats", "comparing methods")
    elif len(_table_names(options, len(methods))) > 1 and not importlib.util.find_spec("scipy"):
        options.table = "summary"
        note = (
            "with SciPy, which the [stats] extra brings, tests and ranks would follow the summary"
        )
        warnings.warn(note, stacklevel=1)
    if options.plots is not None:
        require("matplotlib", "plot", "--plots").use("Agg")
        os.makedirs(options.plots, exist_ok=True)


def _report(options: argparse.Namespace) -> None:
    study = Study.load(options.store)
    if not study.runs:
        raise ValueError(f"{options.store!r} holds no finished run")
    check_output(options, study.methods)
    show(study, options)
    if study.failures:
        print(f"fastpso: {describe_failures(study)}", file=sys.stderr)


def _table_names(options: argparse.Namespace, methods: int) -> list[str]:
    if options.table or options.format == "csv" or methods == 1:
        return [options.table or "summary"]
    return ["summary", "tests", "standings"]


def formatted(table: Table, style: str) -> str:
    return str(getattr(table, f"to_{style}")()).rstrip("\n")


def show(study: Study, options: argparse.Namespace) -> None:
    """Print the tables and write the plots."""
    names = _table_names(options, len(study.methods))
    tables = {"summary": study.summary(options.metric)}
    if "runs" in names:
        tables["runs"] = study._table()
    elif names != ["summary"]:
        comparison = study.compare(
            options.baseline, metric=options.metric, alpha=options.alpha, floor=options.floor
        )
        tables |= {"tests": comparison.tests, "standings": comparison.standings}
    print("\n\n".join(formatted(tables[name], options.format) for name in names))
    if options.plots is not None:
        _write_plots(study, options)


def _stem(label: str) -> str:
    """Return a file name that keeps the letters and digits of any script."""
    signs = unicodedata.normalize("NFKC", label).lower()
    kept = "".join(s if unicodedata.category(s)[0] in "LMN" or s == "_" else "-" for s in signs)
    return re.sub("-+", "-", kept).encode()[:150].decode(errors="ignore").strip("-") or "problem"


def _write_plots(study: Study, options: argparse.Namespace) -> None:
    from matplotlib import pyplot

    from fastpso import plot

    stems = distinguish(list(map(_stem, study.problems)), [{}] * len(study.problems))
    for problem, stem in zip(study.problems, stems, strict=True):
        runs = study.select(problem)
        if len(runs.failures) == len(runs):
            continue
        drawn = {"box": plot.boxplot(runs, metric=options.metric)}
        if np.ndim(runs.runs[0].fun):
            drawn["pareto"] = plot.pareto(runs)
        else:
            drawn["convergence"] = plot.convergence(runs)
        for kind, ax in drawn.items():
            for ending in options.plot_formats:
                name = f"{stem.replace(' #', '.')}-{kind}.{ending}"
                ax.figure.savefig(os.path.join(options.plots, name), dpi=150)
            pyplot.close(ax.figure)
