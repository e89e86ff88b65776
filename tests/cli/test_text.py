"""Files and labels as people save and write them."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest

from fastpso import run_batch
from tests.cli.test_run import cli  # noqa: F401

MODEL = """
from __future__ import annotations
import dataclasses
@dataclasses.dataclass
class Bowl:
    centre: float
def cost(x): return float((x[0] - Bowl(0.5).centre) ** 2) + len("é")
"""


@pytest.fixture(name="command")
def command_fixture(request):
    return request.getfixturevalue("cli")


def fastpso(line, folder, **environment):
    command = [sys.executable, "-m", "fastpso", *line.split()]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True)


@pytest.mark.parametrize("name", ["model.v2.py", "argparse.PY"])
def test_a_file_that_workers_cannot_import_by_name_reaches_them(tmp_path, name):
    (tmp_path / "code").mkdir()
    (tmp_path / "code" / name).write_text(MODEL, "utf-8")
    line = f"run code/{name}:cost --bounds 0:1 --workers 2 --max-evals 40 --json"
    done = fastpso(line, tmp_path)
    assert (done.stderr, json.loads(done.stdout)["nfev"]) == (b"", 40)


@pytest.mark.parametrize("source", ["saved.py", "saved", "importer.py"])
@pytest.mark.parametrize(
    ("encoding", "words"),
    [("utf-16", "UTF-16"), ("utf-16-be", "UTF-16"), ("utf-32", "UTF-32"), ("cp1252", "code page")],
)
def test_an_encoding_that_python_cannot_read_is_named(command, tmp_path, source, encoding, words):
    (tmp_path / "saved.py").write_text(MODEL, encoding)
    (tmp_path / "importer.py").write_text("from saved import cost")
    status, _, err = command(f"run {source}:cost --bounds 0:1")
    assert (status, "saved.py is saved" in err, words in err) == (1, True, True)


LABELS = ["σφαίρα", "сфера", "a\N{NO-BREAK SPACE}b", "می\N{ZERO WIDTH NON-JOINER}شود", "गोला"]


def test_labels_in_any_script_reach_a_pipe_whose_code_page_lacks_them(tmp_path):
    for budget, label in enumerate(LABELS, 5):
        run_batch({label: "step"}, "pso", 1, max_evals=budget, store=tmp_path / "t.db")
    done = fastpso("report t.db --format csv", tmp_path, PYTHONIOENCODING="cp1252")
    assert [row["problem"] for row in csv.DictReader(io.StringIO(done.stdout.decode()))] == LABELS


def test_plot_files_keep_the_names_and_never_clash(command, tmp_path):
    for budget, label in enumerate(["Сфера/1", "сфера 1"], 5):
        run_batch({label: "step"}, "pso", 1, max_evals=budget, store=tmp_path / "s.db")
    assert command("report s.db --plots out --plot-formats svg")[0] == 0
    boxes = sorted(file.name for file in (tmp_path / "out").glob("*box*"))
    assert boxes == ["сфера-1-box.svg", "сфера-1.2-box.svg"]
