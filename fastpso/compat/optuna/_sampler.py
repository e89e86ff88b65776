"""The face that Optuna calls."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from optuna.samplers import BaseSampler, RandomSampler

from fastpso._inputs.seeds import Seed, as_seed
from fastpso.compat.optuna._search import Search
from fastpso.methods._base import Method, as_method, for_core
from fastpso.methods._pareto import for_several_objectives


class Sampler(BaseSampler):  # type: ignore[misc]
    """Lets a method of fastpso choose the trials of an Optuna study.

    It learns from every finished trial in the study's storage, whoever ran it. A parameter is
    random the first time that it appears. Failed trials rank last, and a pruned one counts as its
    last report, but never as better than a complete one.

    Parameters
    ----------
    seed : int, optional
        Repeats a study whose trials run one at a time.
    method : str or Method
        As for `fastpso.minimize`, or with several objectives for `fastpso.minimize_pareto`.

    Examples
    --------
    >>> import optuna
    >>> study = optuna.create_study(sampler=Sampler(seed=1))
    >>> study.optimize(lambda trial: (trial.suggest_float("x", -9, 9) - 2) ** 2, n_trials=30)
    >>> round(study.best_params["x"], 3)
    2.0
    """

    def __init__(self, seed: Seed = None, method: str | Method = "auto") -> None:
        self._seed, self._method = as_seed(seed), as_method(method)
        self._lock = threading.Lock()
        self._search: Search | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._seed, self._method)  # the storage has the rest

    def _search_of(self, study: Any) -> Search:
        if self._search is None or not self._search.follows(study):
            self._search = Search(study, self._method, self._seed)
        return self._search

    def before_trial(self, study: Any, trial: Any) -> None:
        if len(study.directions) > 1:  # these refuse a method that cannot serve
            for_several_objectives(self._method, 1, 1)
        else:
            for_core(self._method, 1)

    def infer_relative_search_space(self, study: Any, trial: Any) -> dict[str, Any]:
        return {}

    def sample_relative(self, study: Any, trial: Any, search_space: Any) -> dict[str, Any]:
        return {}

    def sample_independent(
        self, study: Any, trial: Any, param_name: str, param_distribution: Any
    ) -> Any:
        with self._lock:
            values = self._search_of(study).value(trial, param_name, param_distribution)
        if values:
            return values[0]
        words = [self._seed, trial.number, *param_name.encode(errors="replace")]
        random = RandomSampler(int(np.random.SeedSequence(words).generate_state(1)[0]))
        return random.sample_independent(study, trial, param_name, param_distribution)

    def after_trial(
        self, study: Any, trial: Any, state: Any, values: Sequence[float] | None
    ) -> None:
        with self._lock:
            self._search_of(study).finish(trial, state, values)
