"""``fastpso profile``: where a run's time goes."""

import argparse
from typing import Any

from fastpso._cli import _arguments
from fastpso._profile import profile


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("profile", help="time the engine and the objective")
    _arguments.add_problem(parser)
    parser.add_argument("--method", default="pso", help=_arguments.METHOD_HELP)
    parser.add_argument("--seed", type=_arguments.count, default=0)
    _arguments.add_stop_rules(parser)
    parser.set_defaults(command=_profile)


def _profile(options: argparse.Namespace) -> None:
    problem, bounds = _arguments.problem_and_bounds(options)
    method = _arguments.parse_method(options.method)
    rules = _arguments.stop_rules(options)
    print(profile(problem, bounds, jit=options.jit, method=method, seed=options.seed, **rules))
