import contextlib
import dataclasses
import functools
import shutil
import signal
import sqlite3
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastpso import Study, methods, problems, run_batch
from fastpso.batch import _schedule, _store_file
from fastpso.methods._base import Settings
from tests.support import ROOT, bits, run_python, start_python

SPHERE = problems.get("sphere", dim=3, shift=1)
BOX = [(-1, 1)] * 2
FIXTURE = ROOT / "tests/fixtures/study-1.sqlite"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a study?#%41é.db"


@pytest.fixture
def batch(path, monkeypatch):
    """Runs a batch on the store. The study's `done` has the seeds that really ran."""
    done, run_one = [], _schedule.run_one
    monkeypatch.setattr(_schedule, "run_one", lambda *a: done.append(a[2]) or run_one(*a))

    def run(problems=SPHERE, methods="pso", seeds=2, **options):
        done.clear()
        options = {"max_evals": 90, "store": path, "workers": 1} | options
        study = run_batch(problems, methods, seeds, **options)
        study.done = list(done)
        return study

    return run


def everything(run):
    return bits(run), {name: run[name] for name in run if name != "x"}


def bowl(centre, name="bowl"):
    return problems.Problem(lambda x: ((x - centre) ** 2).sum(), BOX, name=name)


def test_stored_runs_come_back_whole_and_are_not_done_again(batch, path):
    arguments = ["schwefel_2_26", bowl(0.5, "a\0\n'b")], methods.names(), [0, 2**100]
    first = batch(*arguments)
    before = path.read_bytes()
    again = batch(*arguments)
    assert again.done == []
    assert path.read_bytes() == before
    for study in again, Study.load(path):
        assert list(map(everything, study)) == list(map(everything, first))


def test_more_seeds_and_methods_extend_a_store(batch, path):
    batch()
    assert batch(seeds=4).done == [2, 3]
    assert batch(methods=[methods.PSO(c1=1), methods.PSO()], seeds=1).done == [0]
    assert len(Study.load(path)) == 5


@pytest.mark.parametrize(
    "change",
    [
        {"max_evals": 91},
        {"max_iter": 50},
        {"max_time": 99},
        {"target": 0},
        {"tol": 0},
        {"x0": [1, 1, 1]},
        {"integrality": True},
        {"constraints": lambda x: x[0]},
        {"methods": {"pso": methods.PSO(c1=1.4963)}},
        {"methods": {"pso": methods.PSO(inertia=lambda t, T: 0.5)}},
        {"problems": problems.get("sphere", dim=3, shift=2)},
        {"problems": problems.get("sphere", dim=3, shift=1, rotate=1)},
        {"problems": {"sphere": problems.get("step", dim=3, shift=1)}},
        {"problems": problems.Problem(SPHERE.fun, SPHERE.bounds, name="sphere")},
    ],
)
def test_a_changed_configuration_is_neither_reused_nor_pooled(batch, path, change):
    batch()
    assert batch(**change).done == [0, 1]
    assert batch(**change).done == batch().done == []
    assert [row["runs"] for row in Study.load(path).summary()] == [2, 2]


def test_loaded_labels_say_what_differs(batch, path):
    batch(), batch(max_evals=50)
    assert Study.load(path).problems == ["sphere(max_evals=90)", "sphere(max_evals=50)"]


def test_a_new_label_or_spelling_keeps_the_runs(batch, path):
    batch()
    assert batch({"ball": SPHERE}, {"plain": methods.PSO()}, max_evals=9e1).done == []
    assert (Study.load(path).problems, Study.load(path).methods) == (["ball"], ["plain"])


def test_a_parameter_from_a_later_release_keeps_the_runs_and_a_new_default_does_not(
    batch, monkeypatch
):
    def release(*fields):
        later = dataclasses.make_dataclass("PSO", fields, bases=(methods.PSO,), frozen=True)
        monkeypatch.setitem(Settings._classes, "PSO", later)
        return later

    batch()
    later = release(("novelty", float, 0.5))
    assert batch(methods=later()).done == []
    assert batch(methods=later(novelty=0.6)).done == [0, 1]
    assert batch(methods=release(("c1", float, 2.0))()).done == [0, 1]


def test_an_objective_needs_a_name_of_its_own(batch, path):
    with pytest.raises(ValueError, match="needs a name for the objective '<lambda>'"):
        batch(bowl(0, None))
    with pytest.raises(ValueError, match="different names for the two problems called 'bowl'"):
        batch([bowl(0), bowl(1)])
    assert not path.exists()


def test_other_code_under_a_stored_name_is_refused_unless_trusted(batch, path):
    batch(bowl(0.5))
    before = path.read_bytes()
    with pytest.raises(ValueError, match=r"runs of 'bowl'.*other code.*trust_names"):
        batch(bowl(0.25))
    assert path.read_bytes() == before
    assert batch(bowl(0.25), trust_names=True).done == batch(bowl(0.25)).done == []

    batch(methods=methods.PSO(inertia=lambda t, T: 0.5))
    with pytest.raises(ValueError, match="other code"):
        batch(methods=methods.PSO(inertia=lambda t, T: 0.6))


def test_an_objective_may_count_its_calls_and_draw_noise(batch):
    def make():
        calls, rng = [], np.random.default_rng()
        return problems.Problem(lambda x: calls.append(1) or rng.random(), BOX, name="counted")

    problem = make()
    batch(problem)
    assert batch(problem).done == batch(make()).done == []


def test_failed_runs_are_stored_and_tried_again(batch, path):
    def broken(x):
        raise OSError("bad name \udc80")

    with pytest.warns(RuntimeWarning, match="2 of 2"):
        batch(problems.Problem(broken, BOX, name="bowl"))
    assert [run.message for run in Study.load(path).failures] == [r"OSError: bad name \udc80"] * 2
    assert batch(bowl(0)).done == [0, 1]
    assert [run.success for run in Study.load(path)] == [True, True]


SCRIPT = """
    import os, time, fastpso

    WORDS = {{"set", "order", "differs", "between", "processes"}}
    stuck = fastpso.Optimizer([(0, 1)], method="pso", seed=3).ask()[0, 0]

    def fun(x):
        while x[0] == stuck and os.path.exists({flag!r}):
            time.sleep(0.01)
        return x[0] + len(WORDS)

    problem = fastpso.problems.Problem(fun, [(0, 1)])
    fastpso.run_batch(problem, "pso", 4, max_evals=9, store={path!r}, workers={workers})
"""


@pytest.mark.parametrize(("how", "workers"), [(signal.SIGKILL, 1), (signal.SIGINT, 2)])
def test_after_a_kill_the_same_call_does_only_what_is_missing(path, tmp_path, how, workers):
    flag = tmp_path / "stuck"
    flag.touch()
    script = functools.partial(SCRIPT.format, flag=str(flag), path=str(path))
    saved = []
    with start_python(script(workers=workers)) as process:
        try:
            while len(saved) < 3 and process.poll() is None:
                time.sleep(0.05)
                with contextlib.suppress(FileNotFoundError):
                    saved = Study.load(path).runs
            process.send_signal(how)
            assert process.wait(60) != 0
        finally:
            process.kill()
    flag.unlink()
    run_python(script(workers=1))
    *old, new = Study.load(path)
    assert [run.elapsed for run in old] == [run.elapsed for run in saved]
    assert new.seed == 3


def execute(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


SPOILERS = {
    "not a fastpso study": [
        lambda path: path.write_text("problem,method\n"),
        lambda path: path.write_text("\n"),
        lambda path: (path.unlink(), execute(path, "CREATE TABLE runs (a)")),
    ],
    "format version 3.*upgrade": [lambda path: execute(path, "PRAGMA user_version = 3")],
    "damaged": [
        lambda path: path.write_bytes(path.read_bytes()[:5000]),
        lambda path: execute(path, "DROP TABLE methods"),
        lambda path: execute(path, "UPDATE runs SET nfev = 1"),
        lambda path: execute(path, "UPDATE problems SET f_opt = 1"),
        lambda path: execute(path, "DELETE FROM problems"),
    ],
}


@pytest.mark.parametrize(("words", "spoil"), [(w, s) for w in SPOILERS for s in SPOILERS[w]])
def test_a_foreign_newer_or_damaged_file_is_refused_and_left_alone(batch, path, words, spoil):
    batch()
    spoil(path)
    before = path.read_bytes()
    for use in (lambda: batch("step")), (lambda: Study.load(path)):
        with pytest.raises(ValueError, match=words):
            use()
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@given(st.data())
def test_a_flipped_bit_is_refused_or_changes_nothing(tmp_path_factory, data):
    content = bytearray(FIXTURE.read_bytes())
    content[data.draw(st.sampled_from(np.flatnonzero(content)))] ^= 1 << data.draw(
        st.integers(0, 7)
    )
    copy = tmp_path_factory.mktemp("flip") / "study"
    copy.write_bytes(content)
    with contextlib.suppress(ValueError):
        assert list(map(everything, Study.load(copy))) == list(map(everything, Study.load(FIXTURE)))
    assert copy.read_bytes() == content


def test_a_missing_file_or_folder_is_named(batch, path):
    with pytest.raises(FileNotFoundError):
        Study.load(path)
    with pytest.raises(FileNotFoundError, match="folder that does not exist"):
        batch(store=path / "inside")
    with pytest.raises(ValueError, match="is not a file"):
        batch(store=path.parent)
    assert not path.exists()


def test_runs_that_cannot_be_saved_come_with_the_error(batch, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(_store_file.StoreFile, "put_runs", full)
    with pytest.raises(OSError, match="disk is full") as caught:
        batch()
    assert len(caught.value.partial_result) >= 1


def test_a_file_of_format_1_is_read_and_extended(batch, path):
    shutil.copy(FIXTURE, path)
    old = Study.load(path)
    assert (old.problems, old.methods, len(old)) == (["sphere"], ["pso", "ring"], 4)
    for run in old:
        assert run.fun == run.history.fun[-1] == pytest.approx(SPHERE(run.x))
    study = batch(methods={"pso": "pso", "ring": methods.PSO(topology="ring")}, seeds=3)
    assert study.done == [2, 2]
    assert everything(study.runs[0]) == everything(old.runs[0])
