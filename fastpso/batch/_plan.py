"""The arguments of a batch, checked."""

import numbers
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from operator import length_hint
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.seeds import as_seed
from fastpso._inputs.space import Space
from fastpso._inputs.stop import StopRules
from fastpso._run import task as evaluation
from fastpso._run.drive import Driver
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import Setup, prepare
from fastpso.batch._labels import distinguish, method_name
from fastpso.batch._run import Subject
from fastpso.methods._base import Method, as_method
from fastpso.problems import Problem, get

MAX_RUNS = 10_000_000
RULES = ("max_evals", "max_iter", "max_time", "target", "tol")
_HANDLING = ("on_error", "eval_timeout")


@dataclass(frozen=True)
class Task:
    """A problem with all that a run of it needs, but for a seed."""

    name: str
    problem: Problem
    objective: Objective
    options: dict[str, Any]  # absent ones are left out
    evaluator: evaluation.Task
    setups: list[Setup]  # one for each method

    def solve(self, method: int, seed: int, on_pause: Callable[[], None] | None) -> Any:
        driver = Driver(**{name: self.options[name] for name in _HANDLING if name in self.options})
        return driver.solve(self.setups[method].with_seed(seed), self.evaluator, True, on_pause)

    @property
    def built_in(self) -> bool:
        return self.objective.identity() is not None

    @property
    def needs_python(self) -> bool:
        """Whether its runs spend their time holding the GIL, and can go to a process instead."""
        evaluator = self.evaluator
        return evaluator.needs_processes or (self.built_in and evaluator.calls_python)

    def details(self) -> dict[str, Any]:
        """Return as JSON data all that decides its results, except the user's code."""
        options = self.options
        details = {"dim": self.problem.dim, **(self.objective.identity() or {})}
        setup, space = self.setups[0], self.objective.space
        details["variables" if space.declared else "bounds"] = space.describe() or _compact(space)
        details |= {rule: options.get(rule) for rule in RULES}
        if "archive_size" in options:
            details["archive_size"] = int(options["archive_size"])
        if "x0" in options:
            details["x0"] = space.rows("x0", options["x0"]).tolist()
        if setup.scale is not None:
            details["scale"] = setup.scale.tolist()
        details |= {name: options[name] for name in ("eval_timeout", "on_error") if name in options}
        flags = {"noisy": setup.noisy, "cache": setup.cached, "record": setup.record}
        flags["feasible_only"] = setup.constrained and self.evaluator.constraints.feasible_only
        details |= {name: True for name, is_set in flags.items() if is_set}
        if "integrality" in options:
            mask = np.broadcast_to(options["integrality"], self.problem.dim)
            details["integrality"] = np.flatnonzero(mask).tolist() or None
        if "constraints" in options:
            details["eq_tol"] = float(options["eq_tol"])
        return {key: value for key, value in details.items() if value is not None}


def _space_of(details: dict[str, Any], task: Task) -> Space | None:
    return task.objective.space if "variables" in details or "record" in details else None


def _compact(space: Space) -> Any:
    bounds = space.box
    return (bounds[:1] if (bounds == bounds[0]).all() else bounds).tolist()


class Plan:
    """Every task x method x seed. Runs are numbered in that order."""

    def __init__(self, problems: Any, methods: Any, seeds: Any, options: dict[str, Any]) -> None:
        named_problems = entries_of("problems", problems, str | Problem)
        entries = [
            (name, as_method(method))
            for name, method in entries_of("methods", methods, str | Method)
        ]
        self.methods = [method for _, method in entries]
        self.method_names = [name or method_name(method) for name, method in entries]
        self.seeds = as_seeds("seeds", seeds)
        self.size = len(named_problems) * len(self.methods) * len(self.seeds)
        if self.size > MAX_RUNS:
            raise ValueError(
                f"problems x methods x seeds must be at most {MAX_RUNS:,} runs, got {self.size:,}"
            )
        self.tasks = [_task(*named, self.methods, options) for named in named_problems]
        details = [task.details() for task in self.tasks]
        labels = distinguish([task.name for task in self.tasks], details)
        self.subjects = [
            Subject(label, task.problem.f_opt, known.get("name"), _space_of(known, task))
            for label, task, known in zip(labels, self.tasks, details, strict=True)
        ]
        self.method_labels = distinguish(self.method_names, [{}] * len(entries))

    def locate(self, index: int) -> tuple[int, int, int]:
        """Return the numbers of a run's task and method, and its seed."""
        pair, k = divmod(index, len(self.seeds))
        return (*divmod(pair, len(self.methods)), self.seeds[k])


def entries_of(argument: str, given: Any, single: Any) -> list[tuple[str | None, Any]]:
    """Return (label, item) pairs from one item, several, or a mapping of labels."""
    entries: list[tuple[str | None, Any]]
    if isinstance(given, Mapping):
        for label in given:
            if not (isinstance(label, str) and label):
                raise TypeError(f"{argument} must have text as labels, got {checks.show(label)}")
        entries = list(given.items())
    elif isinstance(given, single) or not isinstance(given, Iterable):
        entries = [(None, given)]
    else:
        entries = [(None, item) for item in given]
    if not entries:
        raise ValueError(f"{argument} must not be empty, got {checks.show(given)}")
    return entries


def _task(label: str | None, problem: Any, methods: list[Method], options: dict[str, Any]) -> Task:
    if isinstance(problem, str):
        problem = get(problem)
    if not isinstance(problem, Problem):
        raise TypeError(
            "problems must hold names, built-in problems or problems.Problem(fun, bounds), "
            f"got {checks.show(problem)}"
        )
    if isinstance(options["constraints"], Iterator):
        options["constraints"] = list(options["constraints"])
    rules = StopRules(*(_for_problem(options[rule], problem) for rule in RULES))
    own = options | {rule: getattr(rules, rule) for rule in RULES}
    if isinstance(own["constraints"], tuple | list) and not own["constraints"]:
        own["constraints"] = None
    several = (problem.n_objectives or 1) > 1
    if not several:
        own["archive_size"] = None
    elif (rules.target, rules.tol) != (None, None):
        raise TypeError(f"target and tol apply to one objective, but {problem.name!r} has several")
    handling = {name: own.pop(name) for name in _HANDLING}
    Driver(**handling)
    if str(handling["on_error"]).lower() == "raise":
        del handling["on_error"]
    objective = Objective(problem, None, (), False, several, jit=own["jit"])
    vectorized = objective.vectorized and not objective.native
    setups = []
    for method in methods:
        setup, evaluator = prepare(
            objective, None, several, method=method, seed=0, vectorized=vectorized, **own
        )
        Run(setup, evaluator)  # refuses what does not fit, before any run
        setups.append(setup)
    given = {key: value for key, value in (own | handling).items() if value is not None}
    return Task(label or problem.name, problem, objective, given, evaluator, setups)


def _for_problem(rule: Any, problem: Problem) -> Any:
    return rule(problem) if callable(rule) else rule


def as_seeds(argument: str, seeds: Any) -> list[int]:
    """Return different seeds from a count or a collection."""
    if isinstance(seeds, numbers.Real):
        return list(range(checks.integer(argument, seeds, 1, MAX_RUNS)))
    if isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable):
        raise TypeError(f"{argument} must be a count or several ints, got {checks.show(seeds)}")
    too_many = ValueError(f"{argument} must hold at most {MAX_RUNS:,} seeds, got more")
    if length_hint(seeds[: MAX_RUNS + 1] if isinstance(seeds, range) else seeds) > MAX_RUNS:
        raise too_many
    checked = []
    for seed in seeds:
        if seed is None:
            raise TypeError(f"{argument} must hold ints, so that runs can be repeated; got None")
        checked.append(as_seed(seed))
        if len(checked) > MAX_RUNS:
            raise too_many
    if not checked:
        raise ValueError(f"{argument} must not be empty, got {checks.show(seeds)}")
    if len(set(checked)) < len(checked):
        repeated = Counter(checked).most_common(1)[0][0]
        raise ValueError(f"{argument} must all differ, but {checks.show(repeated)} is repeated")
    return checked
