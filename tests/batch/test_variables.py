"""Named variables, failures and records in studies and stores."""

import csv
import pickle

import numpy as np
import pytest

from fastpso import Choice, Integer, Real, Study, minimize, run_batch
from fastpso.problems import Problem

SPACE = {
    "rate": Real(1e-3, 1, log=True),
    "seed": Integer(0, 3, size=2),
    "pick": Choice([min, max]),
    "kind": Choice([None, "é"]),
}
OPTIONS = {"max_evals": 60, "on_error": "skip", "record": True}


def cost(p):
    return p["pick"](p["rate"], 1 / int(p["seed"][0])) + (p["kind"] is None)


def costs(p):
    return cost(p), -p["rate"]


def batch(**more):
    problems = {"one": Problem(cost, SPACE), "two": Problem(costs, SPACE, n_objectives=2)}
    return run_batch(problems, "auto", 2, **OPTIONS, **more)


def seen(study):
    """All but the choice that is code, which a store has only by name."""
    return [
        (run.fun, run.nfailed, run.evaluations.to_csv(), str(run).partition("elapsed")[0])
        for run in study
    ]


def test_a_store_and_a_pickle_keep_names_failures_and_records(tmp_path):
    study = batch(store=tmp_path / "store", workers=2)
    alone = minimize(cost, SPACE, seed=1, **OPTIONS)
    np.testing.assert_equal(study.runs[1].x, alone.x)
    assert study.runs[1].nfailed == alone.nfailed > 0
    again, loaded = batch(store=tmp_path / "store"), Study.load(tmp_path / "store")
    for other in (again, loaded, pickle.loads(pickle.dumps(loaded))):
        np.testing.assert_equal(seen(other), seen(study))
    assert (again.runs[0].x["pick"], loaded.runs[0].x["pick"]) == (min, "min")


def test_a_store_keeps_the_error_of_a_noisy_mean_and_a_plain_record(tmp_path):
    options = {"max_evals": 300, "noisy": True, "record": True, "store": tmp_path / "store"}
    (run,) = run_batch("quartic", "auto", 1, **options)
    (loaded,) = Study.load(tmp_path / "store")
    assert loaded.fun_error == run.fun_error > 0
    np.testing.assert_array_equal(loaded.evaluations.x, run.evaluations.x)


def test_a_studys_tables_have_a_column_per_name():
    study = batch(workers=1)
    rows = list(csv.DictReader(study.to_csv().splitlines()))
    assert list(rows[0])[-5:] == ["rate", "seed[0]", "seed[1]", "pick", "kind"]
    assert (float(rows[0]["rate"]), rows[0]["pick"]) == (study.runs[0].x["rate"], "min")
    assert study.to_pandas()["pick"][0] is min


def test_an_edited_choice_is_refused(tmp_path):
    def run(choice):
        problem = Problem(lambda p: p["f"](), {"f": Choice([choice])}, name="own")
        return run_batch(problem, "auto", 1, workers=1, store=tmp_path / "store")

    run(lambda: 1)
    with pytest.raises(ValueError, match="other code"):
        run(lambda: 2)


def test_a_run_that_fails_at_once_has_no_point():
    with pytest.warns(RuntimeWarning, match="1 of 1 runs failed"):
        (run,) = run_batch(Problem(lambda p: 1 / 0, SPACE), "auto", 1, workers=1)
    assert run.x == dict.fromkeys(SPACE)
