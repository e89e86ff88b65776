"""Arguments that several commands take."""

import argparse
import re
from typing import Any

from fastpso import methods, problems
from fastpso._cli._user_code import find
from fastpso._cli._variables import parse_value, parse_variables
from fastpso._inputs import checks
from fastpso._inputs.space import Space

METHOD_HELP = "a name from `fastpso list`, with any parameters: pso:swarm_size=50,inertia=linear"


def count(text: str) -> int:
    """Parse a whole number, also as 1e5 or 100_000."""
    try:
        return int(text)
    except ValueError:
        if not float(text).is_integer():
            raise
        return int(float(text))


def parse_method(text: str) -> methods.Method:
    """Parse NAME or NAME:PARAMETER=VALUE,..."""
    name, _, settings = text.partition(":")
    parameters = {}
    for setting in filter(str.strip, settings.split(",")):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or key in parameters:
            raise ValueError(
                f"a method takes each parameter once, as in pso:swarm_size=50; got {text!r}"
            )
        parameters[key] = parse_value(value)
    return methods.get(name.strip(), **parameters)


def add_stop_rules(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--max-evals", type=count, metavar="N", help="budget of evaluations")
    parser.add_argument("--max-iter", type=count, metavar="N", help="budget of iterations")
    parser.add_argument("--max-time", type=float, metavar="SECONDS", help="budget of time")
    parser.add_argument("--target", type=float, help="stop at this value")
    parser.add_argument("--tol", type=float, help="stop when progress is no more than this")


def stop_rules(options: argparse.Namespace) -> dict[str, Any]:
    """Return the rules that were given, as keyword arguments."""
    names = ("max_evals", "max_iter", "max_time", "target", "tol")
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem", metavar="PROBLEM", help="a built-in name, module:function or file.py:function"
    )
    parser.add_argument("--dim", type=count, help="the number of variables")
    parser.add_argument(
        "--bounds",
        nargs="+",
        action="extend",
        metavar="LOW:HIGH",
        help="a pair for each variable, or one pair for all with --dim",
    )
    parser.add_argument(
        "--variables",
        nargs="+",
        action="extend",
        metavar="[NAME=]VALUES",
        help="in place of --bounds: rate=1e-6:1:log depth=1..12 kernel=rbf,poly w=0:1:size=5",
    )
    parser.add_argument("--shift", type=count, metavar="SEED", help="move a built-in's optimum")
    parser.add_argument("--rotate", type=count, metavar="SEED", help="rotate a built-in problem")
    parser.add_argument("--vectorized", action="store_true", help="the function takes (n, D)")
    parser.add_argument("--jit", action="store_true", help="compile the function with numba")


def problem_and_bounds(options: argparse.Namespace) -> tuple[problems.Problem, Any]:
    """Return what `add_problem`'s arguments describe, as `minimize` takes it."""
    if options.variables is not None:
        return _with_variables(options)
    pairs = None if options.bounds is None else _parse_bounds(" ".join(options.bounds))
    dim = None if options.dim is None else checks.integer("--dim", options.dim, 1, checks.MAX_DIM)
    if pairs is not None and len(pairs) > 1:
        if dim not in (None, len(pairs)):
            raise ValueError(f"--bounds has {len(pairs)} pairs, but --dim is {dim}")
        dim = len(pairs)
    if ":" not in options.problem:
        if options.problem.lower().endswith(".py"):
            raise ValueError(f"name the function too, as in {options.problem}:function")
        found = problems.get(options.problem, dim, shift=options.shift, rotate=options.rotate)
    elif options.shift is not None or options.rotate is not None:
        raise ValueError("--shift and --rotate apply to built-in problems only")
    else:
        found = find(options.problem)
    if isinstance(found, problems.Problem):
        if dim not in (None, found.dim):
            raise ValueError(f"{options.problem} has {found.dim} variables, not {dim}")
        return found, pairs * found.dim if pairs is not None and len(pairs) == 1 else pairs
    if pairs is None:
        raise ValueError(f"{options.problem} needs --bounds, as in --bounds -5:5 --dim 10")
    box = pairs * (dim or 1) if len(pairs) == 1 else pairs
    return problems.Problem(found, box, name=options.problem, vectorized=options.vectorized), None


def _with_variables(options: argparse.Namespace) -> tuple[problems.Problem, Any]:
    if options.bounds is not None or options.dim is not None:
        raise ValueError("--variables takes the place of --bounds and --dim; for arrays use :size=")
    variables = parse_variables(options.variables)
    plain = {"variables": None, "bounds": ["0:1"], "dim": Space(variables).dim}
    problem, bounds = problem_and_bounds(argparse.Namespace(**vars(options) | plain))
    if bounds is not None:  # it has its own
        return problem, variables
    return problems.Problem(
        problem.fun, variables, name=problem.name, vectorized=problem.vectorized
    ), None


def add_handling(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--constraints", nargs="+", action="extend", metavar="FUNCTION", help="each must be <= 0")
    add("--feasible-only", action="store_true", help="call the function only where those hold")
    add("--noisy", action="store_true", help="the function scatters")
    add("--cache", action=argparse.BooleanOptionalAction, help="never evaluate a point twice")
    add("--on-error", choices=("raise", "skip"), help="what an exception in the function does")
    add("--eval-timeout", type=float, metavar="SECONDS", help="end a longer evaluation")


def handling(options: argparse.Namespace) -> dict[str, Any]:
    """Return what was given of `add_handling`'s arguments, as keyword arguments."""
    given = {name: getattr(options, name) for name in ("cache", "on_error", "eval_timeout")}
    given |= {name: getattr(options, name) or None for name in ("feasible_only", "noisy")}
    given["constraints"] = options.constraints and list(map(find, options.constraints))
    return {name: value for name, value in given.items() if value is not None}


def _parse_bounds(text: str) -> list[tuple[float, float]]:
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,:;()\[\]]+", text)]
    except ValueError:
        numbers = []
    uneven = ":" in text and 2 * text.count(":") != len(numbers)
    if not numbers or len(numbers) % 2 or uneven:
        raise ValueError(f"--bounds must be LOW:HIGH pairs, as in -5:5 0:1; got {text.strip()!r}")
    return list(zip(numbers[::2], numbers[1::2], strict=True))
