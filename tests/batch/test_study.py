import csv
import dataclasses
import io
import itertools
import math
import re
import shutil
import statistics
import string
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastpso import Study, run_batch
from fastpso.batch import Table
from fastpso.batch._statistics import holm
from fastpso.batch._table import printable

(RUN,) = run_batch("sphere", "pso", 1, max_evals=5, workers=1)


def study_of(**problems):
    """None stands for a run that raised."""
    failed = {"success": False, "status": "failed", "error": -1.0}
    return Study(
        dataclasses.replace(
            RUN, problem=problem, method=method, **(failed if error is None else {"error": error})
        )
        for problem, methods in problems.items()
        for method, errors in methods.items()
        for error in errors
    )


@given(st.lists(st.integers(-999, 999), min_size=2), st.sampled_from([1.0, 1e-200, 1e300]))
def test_the_summary_agrees_with_exact_arithmetic_at_any_scale(numbers, scale):
    errors = [number * scale for number in numbers]
    (row,) = study_of(p={"m": [*errors, None]}).summary()
    figures = min, max, statistics.median, statistics.mean, statistics.stdev
    expected = [figure(numbers) for figure in figures]
    assert [value / scale for value in list(row.values())[4:]] == pytest.approx(expected, abs=1e-9)
    assert (row["runs"], row["failed"]) == (len(errors) + 1, 1)


def test_a_pair_without_values_still_has_a_row():
    none, one = study_of(p={"a": [None], "b": [2.0]}).summary()
    assert math.isnan(none["mean"])
    assert (one["mean"], math.isnan(one["std"])) == (2, True)


def test_holm_matches_a_hand_computation():
    assert holm([0.04, 0.01, 0.03, 0.6, 0.005]) == pytest.approx([0.09, 0.04, 0.09, 0.6, 0.025])
    assert holm([0.7, 0.6]) == [1, 1]


def test_the_p_value_is_the_share_of_splits_that_are_as_extreme():
    a, b = [1, 2, 4, 7], [3, 5, 6, 8, 9]
    sums = [sum(split) for split in itertools.combinations(range(1, 10), 4)]
    (row,) = study_of(p={"b": b, "a": a}).compare().tests
    assert row["p"] == pytest.approx(2 * sum(total <= sum(a) for total in sums) / len(sums))


def test_wins_ties_losses_and_ranks():
    low, middle, high = (range(start, start + 6) for start in (0, 10, 20))
    comparison = study_of(
        p={"base": middle, "a": low, "b": high},
        q={"base": [0] * 6, "a": [0] * 6, "b": [None] * 6},
    ).compare()
    assert [row["outcome"] for row in comparison.tests] == ["win", "loss", "tie", "loss"]
    assert comparison.standings.rows == [
        ("a", 1.25, 1, 1, 0),
        ("base", 1.75, None, None, None),
        ("b", 3.0, 0, 0, 2),
    ]


def test_the_correction_can_turn_a_win_into_a_tie():
    samples = {"base": [5, 6, 7, 8], "a": [1, 2, 3, 4]}  # p = 2 / 70
    assert study_of(p=samples).compare().tests.rows[0][-1] == "win"
    assert study_of(p=samples | {"b": [5, 6, 7, 8]}).compare().tests.rows[0][-1] == "tie"


def test_a_floor_makes_solved_problems_tie():
    study = study_of(p={"a": [1e-12] * 9, "b": [1e-30] * 9})
    assert study.compare().mean_ranks == {"a": 2, "b": 1}
    assert study.compare(floor=1e-8).mean_ranks == {"a": 1.5, "b": 1.5}


def test_ranks_use_only_the_problems_that_every_method_ran():
    study = study_of(p={"a": [2], "b": [1]}, q={"a": [1]}, r={"b": [1]})
    assert study.compare("b").mean_ranks == {"a": 2, "b": 1}


def test_a_metric_is_a_field_or_a_function():
    study = study_of(p={"a": [1, 2]})
    assert study.values("p", "a", "nfev").tolist() == [5, 5]
    assert study.summary(lambda run: -run.error).rows[0][4] == -2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda study: study.compare("c"), "baseline must be among"),
        (lambda study: study.compare(alpha=5), "alpha must be"),
        (lambda study: study.summary("x"), "metric must be one of"),
        (lambda study: study.values("q", "a"), "problem must be among"),
        (lambda study: Study([]).compare(), "no runs"),
    ],
)
def test_a_wrong_question_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call(study_of(p={"a": [1]}))


def test_exports_keep_every_digit(tmp_path):
    study = study_of(é={"=a": [-0.1 - 0.2]})
    study.to_csv(tmp_path / "runs.csv")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "runs.csv").read_text("utf-8")))
    assert (row["problem"], row["method"], float(row["error"])) == ("é", "'=a", -0.1 - 0.2)
    frame = study.to_pandas()
    assert (frame.method[0], frame.error[0], len(frame.x[0])) == ("=a", -0.1 - 0.2, 30)


NAMES = st.text("=+-@;,\"' \t\r\n\x1b|\\`*_[]()<>&$%#{}~^!:a1é", min_size=1, max_size=12)


@given(NAMES)
def test_no_name_becomes_a_formula(name):
    text = Table([name, "n"], [(name, -1)]).to_csv()
    assert [len(row) for row in csv.reader(io.StringIO(text))] == [2, 2]
    for separator in ",;":
        first = next(csv.reader(io.StringIO(text), delimiter=separator))
        assert not any(re.match(r"\s*[=+@-].", cell) for cell in first)


@given(NAMES)
def test_no_name_becomes_markup(name):
    table = Table(["name", "n"], [(name, 1)])
    assert all(line.isprintable() for line in table.to_text().split("\n"))
    bare = re.sub(r"\\[^\w\s]|\\_|(?<=[^\W_])_(?=[^\W_])", "", table.to_markdown().split("\n")[2])
    assert re.fullmatch(r"\|[^|\\`*_\[\]<>&$~]*\| +1 \|", bare)
    escapes = r"\\text[a-z]+\{(\\char34)?\}|\\[&%$#_{}]|\{[][*]\}"
    bare = re.sub(escapes, "", table.to_latex().split("\n")[4])
    assert re.fullmatch(r"[^\\&%$#_{}~^\[*<>|]*& 1 \\\\", bare)


def test_tables_look_as_expected():
    table = Table(["name", "mean"], [("f_1", 1.23456e-9), ("50%", None)])
    assert table.to_text() == "name       mean\nf_1   1.235e-09\n50%"
    assert table.to_latex().split("\n")[:5] == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"name &                  mean \\",
        r"\hline",
        r"f\_1 & $1.23\mathrm{e}{-}09$ \\",
    ]


def latex_cells(table):
    return [
        [c.strip(" ") for c in line[:-2].split("&")] for line in table.to_latex().split("\n")[4:-2]
    ]


@pytest.mark.parametrize(
    ("reals", "expected"),
    [
        ([-12.345, 0.0, math.inf, math.nan], ["$-12.35$", "$0.00$", r"$\infty$", "--"]),
        ([12.0, 0.5], [r"$1.20\mathrm{e}{+}01$", r"$5.00\mathrm{e}{-}01$"]),
    ],
)
def test_a_latex_table_has_one_number_format(reals, expected):
    assert latex_cells(Table(map(str, reals), [reals])) == [expected]


def test_the_winners_are_bold():
    def bold(table):
        cells = [cell for row in latex_cells(table) for cell in row]
        assert table._repr_html_().count("<b>") == sum("textbf" in cell for cell in cells)
        return [table.rows[i][j] for i, j in sorted(table.winners)]

    study = study_of(
        p={"a": range(10, 17), "b": range(1, 8), "mostly fails": [0] + [None] * 6},
        tied={"a": [1] * 7, "b": [1] * 7, "mostly fails": [1] * 7},
    )
    assert bold(study.summary()) == ["b", 4]
    assert bold(study.compare().tests) == ["b", 4, "a", 13]
    assert bold(study.compare().standings) == ["b", 1.5]


def test_text_in_any_script_stays_text_and_lines_up():
    names = ["a\xa0b", "x\u200cy", "球体", "e\u0301"]
    table = Table(["name", "n"], [(name, 1) for name in names])
    assert [line[:-1] for line in table.to_csv().split("\n")[1:-1]] == [f"{n}," for n in names]
    gaps = [line.count(" ") for line in table.to_text().split("\n")[1:]]
    assert gaps == [3, 4, 2, 5]
    assert Table(["\u202ea\x9b"], []).to_text() == r"\u202ea\x9b"
    assert latex_cells(Table("ab", [["λ=2\xa0Ω", "ψάξε"]])) == [[r"$\lambda$=2~$\Omega$", "ψάξε"]]


def test_a_study_prints_a_screenful_of_its_summary():
    study = study_of(p={"a": [1.0, 3.0, None]})
    assert repr(study) == f"Study of 3 runs: 1 problem, 1 method; 1 failed\n{study.summary()}"
    long = repr(study_of(p={f"m{i}": [i] for i in range(99)})).split("\n")
    assert (len(long), "40 of the 99 rows" in long[0]) == (42, True)
    assert repr(Study([])) == "Study of 0 runs: 0 problems, 0 methods"
    assert repr(study_of(front={"a": [math.nan]})).split()[-7:-4] == ["1", "0", "nan"]


@given(NAMES)
def test_a_notebook_shows_names_as_text(name):
    study = study_of(**{name: {name: [1.0], "other": [2.0]}})
    for shown in study, study.summary(), study.compare():
        page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert all(re.fullmatch("div|p|b|table|t(head|body|r|h|d)", e.tag) for e in page.iter())
        assert printable(name) in page.itertext()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no LaTeX")
def test_latex_compiles_without_a_package(tmp_path):
    odd = string.punctuation + "é\xa0λ Ω\n"
    study = study_of(**{odd: {"[a]": range(6), "*b": [None] * 6, odd: [-1e-300] * 6}})
    tables = study.summary().to_latex() + "\n\n" + study.compare().to_latex()
    source = r"\documentclass{article}\begin{document}" + tables + r"\end{document}"
    (tmp_path / "t.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout[-500:]
