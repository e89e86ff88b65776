"""One store in the hands of several threads, processes and paths."""

import contextlib
import os
import sqlite3
import threading

import pytest

from fastpso import Study, minimize, problems, run_batch
from tests.support import run_python

BOX = [(-1, 1)] * 2


def batch(store, fun=None, seeds=2):
    problem = "sphere" if fun is None else problems.Problem(fun, BOX, name="own")
    return run_batch(problem, "pso", seeds, max_evals=5, workers=1, store=store)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.db"


def refused_export(path):
    with pytest.raises(FileExistsError):
        Study([]).to_csv(path)


@pytest.mark.parametrize("use", [Study.load, refused_export])
def test_looking_at_a_store_keeps_the_locks_of_the_process(path, use):
    batch(path)
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        use(path)
        seen = run_python(f"""
            import sqlite3
            try:
                sqlite3.connect({str(path)!r}, timeout=0).execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                print(error)
        """)
    assert "locked" in seen


def test_a_store_that_is_being_created_has_no_runs_yet(path):
    path.touch()
    assert len(Study.load(path)) == 0
    assert len(batch(path)) == len(Study.load(path)) == 2


def test_a_foreign_database_keeps_its_unfinished_log(path):
    run_python(f"""
        import os, sqlite3
        db = sqlite3.connect({str(path)!r})
        db.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (a)")
        os._exit(0)
    """)
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(ValueError, match="not a fastpso study"):
        batch(path)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before
    assert len(before) == 3


def test_every_spelling_of_a_path_means_the_file_that_the_system_means(tmp_path, monkeypatch):
    (tmp_path / "far" / "inner").mkdir(parents=True)
    (tmp_path / "far" / "out").mkdir()
    monkeypatch.chdir(tmp_path)
    os.symlink("far/inner", "link")
    os.symlink("far/out/study.db", "alias.db")
    for seeds, spelling in enumerate(["link/../out/study.db", "alias.db", "far/out/study.db"], 1):
        assert len(batch(spelling, seeds=[seeds])) == 1
        assert len(Study.load("alias.db")) == seeds
    assert sorted(os.listdir()) == ["alias.db", "far", "link"]


def test_a_store_with_two_hard_links_is_read_but_not_written(path):
    batch(path)
    os.link(path, path.with_name("other.db"))
    with pytest.raises(ValueError, match="hard links"):
        batch(path, seeds=3)
    assert len(Study.load(path)) == 2


def test_a_store_that_is_deleted_during_a_batch_is_reported(path):
    with pytest.raises(OSError, match="cannot use the store") as caught:
        batch(path, lambda x: path.unlink(missing_ok=True) or 0.0)
    assert len(caught.value.partial_result) == 2


def test_an_export_replaces_neither_a_store_nor_a_checkpoint(path):
    batch(path)
    minimize(problems.get("sphere"), max_evals=5, checkpoint=path.with_name("run"))
    path.with_name("table.csv").symlink_to(path)
    for target in path, path.with_name("run"), path.with_name("table.csv"):
        before = target.read_bytes()
        refused_export(target)
        assert target.read_bytes() == before


class Overtaken:
    """An objective that lets `rival` use the store during its own first evaluation."""

    def __init__(self, rival, fails=False):
        self.rival, self.fails = rival, fails

    def __call__(self, x):
        if threading.current_thread() is threading.main_thread():
            if rival := vars(self).pop("rival", None):
                thread = threading.Thread(target=rival)
                thread.start()
                thread.join()
            if self.fails:
                raise OSError("the licence server is down")
        return 1.0

    def __reduce__(self):
        return "Overtaken"


def test_a_failure_does_not_replace_the_run_that_another_batch_finished(path):
    fun = Overtaken(lambda: batch(path, fun), fails=True)
    with pytest.warns(RuntimeWarning, match="2 of 2 runs failed"):
        batch(path, fun)
    assert [run.fun for run in Study.load(path)] == [1, 1]


def test_two_batches_that_start_together_do_not_pool_different_code(path):
    with pytest.raises(ValueError, match=r"another batch.*other code") as caught:
        batch(path, Overtaken(lambda: batch(path, lambda x: 2.0, seeds=[7])))
    assert [(run.seed, run.fun) for run in Study.load(path)] == [(7, 2)]
    assert len(caught.value.partial_result) >= 1
