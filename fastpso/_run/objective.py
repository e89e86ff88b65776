"""The user's objective and its variables."""

from typing import Any

import numpy as np

from fastpso._inputs import checks, functions, returns
from fastpso._inputs.native import as_native
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso.problems import Problem
from fastpso.problems._builtin import identity_of


class Objective:
    """A user's `fun`, `bounds`, `args`, `vectorized` and `jit`, checked."""

    def __init__(
        self,
        fun: Any,
        bounds: Any,
        args: Any,
        vectorized: object,
        several_objectives: bool,
        x0: object = None,
        jit: object = False,
    ) -> None:
        self.vectorized = checks.flag("vectorized", vectorized)
        self.jit = checks.flag("jit", jit)
        self.several_objectives = several_objectives
        self.problem = fun if isinstance(fun, Problem) else None
        if self.problem is not None:
            _check_count(self.problem, several_objectives)
            fun, self.vectorized = self.problem.fun, self.problem.vectorized
            self.jit |= self.problem.jit
            own = self.problem.variables or self.problem.bounds
            self.space = Space(own if bounds is None else bounds, self.problem.dim)
        elif not functions.is_function(fun):
            hint = "; for a built-in problem, pass problems.get(name)" * isinstance(fun, str)
            raise TypeError(
                f"fun must be a callable, a problem or a native function, got {checks.show(fun)}"
                + hint
            )
        else:
            self.space = Space.of(bounds, x0)
        self._fun = None if self.problem else fun  # a built-in problem pickles as its name
        self.args = checks.arguments(args, fun) or (self.problem.args if self.problem else ())
        self.built_in = self.problem is not None and hasattr(fun, "capsule")
        self.native = self.built_in or as_native(fun) is not None
        if self.built_in and self.args:
            raise TypeError(f"args must be empty for a native fun, got {checks.show(args)}")
        if self.native and not self.built_in and several_objectives:
            raise TypeError("a native fun returns one value; for one objective, call minimize")

    @property
    def fun(self) -> Any:
        return self.problem.fun if self.problem else self._fun

    @property
    def bounds(self) -> Floats:
        return self.space.bounds

    def identity(self) -> Any:
        """Return JSON data that determines a built-in problem, and None for anything else."""
        return identity_of(self.problem)

    def for_core(self) -> Any:
        if self.built_in:
            return self.fun
        convert: Any = returns.one_value_each if self.vectorized else returns.one_value
        convert = returns.several_values if self.several_objectives else convert
        return functions.bind(
            "fun", self.fun, self.args, self.space, self.vectorized, self.jit, convert
        )

    def refuse(self, count: int, points: Floats, known: int) -> None:
        """Raise the error for having returned `count` values for each of the points."""
        where = points if self.vectorized else points[0]
        returned = np.zeros((*where.shape[:-1], count) if count != 1 else where.shape[:-1])
        if self.several_objectives:
            returns.several_values(returned, where, known)
        (returns.one_value_each if self.vectorized else returns.one_value)(returned, where)


def _check_count(problem: Problem, several_objectives: bool) -> None:
    count = problem.n_objectives
    if count is not None and (count > 1) != several_objectives:
        has, call = (
            (f"{count} values", "minimize_pareto") if count > 1 else ("one value", "minimize")
        )
        raise ValueError(f"fun {problem.name!r} returns {has} per point; call {call}")
