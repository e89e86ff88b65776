"""``fastpso compare``: problems x methods x seeds."""

import argparse
import contextlib
import importlib.util
import re
import sys
import warnings
from typing import Any

from fastpso import problems
from fastpso._cli import _arguments, _report
from fastpso._inputs import checks
from fastpso.batch import run_batch
from fastpso.batch._labels import distinguish, method_name
from fastpso.batch._plan import MAX_RUNS
from fastpso.batch._study import describe_failures
from fastpso.problems import _cec2017, _classic


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("compare", help="run problems x methods x seeds")
    _arguments.add_problem(parser)
    parser.add_argument(
        "more", nargs="*", metavar="...", help="more problems; classic and cec2017 name suites"
    )
    parser.add_argument(
        "--methods",
        "--method",
        nargs="+",
        action="extend",
        metavar="METHOD",
        help=f"by default auto and pso; each is {_arguments.METHOD_HELP}",
    )
    parser.add_argument("--seeds", default="25", help="a count (25), a range 100-124, or 1,5,9")
    _arguments.add_stop_rules(parser)
    _arguments.add_handling(parser)
    parser.add_argument("--workers", type=_arguments.count, default=-1, help="by default all cores")
    parser.add_argument("--store", metavar="PATH", help="keep the runs in a file, and resume")
    parser.add_argument(
        "--trust-names", action="store_true", help="reuse stored runs of code that has changed"
    )
    parser.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a progress bar; by default only in a terminal",
    )
    _report.add_output(parser)
    parser.set_defaults(command=_compare)


def _compare(options: argparse.Namespace) -> None:
    chosen = [_arguments.parse_method(text) for text in options.methods or ["auto", "pso"]]
    labels = distinguish([method_name(method) for method in chosen], [{}] * len(chosen))
    _report.check_output(options, labels)
    words, progress = [options.problem, *options.more], options.progress
    if progress is None:
        progress = sys.stderr.isatty() and importlib.util.find_spec("tqdm") is not None
    try:
        # What the user's code prints must not spoil the tables.
        with contextlib.redirect_stdout(sys.stderr), warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\d+ of \d+ runs failed")
            study = run_batch(
                [problem for word in words for problem in _problems(word, options)],
                chosen,
                _seeds(options.seeds),
                jit=options.jit,
                workers=options.workers,
                store=options.store,
                trust_names=options.trust_names,
                progress=progress,
                **_arguments.stop_rules(options),
                **_arguments.handling(options),
            )
    except BaseException as error:
        if partial := getattr(error, "partial_result", None):
            print(_report.formatted(partial.summary(), options.format))
        raise
    _report.show(study, options)
    if study.failures:
        raise ValueError(describe_failures(study))


def _problems(word: str, options: argparse.Namespace) -> list[problems.Problem]:
    """Return the problems that a word names. In a suite, --dim applies where it can."""
    wanted = [(word, options.dim)]
    if word.lower() == "classic":
        wanted = [
            (name, None if isinstance(classic.optimum, tuple) else options.dim)
            for name, classic in _classic.CLASSICS.items()
        ]
    elif word.lower() == "cec2017":
        numbers = [n for n in range(1, 31) if options.dim in (None, *_cec2017.dims_with_data(n))]
        wanted = [(f"cec2017_f{n}", options.dim) for n in numbers or [1]]
    found = []
    for name, dim in wanted:
        one = argparse.Namespace(**vars(options) | {"problem": name, "dim": dim})
        problem, bounds = _arguments.problem_and_bounds(one)
        if bounds is not None:
            raise ValueError(
                f"--bounds and --variables are for plain functions; {name} has its own"
            )
        found.append(problem)
    return found


def _seeds(text: str) -> int | list[int]:
    if not re.search(r"[,-]", text):
        with contextlib.suppress(ValueError):
            return _arguments.count(text)
    seeds: list[int] = []
    for part in text.strip(" ,").split(","):
        ends = re.fullmatch(r"\s*(\d+)\s*(?:-\s*(\d+)\s*)?", part)
        if ends is None or not 0 <= int(ends[2] or ends[1]) - int(ends[1]) < MAX_RUNS:
            raise ValueError(
                "--seeds must be a count, a range such as 100-124, or a list such as 1,5,9; "
                f"got {checks.show(text.strip())}"
            )
        seeds += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return seeds
