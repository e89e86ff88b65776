import dataclasses
import io
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastpso
from fastpso import History, Study, methods, plot, problems, run_batch
from fastpso.plot import _style

plt = pytest.importorskip("matplotlib.pyplot")

(RUN,) = run_batch("sphere", "pso", 1, max_evals=5, workers=1)


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def run_of(values, method="m", **fields):
    """A run with these best values after 10, 20, ... evaluations."""
    table = np.array([(10 * k, k, value, 0) for k, value in enumerate(values, 1)], float)
    history = History(["nfev", "nit", "fun", "constr_violation"], table)
    fields = {"fun": float(values[-1]), "error": float(values[-1]), **fields}
    return dataclasses.replace(RUN, method=method, history=history, **fields)


def test_convergence_draws_the_median_error_and_its_quartiles():
    runs = [run_of(values, f_opt=1.0) for values in ([9, 5, 2], [7, 3], [11, 9, 8])]
    ax = plot.convergence(Study([*runs, run_of([0], status="failed")]))
    assert ax.lines[0].get_xydata().tolist() == [[10, 8], [20, 4], [30, 2]]
    corners = {tuple(point) for point in ax.collections[0].get_paths()[0].vertices}
    assert corners == {(10, 7), (20, 3), (30, 1.5), (10, 9), (20, 6), (30, 4.5)}


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def test_the_legend_says_what_line_and_band_are():
    runs = {"a": [run_of([2, 1])] * 3, "b": [run_of([3, 1])] * 5}
    key = ["median of 3 to 5 runs", "25th to 75th percentile"]
    assert legend_of(plot.convergence(runs)) == ["a", "b", *key]
    assert legend_of(plot.convergence({"a": run_of([2, 1])})) == ["a"]


@pytest.mark.parametrize(
    "values", [(1e-28, 1), (0, 1e-12, 1e5), (0.02, 2.1), (-30665.5386, -30665.5387), (1e6, 3e6)]
)
def test_the_labels_of_boxes_stay_apart(values):
    names = [f"{k}: a label that is long enough to take three lines, and so it does" for k in "abc"]
    study = Study(run_of([v], name, problem=p) for p in "pq" for name in names for v in values)
    ax = plot.boxplot(study)[0]
    ax.figure.draw_without_rendering()
    for axis in (ax.xaxis, ax.yaxis):
        low, high = sorted(axis.get_view_interval())
        ticks = [
            tick for tick in axis.majorTicks + axis.minorTicks if low <= tick.get_loc() <= high
        ]
        boxes = [t.label1.get_window_extent() for t in ticks if t.label1.get_text()]
        assert len(boxes) > 1
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("draw", [plot.convergence, plot.boxplot])
def test_a_sign_that_the_font_lacks_comes_from_another(draw):
    name = "Рой μ の"  # matplotlib has the last in its STIX fonts alone
    draw(run_of([2, 1], name, problem=name)).figure.savefig(io.BytesIO(), dpi=20)


def test_a_run_without_a_value_ranks_last():
    runs = [run_of(values) for values in ([np.inf, 1], [np.nan, 2], [5, 3])]
    np.testing.assert_equal(plot.convergence(runs).lines[0].get_ydata(), [np.nan, 2])


def test_a_box_has_the_range_and_the_median_and_counts_failures():
    failed = run_of([0], status="failed", success=False)
    ax = plot.boxplot(Study([*(run_of([value]) for value in (1, 2, 9)), failed]))
    assert [list(line.get_xdata()) for line in ax.lines] == [[1, 9], [2, 2]]
    assert ax.get_yticklabels()[0].get_text() == "m (1 failed)"


EXTREMES = [0, 5e-324, 1e-200, -1e-13, 1, -3, 500, -4e3, 1e12, 1.7e308, -1.7e308]


@settings(max_examples=15)
@given(st.lists(st.sampled_from(EXTREMES), min_size=1), st.sampled_from(["auto", "log"]))
@pytest.mark.filterwarnings("error")
def test_every_value_is_in_view_whatever_its_sign_and_size(values, scale):
    ax = plt.figure().add_subplot()
    plot.convergence(run_of(sorted(values, reverse=True)), scale=scale, ax=ax)
    assert np.isfinite([*ax.get_ylim(), *ax.get_yticks()]).all()  # asking settles the limits
    places = ax.transData.transform(ax.lines[0].get_xydata())
    heights = ax.transAxes.inverted().transform(places)[:, 1]
    assert ((heights >= 0) & (heights <= 1)).all()
    assert len(heights) == len(values)
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("values", "scale"), [([1e3, 1e-9], "log"), ([1e3, 1e-9, 0], "symlog"), ([-10, -900], "linear")]
)
def test_the_scale_suits_the_values(values, scale):
    assert plot.convergence(run_of(values)).get_yscale() == scale


def test_a_dozen_methods_differ_in_colour_and_their_names_are_not_markup():
    names = [r"$\nonsense$", "_hidden", *"abcdefghij"]
    study = Study(run_of([2, 1], name, problem=problem) for problem in "pq" for name in names)
    left, right = plot.convergence(study)
    assert len({line.get_color() for line in left.lines}) == 12
    assert right.get_title() == "q"
    assert len(left.figure.legends[0].get_texts()) == 12
    left.figure.savefig(io.BytesIO(), dpi=20)


def test_adapted_parameters_get_a_panel_each_or_share_the_given_axes():
    result = fastpso.minimize(problems.get("sphere", 3), method="fshpso-e", max_iter=20, seed=1)
    for ax in plot.adapted(result):
        assert list(ax.lines[0].get_ydata()) == list(result.history[ax.get_ylabel()])
    ax = plot.adapted(result, ax=plt.figure().add_subplot())
    assert tuple(legend_of(ax)) == result.history.adapted


def test_the_subswarms_of_auto_are_as_thick_as_their_share_of_the_runs():
    def turns(*who):
        table = np.array([(10 * k, subswarm) for k, subswarm in enumerate(who, 1)], float)
        return dataclasses.replace(RUN, history=History(["nfev", "subswarm"], table))

    ax = plot.adapted([turns(0, 1, 1), turns(0, 2)])
    assert tuple(label.get_text() for label in ax.get_yticklabels()) == methods.Auto._SUBSWARMS

    def thickness(row, nfev):
        heights = row + np.arange(-0.495, 0.5, 0.01)
        path = ax.collections[row].get_paths()[0]
        return path.contains_points([(nfev, y) for y in heights]).sum() / 90

    table = np.array([[thickness(row, nfev) for nfev in (5, 15, 25)] for row in range(3)])
    assert table == pytest.approx(np.array([[1, 0, 0], [0, 0.5, 0.5], [0, 0.5, 0]]), abs=0.02)
    result = fastpso.minimize(problems.get("sphere", 2), max_evals=200, seed=1)
    assert plot.adapted(result).get_ylabel() == "subswarm"


def test_fronts_of_two_and_three_objectives():
    zdt = problems.get("zdt1", 3)
    result = fastpso.minimize_pareto(zdt, max_evals=300, seed=1)
    ax = plot.pareto(result, front=zdt.pareto_front(9))
    true, found = ax.lines
    assert legend_of(ax) == ["true front", "found"]
    assert (len(true.get_xdata()), found.get_xydata().tolist()) == (9, result.fun.tolist())
    study = run_batch("dtlz2", "auto", 1, max_evals=300)
    points = study.runs[0].fun
    np.testing.assert_equal(plot.pareto(study).lines[0].get_data_3d(), points.T)
    flat = plot.pareto(study, ax=plt.figure().add_subplot())
    np.testing.assert_equal(flat.lines[0].get_ydata().reshape(-1, 4)[:, :3], points)


@pytest.mark.parametrize("method", ["pso", methods.HPSOE()])
def test_the_animation_shows_the_run_of_minimize(method, tmp_path):
    problem, ax = problems.get("quartic", 2), plt.figure().add_subplot()
    animation = plot.animate(problem, method=method, seed=1, max_iter=2, resolution=9, ax=ax)
    animation.save(tmp_path / "swarm.gif", writer="pillow", dpi=20)
    result = fastpso.minimize(problem, method=method, seed=1, max_iter=2)
    assert ax.get_title() == f"iteration 2, best value {result.fun:.4g}"
    assert ax.lines[1].get_xydata().tolist() == [result.x.tolist()]


def test_the_animation_shows_names_logarithms_and_choices(tmp_path):
    def loss(p):
        return (np.log10(p["rate"]) + 3) ** 2 + (p["kind"] != "b")

    space = {"rate": fastpso.Real(1e-6, 1, log=True), "kind": fastpso.Choice(["a", "b", None])}
    ax, options = plt.figure().add_subplot(), {"method": "pso", "seed": 1, "max_iter": 1}
    plot.animate(loss, space, resolution=9, ax=ax, **options).save(
        tmp_path / "swarm.gif", writer="pillow", dpi=20
    )
    best = fastpso.minimize(loss, space, **options).x
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_ylabel()) == ("rate", "log", "kind")
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b", "None"]
    assert (ax.lines[1].get_xydata().tolist(), best["kind"]) == ([[best["rate"], 1]], "b")


TWO = Study([run_of([1], problem="p"), run_of([1], problem="q")])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plot.convergence([1, 2]), "data must be a Study"),
        (lambda: plot.convergence(Study([])), "must hold a finished run"),
        (lambda: plot.convergence(TWO, "r"), "problem must be among"),
        (lambda: plot.convergence(TWO, ax=_style.panels(1)[0]), "ax can show one problem"),
        (lambda: plot.boxplot(TWO, scale="cubic"), "scale must be one of"),
        (lambda: plot.pareto(TWO), "with several objectives"),
        (lambda: plot.adapted(RUN, names="nope"), "names must be among"),
        (lambda: plot.animate(problems.get("sphere", 3)), "two variables"),
    ],
)
def test_what_cannot_be_drawn_is_explained(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
