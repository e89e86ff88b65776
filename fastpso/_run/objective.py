"""The three kinds of objective behind one face."""

import sys
from typing import Any

import numpy as np

from fastpso._core import objectives
from fastpso._inputs import checks, returns
from fastpso._inputs.bounds import as_bounds
from fastpso._inputs.native import as_native
from fastpso._inputs.types import Floats
from fastpso.problems import Problem
from fastpso.problems._builtin import BuiltinProblem


class Objective:
    """A user's `fun`, `bounds`, `args` and `vectorized`, checked."""

    def __init__(
        self, fun: Any, bounds: Any, args: Any, vectorized: object, several_objectives: bool
    ) -> None:
        self.vectorized = checks.flag("vectorized", vectorized)
        self.several_objectives = several_objectives
        self.args = tuple(args) if isinstance(args, tuple | list) else (args,)
        self.problem = fun if isinstance(fun, Problem) else None
        if self.problem is not None:
            _check_count(self.problem, several_objectives)
            fun, self.vectorized = self.problem.fun, self.problem.vectorized
            given = self.problem.bounds if bounds is None else bounds
            self.bounds = as_bounds(given, self.problem.dim)
        elif not callable(fun) and as_native(fun) is None:
            hint = "; for a built-in problem, pass problems.get(name)" * isinstance(fun, str)
            raise TypeError(
                f"fun must be a callable, a problem or a native function, got {checks.show(fun)}"
                + hint
            )
        elif bounds is None:
            raise TypeError("bounds is required unless fun is a problem: give (low, high) pairs")
        else:
            self.bounds = as_bounds(bounds)
        self.fun = fun
        self.native = self._bind()
        if self.native is not None and self.args:
            raise TypeError(f"args must be empty for a native fun, got {checks.show(args)}")

    def _bind(self) -> "objectives.Compiled | None":
        if self.problem is not None and hasattr(self.fun, "capsule"):
            built_in: objectives.Compiled = self.fun
            return built_in
        if (addresses := as_native(self.fun)) is None:
            return None
        if self.several_objectives:
            raise TypeError("a native fun returns one value; for one objective, call minimize")
        return objectives.NativeFunction(*addresses, len(self.bounds), self.fun)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "native": None, "fun": None if self.problem else self.fun}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.fun = self.problem.fun if self.problem else self.fun
        self.native = self._bind()

    def identity(self) -> Any:
        """Return JSON data that determines a built-in problem, and None for anything else."""
        problem = self.problem
        if isinstance(problem, BuiltinProblem) and problem.fun is problem._as_built["fun"]:
            return problem._identity()
        return None

    def for_core(self) -> objectives.PythonFunction:
        """Return a Python objective of one value in the form that the C loop calls."""
        convert = returns.one_value_each if self.vectorized else returns.one_value
        return objectives.PythonFunction(
            self.fun, self.args, len(self.bounds), self.vectorized, convert
        )

    def grain(self) -> int:
        """Return the most points that `values` should get at once."""
        if self.native is not None:
            return objectives.grain(self.native)
        return sys.maxsize if self.vectorized else 1

    def values(self, points: Floats, noise_key: int, first_index: int, known: int) -> Floats:
        """Return the (n, M) values of the points. `known` is M, or 0 while that is unknown."""
        if self.native is not None:
            return objectives.evaluate(self.native, points, noise_key, first_index)
        if self.vectorized:
            returned = self.fun(points.copy(), *self.args)
            if self.several_objectives:
                return returns.several_values(returned, points, known)
            return returns.one_value_each(returned, points)
        returned = self.fun(points[0].copy(), *self.args)
        if self.several_objectives:
            return returns.several_values(returned, points[0], known)
        if not isinstance(returned, float):
            returned = returns.one_value(returned, points[0])
        return np.array(returned, ndmin=2)


def _check_count(problem: Problem, several_objectives: bool) -> None:
    count = problem.n_objectives
    if count is not None and (count > 1) != several_objectives:
        has, call = (
            (f"{count} values", "minimize_pareto") if count > 1 else ("one value", "minimize")
        )
        raise ValueError(f"fun {problem.name!r} returns {has} per point; call {call}")
