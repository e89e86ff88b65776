"""``fastpso run``: one optimization."""

import argparse
import contextlib
import json
import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastpso._cli import _arguments
from fastpso._files.export import check_destination
from fastpso._minimize import minimize
from fastpso._minimize_pareto import minimize_pareto
from fastpso._result import Record


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("run", help="minimize one problem")
    _arguments.add_problem(parser)
    parser.add_argument("--method", default="auto", help=_arguments.METHOD_HELP)
    parser.add_argument("--pareto", action="store_true", help="the function has several values")
    parser.add_argument("--seed", type=_arguments.count)
    _arguments.add_stop_rules(parser)
    parser.add_argument("--workers", type=_arguments.count, default=1, help="-1 for all cores")
    parser.add_argument("--asynchronous", action="store_true", help="keep every worker busy")
    _arguments.add_handling(parser)
    parser.add_argument("--record", metavar="CSV", help="write every evaluation to this file")
    parser.add_argument("--checkpoint", metavar="PATH", help="keep the run in a file, and resume")
    parser.add_argument("--progress", action="store_true", help="show a progress bar")
    parser.add_argument("--json", action="store_true", help="print JSON; NaN and inf are null")
    parser.set_defaults(command=_run)


def _run(options: argparse.Namespace) -> int:
    try:
        # What the user's code prints must not spoil the JSON.
        with contextlib.redirect_stdout(sys.stderr if options.json else sys.stdout):
            problem, bounds = _arguments.problem_and_bounds(options)
            method = _arguments.parse_method(options.method)
            several = options.pareto or (problem.n_objectives or 1) > 1
            rules = _arguments.stop_rules(options)
            if several and {"target", "tol"} & set(rules):
                raise ValueError("--target and --tol apply to one objective only")
            if several and options.noisy:
                raise ValueError("--noisy applies to one objective only")
            if options.record is not None:
                check_destination(options.record, options.checkpoint)
            search: Any = minimize_pareto if several else minimize
            result = search(
                problem,
                bounds,
                jit=options.jit,
                method=method,
                seed=options.seed,
                workers=options.workers,
                checkpoint=options.checkpoint,
                progress=options.progress,
                asynchronous=options.asynchronous,
                record=options.record is not None,
                **rules,
                **_arguments.handling(options),
            )
    except BaseException as error:
        partial = getattr(error, "partial_result", None)
        if partial is not None and partial.nfev:
            _print(options, problem.name, method.name, partial)
        raise
    _print(options, problem.name, method.name, result)
    if not result.success:
        raise ValueError(result.message)
    return 0


def _print(options: argparse.Namespace, problem: str, method: str, result: Record) -> None:
    if options.json:
        fields = {name: result[name] for name in result if name != "evaluations"}
        print(json.dumps(_plain({"problem": problem, "method": method, **fields})))
    else:
        print(result)
    if options.record is not None:
        result["evaluations"].to_csv(options.record)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | list):
        return [_plain(item) for item in (value if isinstance(value, list) else value.tolist())]
    return None if isinstance(value, float) and not math.isfinite(value) else value
