import json
import subprocess
import sys

import numpy as np
import pytest

from fastpso import methods, minimize, problems
from fastpso._cli import main

SOURCE = """
import numpy as np
print("imported")
def bowl(x): return ((x - 1) ** 2).sum(axis=-1)
def broken(x): return 1 / 0
def nowhere(x): return np.inf
calls = []
def interrupted(x):
    calls.append(x)
    if len(calls) > 10: raise KeyboardInterrupt
    return float(len(calls))
number = 3
def pair(x): return x[0], 1 - x[0]
"""


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    (tmp_path / "cli_model.py").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    yield run
    sys.modules.pop("cli_model", None)


def test_run_prints_what_minimize_returns(cli):
    status, out, _ = cli(
        "run Rastrigin --dim 5 --shift 2 --seed 3 --max-evals 1e3 --json "
        "--method pso:swarm_size=10,inertia=linear"
    )
    method = methods.PSO(swarm_size=10, inertia="linear")
    problem = problems.get("rastrigin", 5, shift=2)
    expected = minimize(problem, method=method, seed=3, max_evals=1000)
    printed = json.loads(out, parse_constant=pytest.fail)
    assert (status, printed["fun"], printed["x"]) == (0, expected.fun, expected.x.tolist())
    assert printed["history"]["nfev"] == expected.history.nfev.tolist()


@pytest.mark.parametrize("source", ["cli_model", "cli_model.py"])
@pytest.mark.parametrize(
    "bounds",
    ["-5:5 --dim 2", "-5 5 --dim 2", "-5,5 -.5,3", "-5:5 --bounds -1e1:2", "[(-5,5),(0,2)]"],
)
def test_a_users_function_runs_with_any_spelling_of_bounds(cli, source, bounds):
    status, out, _ = cli(f"run {source}:bowl --bounds {bounds} --seed 1 --vectorized --json")
    assert status == 0
    np.testing.assert_allclose(json.loads(out)["x"], [1, 1], atol=1e-4)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "COMMAND"),
        ("run spehre", "spehre"),
        ("run sphere --method psp", "did you mean 'pso'"),
        ("run sphere --method pso:size=3", "no parameter 'size'"),
        ("run sphere --method pso:3", "swarm_size=50"),
        ("run sphere --dim 0", "--dim"),
        ("run sphere --dim 2.5", "--dim"),
        ("run sphere --max-evals inf", "--max-evals"),
        ("run sphere --max-evals -3", "max_evals"),
        ("run sphere --dim 3 --bounds 0:1 0:1", "2 pairs"),
        ("run sphere --bounds 1:2:3:4", "LOW:HIGH"),
        ("run sphere --bounds 2:1", "low above high"),
        ("run zdt1 --target 0", "one objective"),
        ("run cli_model.py", "name the function"),
        ("run cli_model.py:bowl", "needs --bounds"),
        ("run cli_model.py:bowl --shift 1", "built-in"),
        ("run cli_model.py:cup --bounds 0:1", "has no 'cup'"),
        ("run cli_model.py:number --bounds 0:1", "callable"),
        ("run absent.py:f --bounds 0:1", "no file"),
        ("run absent:f --bounds 0:1", "No module"),
        ("run cli_model.py:broken --bounds 0:1", "ZeroDivisionError"),
        ("run cli_model.py:broken --bounds 0:1", "cli_model.py, line 5"),
        ("run cli_model.py:nowhere --bounds 0:1 --max-evals 9", "No finite value"),
    ],
)
def test_a_mistake_gives_one_line_and_a_failing_status(cli, line, words):
    status, _, err = cli(line)
    assert status != 0
    assert len(err.splitlines()) == 1
    assert words in err


def test_ctrl_c_prints_the_best_point_so_far(cli):
    status, out, _ = cli("run cli_model.py:interrupted --bounds 0:1 --json")
    assert (status, json.loads(out)["fun"], json.loads(out)["nfev"]) == (130, 1.0, 10)


def test_list_shows_every_method_and_problem():
    command = [sys.executable, "-m", "fastpso", "list"]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert {*methods.names(), *problems.names()} <= set(words)


@pytest.mark.parametrize("problem", ["zdt3", "cli_model.py:pair --bounds 0:1 --pareto"])
def test_several_objectives_give_a_front(cli, problem):
    status, out, _ = cli(f"run {problem} --seed 1 --max-evals 20000 --json")
    assert (status, np.shape(json.loads(out)["fun"])) == (0, (100, 2))
    assert "fun: 100 x 2, from [" in cli(f"run {problem} --seed 1 --max-evals 20000")[1]


NAMED = """
import time
def cost(p):
    if p["depth"] == 1: raise OSError
    if p["depth"] == 2: time.sleep(100)
    return abs(p["depth"] - 4) + (p["kernel"] is not None) + p["w"].sum() + abs(p["rate"] - 0.01)
def deep(p): return 5 - p["depth"]
"""


def test_variables_have_a_compact_spelling(cli, tmp_path):
    (tmp_path / "named.py").write_text(NAMED)
    variables = "rate=1e-6:1:log depth=1..12 kernel=rbf,none w=-1:1:step=0.5:size=2"
    line = f"run named.py:cost --variables {variables} --seed 1 --max-evals 600 --json"
    status, out, _ = cli(f"{line} --constraints named.py:deep --feasible-only")
    best = {"rate": pytest.approx(0.01, abs=1e-3), "depth": 5, "kernel": None, "w": [-1, -1]}
    assert (status, json.loads(out)["x"]) == (0, best)
    out = cli("run sphere --variables -3..-1 2,0.5,7:ordered --json")[1]
    assert json.loads(out)["x"] == [-1, 0.5]


def test_a_slow_job_skips_records_and_resumes(cli, tmp_path):
    (tmp_path / "named.py").write_text(NAMED)
    line = "run named.py:cost --variables rate=0.01, depth=1..5 kernel=none, w=0..0:size=1 --json "
    line += "--on-error skip --eval-timeout 1 --asynchronous --checkpoint run --record all.csv"
    first = json.loads(cli(line)[1])
    assert (first["nfev"], first["nfailed"], first["fun"]) == (5, 2, 0)
    table = (tmp_path / "all.csv").read_text()
    assert len(table.splitlines()) == 6
    assert json.loads(cli(line)[1]) == first
    assert (tmp_path / "all.csv").read_text() == table


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--variables a=0:1:log", "'a' has a logarithmic scale"),
        ("--variables a=0", "LOW:HIGH"),
        ("--variables a=0:1:big", "a=0:1:big"),
        ("--variables a=0:x", "high of variable 'a'"),
        ("--variables a=0:1 0:1", "name"),
        ("--variables a=0:1 --dim 2", "size="),
        ("--bounds 0:1 --record same --checkpoint ./same", "is a checkpoint"),
        ("--bounds 0:1 --record absent/all.csv", "folder"),
    ],
)
def test_a_wrong_variable_or_record_is_one_line(cli, words, message):
    status, _, err = cli(f"run cli_model.py:broken {words}")
    assert (status, err.count("\n")) == (1, 1)
    assert message in err
