"""Pickles that the first release made of its public objects open whole, and can be used.

`expected.json` has what that release read from each object. Never regenerate them.
"""

import json
import pickle
import zipfile

import numpy as np
import pytest

import fastpso
from tests.released.support import bowl, two_bowls, view, within
from tests.support import ROOT, bits, finish

pytest.importorskip("numpy._core", reason="this NumPy cannot read the arrays of NumPy 2")

ARCHIVE = zipfile.Path(ROOT / "tests" / "fixtures" / "pickles-1.zip")
EXPECTED = json.loads((ARCHIVE / "expected.json").read_text())


def each(*folders):
    return pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith(folders)])


def load(name):
    if name == "results/scipy" or name == "optimizers/between-batches":
        pytest.importorskip("scipy")
    return pickle.loads((ARCHIVE / f"{name}.pickle").read_bytes())


def assert_same(value, expected):
    assert within(view(value), expected) == expected


@each("results", "methods", "fuzzy", "pyswarms")
def test_an_object_opens_whole_prints_and_can_be_pickled_again(name):
    loaded = load(name)
    for value in loaded, pickle.loads(pickle.dumps(loaded)):
        assert_same(value, EXPECTED[name])
        assert repr(value)


@each("optimizers")
def test_an_optimizer_goes_on_under_its_constraints(name):
    optimizer, expected = load(name), EXPECTED[name]
    saved = optimizer.result()
    assert_same(saved, expected["result"] | {"elapsed": repr(saved.elapsed)})
    if expected["waiting"] is not None:
        assert view(optimizer.ask()) == expected["waiting"]
    final = finish(optimizer, two_bowls if "pareto" in name else bowl)
    assert final.nfev > saved.nfev
    assert final.success
    assert final.x[..., 0].min() >= 1
    assert np.min(final.fun) < 3


@each("methods")
def test_a_method_runs_like_a_new_one(name):
    method = load(name)
    new = type(method)(**{field: getattr(method, field) for field in EXPECTED[name]})
    assert (method, hash(method)) == (new, hash(new))
    options = {"seed": 1, "max_evals": 300}
    old, new = (fastpso.minimize(bowl, [(-1, 1)] * 3, method=m, **options) for m in (method, new))
    assert bits(old) == bits(new)


@each("problems")
def test_a_problem_gives_its_values_and_runs(name):
    if "cec" in name:
        pytest.importorskip("minionpy")
    problem, expected = load(name), EXPECTED[name]
    assert_same(problem, expected["problem"])
    np.testing.assert_allclose(problem(problem.bounds @ [0.4, 0.6]), expected["value"], rtol=1e-9)
    assert not fastpso.run_batch(problem, "auto", 1, max_evals=20, workers=1).failures


@each("pyswarms")
def test_a_pyswarms_optimizer_goes_on(name):
    optimizer = load(name)
    before = list(optimizer.cost_history)
    cost, position = optimizer.optimize(bowl, 3, verbose=False)
    assert optimizer.cost_history[:-3] == before
    assert cost == bowl(position) <= min(before, default=np.inf)


def test_a_study_gives_the_same_tables_and_joins_a_new_one():
    study = load("results/study")
    assert_same(study.summary(), EXPECTED["results/table"])
    assert_same(study.compare().standings, EXPECTED["results/comparison"]["standings"])
    assert [run.problem for run in study.failures] == ["falling"] * 6
    new = fastpso.run_batch("step", "pso", 1, max_evals=20)
    assert len(fastpso.Study(study.runs + new.runs).to_csv().splitlines()) == 1 + 24 + 1
    assert "falling" in load("results/table").to_latex()


def test_a_fuzzy_model_predicts_and_fits():
    pandas = pytest.importorskip("pandas")
    rows = pandas.DataFrame({"u": np.linspace(-1, 1, 30)})
    fitted = load("fuzzy/fitted")
    for model in fitted, load("fuzzy/unfitted").fit(rows, rows.u.abs()):
        np.testing.assert_allclose(model.predict(rows), rows.u.abs(), atol=0.05)
    with pytest.raises(ValueError, match="u"):
        fitted.predict(rows.rename(columns={"u": "v"}))
