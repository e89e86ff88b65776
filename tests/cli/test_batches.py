import csv
import io

import pytest

from fastpso import Study, indicators, methods, minimize, minimize_pareto, problems
from tests.cli.test_run import cli  # noqa: F401

SMALL = "--max-evals 60 --workers 1"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(name="command")
def command_fixture(request):
    return request.getfixturevalue("cli")


def test_compare_runs_what_minimize_would(command):
    status, out, _ = command(
        f"compare rastrigin --dim 3 --shift 2 --methods pso:swarm_size=9 --seeds 4-5,9 {SMALL} "
        "--format csv --table runs"
    )
    problem, method = problems.get("rastrigin", 3, shift=2), methods.PSO(swarm_size=9)
    expected = [minimize(problem, method=method, seed=s, max_evals=60).fun for s in (4, 5, 9)]
    assert (status, [float(row["fun"]) for row in rows(out)]) == (0, expected)
    assert rows(out)[0]["method"] == "pso(swarm_size=9)"


def test_a_suite_takes_the_dimension_where_it_can(command):
    command(f"compare classic --dim 3 --shift 1 --methods pso --seeds 1 {SMALL} --store s.db")
    dims = {run.problem: len(run.x) for run in Study.load("s.db")}
    assert (len(dims), dims["sphere"], dims["foxholes"], dims["kowalik"]) == (17, 3, 2, 4)


def test_the_cec_suite_has_the_functions_of_that_dimension(command):
    pytest.importorskip("minionpy")
    _, out, _ = command(f"compare cec2017 --dim 2 --methods pso --seeds 1 {SMALL} --format csv")
    assert len(rows(out)) == 18


def test_report_repeats_the_tables_and_writes_plots(command, tmp_path):
    line = "compare cli_model.py:bowl --bounds -5:5 --dim 2 --methods pso gpso --seeds 3"
    _, tables, err = command(f"{line} {SMALL} --store s.db --format markdown --progress")
    assert tables.startswith("| problem")
    assert "mean_rank" in tables
    assert "6/6" in err
    assert command("report s.db --format markdown --plots out") == (0, tables, "")
    names = sorted(file.name for file in (tmp_path / "out").iterdir())
    kinds, endings = ["box", "convergence"], ["pdf", "png", "svg"]
    assert names == [f"cli_model-py-bowl-{kind}.{ending}" for kind in kinds for ending in endings]


def test_fronts_are_compared_by_their_distance_to_the_true_one(command):
    status, out, _ = command(f"compare sch1 --methods csapso --seeds 1 {SMALL} --format csv")
    problem = problems.get("sch1")
    front = minimize_pareto(problem, method="csapso", seed=0, max_evals=60).fun
    expected = indicators.igd(front, problem.pareto_front(1000))
    assert (status, float(rows(out)[0]["mean"])) == (0, pytest.approx(expected))


def test_failed_runs_give_the_tables_and_an_error(command):
    status, out, err = command(f"compare cli_model.py:broken --bounds 0:1 --seeds 2 {SMALL}")
    assert (status, "failed" in out) == (1, True)
    assert "4 of 4 runs failed" in err


def test_ctrl_c_shows_the_finished_runs(command):
    line = "compare cli_model.py:interrupted --bounds 0:1 --max-evals 4 --workers 1 --format csv"
    status, out, _ = command(line)
    assert (status, rows(out)[0]["runs"]) == (130, "2")


def test_profile_prints_both_engines(command):
    status, out, _ = command("profile cli_model.py:bowl --bounds -5:5 --max-evals 80")
    assert (status, "80 evaluations" in out, "NumPy version" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("compare sphere --seeds 9-3", "--seeds must be"),
        ("compare sphere --seeds many", "--seeds must be"),
        ("compare sphere --baseline gpso", "--baseline must be one of"),
        ("compare sphere --alpha 5", "--alpha must be"),
        ("compare sphere --bounds 0:1", "has its own"),
        ("compare cec2017 --dim 7", "dim of cec2017_f1"),
        ("compare sphere --store cli_model.py", "not a fastpso study"),
        ("report missing.db", "missing.db"),
    ],
)
def test_a_mistake_is_one_line(command, line, words):
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert words in err
