"""The sampler, through Optuna's own interface."""

import math
import pickle
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

optuna = pytest.importorskip("optuna")

from fastpso.compat.optuna import Sampler  # noqa: E402
from fastpso.compat.optuna._parameter import Parameter  # noqa: E402

Float, Int = optuna.distributions.FloatDistribution, optuna.distributions.IntDistribution
optuna.logging.set_verbosity(optuna.logging.ERROR)


def bowl(trial):
    return sum((trial.suggest_float(f"x{j}", -5, 9) - j) ** 2 for j in range(3))


def run(objective, n, sampler=None, n_jobs=1, **options):
    study = optuna.create_study(sampler=sampler or Sampler(seed=1), **options)
    study.optimize(objective, n, n_jobs=n_jobs, catch=OSError)
    return study


def tried(study):
    return [tuple(trial.params.items()) for trial in study.trials]


@pytest.mark.parametrize("method", ["auto", "pso"])
def test_it_beats_random_search(method):
    def bests(make):
        return np.median([run(bowl, 300, make(seed)).best_value for seed in range(3)])

    assert bests(lambda seed: Sampler(seed, method)) < bests(optuna.samplers.RandomSampler)


def test_a_seed_repeats_a_study_with_every_method(method_name):
    a, b = (run(bowl, 120, Sampler(1, method_name)) for _ in range(2))
    assert tried(a) == tried(b)


def test_it_maximizes_over_every_kind_of_parameter():
    def score(trial):
        miss = math.log(trial.suggest_float("rate", 1e-6, 1, log=True) / 1e-4) ** 2
        miss += abs(trial.suggest_float("share", 0, 1, step=0.1) - 0.3)
        miss += abs(trial.suggest_int("even", -10, 10, step=2) - 4)
        miss += abs(math.log(trial.suggest_int("size", 1, 500, log=True) / 20))
        miss += trial.suggest_categorical("kind", ["a", None, 3]) is not None
        return -miss - trial.suggest_float("fixed", 2, 2)

    best = run(score, 400, direction="maximize").best_params
    expected = {"rate": 1e-4, "share": 0.3, "even": 4, "size": 20, "fixed": 2}
    assert best.pop("kind") is None
    assert best == pytest.approx(expected, rel=0.1)


def test_parameters_and_ranges_may_depend_on_others():
    def loss(trial):
        if trial.suggest_categorical("model", ["line", "tree"]) == "line":
            return 1 + trial.suggest_float("slope", -1, 1) ** 2
        depth = trial.suggest_int("depth", 1, 30)
        return (
            abs(depth - 20) / 10 + (trial.suggest_float("cut", depth, depth + 1) - 20.3) ** 2 / 99
        )

    assert run(loss, 250).best_params == pytest.approx(
        {"model": "tree", "depth": 20, "cut": 20.3}, abs=0.02
    )


def test_several_objectives_follow_their_directions():
    def both(trial):
        x, y = trial.suggest_float("x", -9, 9), trial.suggest_float("y", -9, 9)
        return x**2 + (y - 1) ** 2, -((x - 2) ** 2) - (y - 1) ** 2

    def on_front(sampler):
        study = run(both, 500, sampler, directions=["minimize", "maximize"])
        return sum(0 < t.params["x"] < 2 and abs(t.params["y"] - 1) < 0.5 for t in study.trials)

    assert on_front(Sampler(1)) > 5 * on_front(optuna.samplers.RandomSampler(1))
    with pytest.raises(ValueError, match="one objective"):
        run(pytest.fail, 1, Sampler(1, "pso"), directions=["minimize"] * 2)


@pytest.mark.filterwarnings("ignore:.*nan")
def test_it_leaves_failed_and_pruned_trials_behind():
    def loss(trial):
        value = bowl(trial)
        if trial.params["x0"] > 4:
            raise OSError
        if trial.params["x1"] > 4:
            trial.report(-100, 1)  # an early figure, which must not count as a result
            raise optuna.TrialPruned
        return math.nan if trial.params["x2"] > 6 else value

    study = run(loss, 150)
    assert {trial.state.name for trial in study.trials} == {"COMPLETE", "FAIL", "PRUNED"}
    assert study.best_value < 1e-3


def test_it_works_with_hyperband():
    def loss(trial):
        value = bowl(trial)
        for step in range(9):
            trial.report(value + 1 / (step + 1), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return value

    pruner = optuna.pruners.HyperbandPruner(1, 9)
    assert run(loss, 200, pruner=pruner, study_name="bands").best_value < 0.01


def test_threads_get_different_points():
    def slow(trial):
        value = bowl(trial)
        time.sleep(0.002)
        return value

    study = run(slow, 300, n_jobs=4)
    assert len(set(tried(study)[:100])) == 100
    assert study.best_value < 0.01


def test_a_study_goes_on_from_its_storage_and_from_a_pickle(tmp_path):
    place = {"storage": f"sqlite:///{tmp_path / 'study.db'}", "study_name": "a"}
    first = run(bowl, 10, **place)
    first.enqueue_trial({"x0": 0.1, "x1": 1.1, "x2": 2.1})
    first.optimize(bowl, 1)
    first.ask()  # as a kill leaves one
    resumed = run(bowl, 25, pickle.loads(pickle.dumps(first.sampler)), load_if_exists=True, **place)
    assert len(set(tried(resumed)[:20])) == 20
    assert resumed.best_value < 1e-3


def test_samplers_that_share_a_storage_learn_from_each_other():
    storage = optuna.storages.InMemoryStorage()
    place = {"storage": storage, "study_name": "a", "load_if_exists": True}
    studies = [optuna.create_study(sampler=Sampler(seed=1), **place) for _ in range(8)]
    for study in studies * 30:
        study.optimize(bowl, 1)
    assert len(set(tried(study)[:100])) == 100
    assert study.best_value < 0.01


def test_an_edited_range_and_a_partly_fixed_trial_are_followed():
    study = run(bowl, 30)
    study.enqueue_trial({"x0": 7.0})
    study.optimize(
        lambda t: (t.suggest_float("x0", 5, 50) - 30) ** 2 + t.suggest_float("x1", -5, 9) ** 2, 60
    )
    assert min(trial.value for trial in study.trials[30:]) < 1e-3


def test_a_small_grid_is_tried_whole_and_the_study_goes_on():
    study = run(lambda t: t.suggest_int("a", 1, 4) * t.suggest_int("b", 1, 3), 20)
    assert len(set(tried(study)[:12])) == 12


@pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="needs Optuna 5")
def test_it_keeps_a_trials_constraints():
    def loss(trial):
        value = bowl(trial)
        trial.set_constraint("least", 2 - trial.params["x0"])
        return value

    assert run(loss, 400).best_value == pytest.approx(4, abs=0.05)


def test_it_reads_no_earlier_trial_again(monkeypatch):
    study = run(bowl, 5)
    for name in ("get_trial_id_from_study_id_trial_number", "get_n_trials"):
        monkeypatch.setattr(study._storage, name, pytest.fail)
    asking = study.sampler._search._asking
    study.optimize(bowl, 300)
    assert study.sampler._search._asking is asking
    assert asking.run.nfev == 304


DISTRIBUTIONS = st.sampled_from(
    [
        *(
            Float(-1, 3),
            Float(1e-9, 1e3, log=True),
            Float(0.1, 0.7, step=0.2),
            Float(-1e308, 1e308),
        ),
        *(Int(-3, 9), Int(2, 20, step=3), Int(1, 10**6, log=True)),
    ]
)


@given(DISTRIBUTIONS, DISTRIBUTIONS, st.floats(0, 1))
def test_a_value_lies_in_any_distribution_and_gives_its_number_back(own, other, share):
    parameter = Parameter(own)
    variable = parameter.variable()
    number = variable.low + share * (variable.high - variable.low)
    number = round(number) if variable.step else number
    (value,), (elsewhere,) = parameter.value(number, own), parameter.value(number, other)
    assert own._contains(value)
    assert other._contains(elsewhere)
    assert parameter.number(value, own) == pytest.approx(number, abs=1e-12)
