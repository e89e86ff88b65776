"""The programs in examples/ run, and come to the right answers."""

import runpy

import pytest

from tests.support import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot = pytest.importorskip("matplotlib.pyplot")
    yield lambda name: runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    pyplot.close("all")


def test_fit_ode_finds_the_rates_behind_its_data(run, tmp_path):
    found = run("fit_ode")["result"].x
    assert (found["contact"], found["recovery"]) == pytest.approx((0.45, 0.12), rel=0.03)
    assert (tmp_path / "fit_ode.png").stat().st_size


def test_design_spring_reaches_the_best_known_weight(run, capsys):
    assert run("design_spring")["result"].fun == pytest.approx(0.012665, abs=5e-7)
    assert capsys.readouterr().out.count("binds") == 2


def test_tune_classifier_holds_on_new_rows(run):
    assert run("tune_classifier")["test_error"] < 0.06


def test_select_features_finds_the_best_single_feature(run, tmp_path):
    names = run("select_features")
    (single,) = (point["keep"] for point in names["result"].x if point["keep"].sum() == 1)
    assert names["names"][single == 1] == ["bmi"]
    assert (tmp_path / "select_features.png").stat().st_size


def test_compare_methods_writes_its_table_and_figures(run, tmp_path):
    assert len(run("compare_methods")["study"]) == 3 * 4 * 25
    assert "FSHPSO-E-AA" in (tmp_path / "summary.tex").read_text()
    assert {path.name for path in tmp_path.glob("*.pdf")} == {"convergence.pdf", "boxplot.pdf"}
