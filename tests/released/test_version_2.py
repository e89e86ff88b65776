"""Checkpoints and a store of format 2, and pickles of the objects that came with it.

`expected.json` has what their release read from each. Never regenerate them.
"""

import json
import pickle
import zipfile

import pytest

import fastpso
from tests.released.support import SPACE, bowl, by_name, two_by_name, view, within
from tests.support import ROOT

ARCHIVE = zipfile.Path(ROOT / "tests" / "fixtures" / "version-2.zip")
EXPECTED = json.loads((ARCHIVE / "expected.json").read_text())
FUNCTIONS = {"bowl": bowl, "by_name": by_name, "two_by_name": two_by_name}


def each(suffix):
    return pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(suffix)])


def extract(name, folder):
    (folder / name).write_bytes((ARCHIVE / name).read_bytes())
    return folder / name


@each(".ckpt")
def test_a_checkpoint_keeps_its_run_and_its_journal_and_goes_on(name, tmp_path):
    path, expected = extract(name, tmp_path), EXPECTED[name]
    several = expected["fun"] == "two_by_name"
    saved = (fastpso.ParetoOptimizer if several else fastpso.Optimizer).load(path).result()
    assert within(view(saved), expected["result"]) == expected["result"]
    solve = fastpso.minimize_pareto if several else fastpso.minimize
    bounds = [(-5, 5)] * 3 if expected["fun"] == "bowl" else SPACE
    final = solve(FUNCTIONS[expected["fun"]], bounds, checkpoint=path, **expected["arguments"])
    assert final.success
    assert final.nfev == len(final.evaluations) == expected["arguments"]["max_evals"]
    assert view(final.evaluations.x[: saved.nfev]) == expected["result"]["evaluations"]["x"]


def test_a_store_is_read_whole_reused_and_extended(tmp_path):
    path, expected = extract("study.sqlite", tmp_path), EXPECTED["study.sqlite"]
    assert within(view(fastpso.Study.load(path).runs), expected) == expected
    options = {"max_evals": 20, "on_error": "skip", "record": True, "workers": 1}
    problem = fastpso.problems.Problem(by_name, SPACE)
    study = fastpso.run_batch(problem, "auto", 3, store=path, trust_names=True, **options)
    assert within(view(study.runs[:2]), expected) == expected
    assert len(fastpso.Study.load(path)) == 3


@each(".pickle")
def test_a_pickle_opens_whole(name):
    pytest.importorskip("numpy._core", reason="this NumPy cannot read the arrays of NumPy 2")
    loaded = pickle.loads((ARCHIVE / name).read_bytes())
    if isinstance(loaded, fastpso.Optimizer):
        (point,) = loaded.ask(1)
        assert point.keys() == SPACE.keys()
        loaded = loaded.result()
    assert within(view(loaded), EXPECTED[name]) == EXPECTED[name]
    assert repr(loaded)


def test_a_pickled_sampler_samples():
    optuna = pytest.importorskip("optuna")
    study = optuna.create_study(sampler=pickle.loads((ARCHIVE / "sampler.optuna").read_bytes()))
    study.optimize(lambda trial: (trial.suggest_float("x", -9, 9) - 2) ** 2, 30)
    assert study.best_value < 1e-3
