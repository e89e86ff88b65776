"""The map of the weights, and the command that draws it."""

import numpy as np
import pytest

import fastpso
from fastpso import methods, plot, problems
from fastpso._cli import main
from fastpso._stability import stability
from fastpso.methods._inertia import INERTIA_RULES

pyplot = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def run(method, **options):
    options = {"seed": 1, "max_iter": 300, **options}
    return fastpso.minimize(problems.get("sphere", dim=5), method=method, **options)


def drawn(ax):
    """Return the points of the data's lines, by label. The regions come before them."""
    labels = [text.get_text() for text in ax.get_legend().get_texts()][4:]
    return {label: line.get_xydata() for label, line in zip(labels, ax.lines[1:], strict=True)}


@pytest.mark.parametrize("ratio", [1, 6])
def test_the_regions_hold_the_weights_with_that_verdict(ratio):
    ax = plot.stability((0.5, 0.5, 0.5 * ratio))
    shrinking, settling = (collection.get_paths()[0] for collection in ax.collections)
    for w, pull in (0.5, 3.2), (0.5, 3.7), (0.7, 3.8), (0.1, 4.1), (0.95, 3), (0.3, 5.5), (1.1, 1):
        inside = settling.contains_point((w, pull)), shrinking.contains_point((w, pull))
        verdict = ["diverges", "erratic", "converges"][sum(inside)]
        assert verdict == stability(w, pull / (1 + ratio), pull * ratio / (1 + ratio)).verdict


def test_methods_triples_and_runs_are_drawn_where_their_weights_are():
    method = methods.PSO(inertia=lambda t, horizon: 1 / t, c1=1, c2=2)
    data = ["pso", "fshpso-e-aa", (2, 4, 5), run(method, max_iter=2), "pso"]
    ax = plot.stability(data, method=method)
    assert {label: points.round(4).tolist() for label, points in drawn(ax).items()} == {
        "pso": [[0.7298, 2.9924]],
        "fshpso-e-aa: strategy A": [[0.55, 3.45]],
        "fshpso-e-aa: strategy B": [[0.71, 3.41]],
        "w, c1, c2 = 2, 4, 5": [[2, 9]],
        "a run of pso": [[1, 3], [0.5, 3]],
        "pso (6)": [[0.7298, 2.9924]],
    }
    assert ax.viewLim.contains(2, 9)


def test_a_run_that_records_its_pulls_needs_no_method():
    result = run("csapso")
    w, pull = drawn(plot.stability({"mine": result}))["mine"].T
    np.testing.assert_array_equal(w, result.history.w[1:])
    np.testing.assert_array_equal(pull, (result.history.c1 + result.history.c2)[1:])


def test_the_range_of_each_rule_holds_its_runs_and_is_not_much_wider():
    method = methods.Ensemble(inertia=INERTIA_RULES, w_max=0.8, w_min=0.3)
    ranges, paths = (drawn(plot.stability({"": d}, method=method)) for d in (method, run(method)))
    assert len(ranges) == len(INERTIA_RULES)
    for ends, path in zip(ranges.values(), paths.values(), strict=True):
        assert ends[:, 0].min() - 1e-12 <= path[:, 0].min()
        assert path[:, 0].max() <= ends[:, 0].max() + 1e-12
        assert np.ptp(path[:, 0]) >= 0.6 * np.ptp(ends[:, 0])


@pytest.mark.parametrize(
    ("data", "method", "words"),
    [
        ("auto", None, "'auto' does not"),
        ("clpso", None, "'clpso' does not"),
        (methods.PSO(inertia=min), None, "inertia is a function"),
        ((0.5, -1, 1), None, "c1 must"),
        (0.7, None, "data must"),
        (lambda: run("pso"), None, "method="),
        (lambda: run("fips"), "pso", "not one of 'pso'"),
        (lambda: run("mspso", max_iter=0), "mspso", "no move"),
    ],
)
def test_what_has_no_weights_to_draw_is_refused(data, method, words):
    with pytest.raises((TypeError, ValueError), match=words):
        plot.stability(data() if callable(data) else data, method=method)
    assert not pyplot.get_fignums()


def test_the_command_reports_on_numbers_and_on_methods(capsys, tmp_path):
    assert main(["stability", "-0.2", "1", "1.5"]) == 0
    out = capsys.readouterr().out
    assert out.startswith(repr(stability(-0.2, 1, 1.5)))
    assert "motion: zigzag" in out
    assert main(["stability", "a-mspso", "pso:c1=2.2", "--plot", str(tmp_path / "map.svg")]) == 0
    out = capsys.readouterr().out
    verdicts = [line.split(": ")[1].split(";")[0] for line in out.splitlines() if ";" in line]
    assert verdicts == ["diverges", "converges", "erratic"]
    assert "pso:c1=2.2" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize("words", ["0.7 2", "0.7 2 pso", "0.7 0 0", "nan 1 1", "fips", "nonsense"])
def test_the_command_refuses_in_one_line(words, capsys):
    assert main(["stability", *words.split()]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
