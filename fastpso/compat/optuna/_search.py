"""A run that follows a study: it hands points to trials, and is told of all that finish."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from optuna.study import StudyDirection
from optuna.trial import TrialState

from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso._run.asking import Asking
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso.compat.optuna._parameter import Parameter
from fastpso.methods._base import Method

# Optuna does not say how long a study will be. The budget starts here, and doubles when spent.
_FIRST_BUDGET = 100
_LOWEST = -1e300  # since -inf would end the run


class _Finished(NamedTuple):
    trial: Any
    state: Any
    values: Sequence[float] | None


class Search:
    """Its variables are all the parameters so far. A trial uses those that it needs.

    A new parameter or range starts a new run, which is told of the earlier trials.
    """

    def __init__(self, study: Any, method: Method, seed: int) -> None:
        self._storage, self._study_id = study._storage, study._study_id
        self._name, self._method, self._seed = study.study_name, method, seed
        self._signs = [-1 if way == StudyDirection.MAXIMIZE else 1 for way in study.directions]
        self._parameters: dict[str, Parameter] = {}
        self._constrained = False
        self._asking: Asking | None = None
        self._columns: dict[str, int] = {}
        self._points: dict[int, Floats | None] = {}  # of our running trials, by their number
        self._spare: list[Floats] = []
        self._elsewhere: set[int] = set()  # the numbers of other unfinished trials
        self._next = 0  # the first number that it has not met
        self._finished: list[_Finished] = []
        self._worst = -math.inf  # of the complete trials
        self._violations = np.zeros(0)  # of the points being told

    def follows(self, study: Any) -> bool:
        ours = self._storage, self._study_id, self._name
        return ours == (study._storage, study._study_id, study.study_name)

    def value(self, trial: Any, name: str, distribution: Any) -> list[Any]:
        """Return the parameter's value in this trial in a list, which is empty if there is none."""
        if trial.number not in self._points:
            self._catch_up(trial.number)
            self._points[trial.number] = self._ask(trial.number)
        if (point := self._points[trial.number]) is None or name not in self._columns:
            return []
        return self._parameters[name].value(point[self._columns[name]], distribution)

    def finish(self, trial: Any, state: Any, values: Sequence[float] | None) -> None:
        self._catch_up(trial.number)
        point = self._points.pop(trial.number, None)
        if point is not None and trial.system_attrs.get("fixed_params"):
            self._spare.append(point)  # the trial has used only a part of it
            point = None
        self._take([_Finished(trial, state, values)], point)

    def _catch_up(self, number: int) -> None:
        """Take in what has finished elsewhere. Trial `number` is ours."""
        self._elsewhere.update(range(self._next, number))
        self._elsewhere.discard(number)
        if not self._next and number:  # one query is quicker than one for each
            trials = self._storage.get_all_trials(self._study_id, deepcopy=False)
            trials = [trial for trial in trials if trial.number in self._elsewhere]
        else:
            find = self._storage.get_trial_id_from_study_id_trial_number
            trials = [self._storage.get_trial(find(self._study_id, n)) for n in self._elsewhere]
        self._next = max(self._next, number + 1)
        if ended := [_Finished(t, t.state, t.values) for t in trials if t.state.is_finished()]:
            self._elsewhere -= {one.trial.number for one in ended}
            self._take(ended)

    def _take(self, ended: list[_Finished], point: Floats | None = None) -> None:
        self._finished += ended
        changed = False
        for trial, state, values in ended:
            if state == TrialState.COMPLETE and values and math.isfinite(values[0]):
                self._worst = max(self._worst, self._signs[0] * values[0])
            if _constraints(trial) and not self._constrained:
                changed = self._constrained = True
            for name, distribution in trial.distributions.items():
                changed |= name not in self._parameters
                changed |= self._parameters.setdefault(name, Parameter(distribution)).meet(
                    distribution
                )
        if changed:
            self._asking, self._spare = None, []
            self._points = dict.fromkeys(self._points)
        elif self._asking is not None:
            self._tell(ended, point)

    def _start(self, number: int) -> Asking:
        """The trial's number is part of the seed, so that a resumed study repeats no points."""
        self._rng = np.random.default_rng([self._seed, number])
        self._columns = {name: j for j, name in enumerate(self._parameters)}
        variables = [parameter.variable() for parameter in self._parameters.values()]
        self._budget = max(_FIRST_BUDGET, len(self._finished))
        options = {"method": self._method, "seed": self._rng, "max_evals": self._budget}
        if several := len(self._signs) > 1:
            options["archive_size"] = _FIRST_BUDGET
        if self._constrained:
            options |= {"constraints": lambda _: self._violations, "vectorized": True}
        self._asking = Asking(Run(*prepare(None, variables, several, **options)))
        self._tell(self._finished)
        return self._asking

    def _ask(self, number: int) -> Floats | None:
        if self._spare or not self._parameters:
            return self._spare.pop() if self._spare else None
        asking = self._asking or self._start(number)
        while asking.run.budget_left <= len(self._points) + 1:
            self._budget *= 2
            asking.run.change_rules(StopRules(self._budget).for_core(len(self._columns)))
        return next(iter(asking.ask(1)), None)  # there is none if every point has been tried

    def _tell(self, ended: list[_Finished], point: Floats | None = None) -> None:
        assert self._asking is not None
        rows = [self._row(one.trial) if point is None else point for one in ended]
        if known := [(row, one) for row, one in zip(rows, ended, strict=True) if row is not None]:
            misses = [_constraints(one.trial).values() for _, one in known]
            self._violations = np.array([sum(max(m, 0) for m in some) for some in misses], float)
            values = np.array([self._values(one) for _, one in known])
            self._asking.tell(values, np.array([row for row, _ in known]))

    def _row(self, trial: Any) -> Floats | None:
        """A parameter that the trial did not use may have any value."""
        assert self._asking is not None
        space = self._asking.run.setup.space
        row: Floats = space.nearest(np.atleast_2d(self._rng.uniform(*space.bounds.T)))[0]
        for name, value in trial.params.items():
            if (number := self._parameters[name].number(value, trial.distributions[name])) is None:
                return None
            row[self._columns[name]] = number
        return row if trial.params else None

    def _values(self, ended: _Finished) -> list[float]:
        """A pruned trial counts as its last report, but never as better than a complete one."""
        if not ended.values or ended.state == TrialState.FAIL:
            return [math.nan] * len(self._signs)
        least = max(self._worst, _LOWEST) if ended.state == TrialState.PRUNED else _LOWEST
        return [max(sign * v, least) for sign, v in zip(self._signs, ended.values, strict=True)]


def _constraints(trial: Any) -> dict[str, float]:
    return dict(getattr(trial, "constraints", {}))  # from Optuna 5 on
