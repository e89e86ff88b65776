"""A store that the first release made of a user's code, which lies beside it in the archive.

Its fingerprints are those of Python 3.11. Never regenerate it.
"""

import importlib
import json
import sys
import zipfile

import pytest

from fastpso import Study
from tests.released.support import view, within
from tests.support import ROOT

SAME_PYTHON = sys.version_info[:2] == (3, 11)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    with zipfile.ZipFile(ROOT / "tests" / "fixtures" / "study-1-own-code.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    forget_lab()


def forget_lab():
    for name in "lab", "lab.config", "lab.model":
        sys.modules.pop(name, None)


def batches(folder, seeds, **options):
    forget_lab()
    return importlib.import_module("lab.model").batches(folder / "study.sqlite", seeds, **options)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_its_runs_are_read_whole_reused_and_extended(folder):
    expected = json.loads((folder / "expected.json").read_text())
    assert within(view(Study.load(folder / "study.sqlite").runs), expected) == expected
    if not SAME_PYTHON:
        with pytest.raises(ValueError, match="another version of Python"):
            batches(folder, 2)
    runs = batches(folder, 3, trust_names=not SAME_PYTHON)
    # A run that was done again would have another `elapsed`.
    assert within(view([run for run in runs if run.seed < 2]), expected) == expected
    assert view(batches(folder, 3)) == view(runs)
    assert len(Study.load(folder / "study.sqlite")) == 39


def test_an_edit_of_its_code_is_refused(folder):
    edit(folder / "lab" / "model.py", "** 2", "** 4")
    with pytest.raises(ValueError, match="other code"):
        batches(folder, 2)


def test_once_reused_it_is_guarded_against_edits_that_its_own_fingerprints_miss(folder):
    batches(folder, 2, trust_names=not SAME_PYTHON)
    edit(folder / "lab" / "config.py", "1.5", "2.5")
    with pytest.raises(ValueError, match="other code"):
        batches(folder, 2)
