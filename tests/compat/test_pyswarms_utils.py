"""The test functions, plotters, searches and reporter, and `install`."""

import importlib
import inspect
import logging
import pickle
import pkgutil

import matplotlib.pyplot as plt
import numpy as np
import pytest

import fastpso.compat.pyswarms as ps
from fastpso.compat.pyswarms.utils import Reporter, plotters, search
from fastpso.compat.pyswarms.utils.functions import single_obj as fx
from fastpso.compat.pyswarms.utils.plotters.formatters import Animator, Designer, Mesher
from tests.support import run_python

OPTIONS = {"w": 0.7, "c1": 1.5, "c2": 1.5}
PATHS = np.random.default_rng(0).uniform(-1, 1, (3, 6, 2))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_every_module_class_and_function_of_pyswarms_is_under_its_path(pyswarms):
    found = [one.name for one in pkgutil.walk_packages(pyswarms.__path__, "pyswarms.")]
    assert len(found) > 30
    for path in found:
        theirs, ours = (importlib.import_module(root + path) for root in ("", "fastpso.compat."))
        for name, value in vars(theirs).items():
            if callable(value) and name[0] != "_" and value.__module__.startswith(path):
                names = [list(inspect.signature(f).parameters) for f in (value, vars(ours)[name])]
                assert set(names[0]) - {"kwargs"} <= set(names[1]), name
                assert names[0][:-1] == names[1][: len(names[0][:-1])], name


def test_one_call_serves_all_imports_without_pyswarms(tmp_path):
    code = """
        class Absent:
            def find_spec(name, *_):
                assert name.partition(".")[0] not in ("pyswarms", "matplotlib", "attr"), name
        sys.meta_path.insert(0, Absent)
        import fastpso; fastpso.compat.pyswarms.install()
        fastpso.compat.pyswarms.install()
        import pickle, pyswarms.backend.topology.ring, pyswarms.backend as P
        from pyswarms.single.global_best import GlobalBestPSO
        from pyswarms.utils.functions.single_obj import sphere
        from pyswarms.utils.plotters.formatters import Mesher
        from pyswarms.utils.search.grid_search import GridSearch
        optimizer = GlobalBestPSO(9, 2, {"w": 0.7, "c1": 1.5, "c2": 1.5})
        print(pickle.loads(pickle.dumps(optimizer)).optimize(sphere, 99, verbose=False)[0] < 1e-4)
        print(pyswarms is fastpso.compat.pyswarms, P.topology.Ring is P.topology.ring.Ring)
    """
    assert run_python(code, cwd=tmp_path) == "True\nTrue True\n"
    assert not list(tmp_path.iterdir())


def test_install_refuses_to_mix_with_the_real_library(pyswarms):
    with pytest.raises(RuntimeError, match="imported already"):
        ps.install()
    assert importlib.import_module("pyswarms") is pyswarms


def outcome(function, x):
    try:
        return np.asarray(function(x))
    except (ValueError, IndexError) as error:
        return type(error)


@pytest.mark.parametrize("name", dir(fx))
def test_a_function_has_the_values_and_the_domain_that_it_has_in_pyswarms(pyswarms, name):
    theirs = getattr(importlib.import_module("pyswarms.utils.functions.single_obj"), name)
    ours, rng, values = pickle.loads(pickle.dumps(getattr(fx, name))), np.random.default_rng(0), 0
    for reach in (2, 3, 4.5, 5, 5.12, 10, 32, 100, 512):
        for shape in [(9, 1), (9, 2), (9, 7)]:
            x = rng.uniform(-reach, reach, shape)
            x[:, 0] -= 10 * (name == "bukin6")
            for points in (x, x.astype(int), np.full(shape, reach), np.full(shape, reach + 1e-6)):
                expected = outcome(theirs, points)
                if isinstance(expected, type):
                    assert outcome(ours, points) is expected
                else:
                    np.testing.assert_allclose(ours(points), expected, 1e-11, 1e-12)
                    values += 1
    assert values >= 2


def test_functions_take_the_other_shapes_that_pyswarms_takes(pyswarms):
    from pyswarms.utils.functions import single_obj

    grid = np.random.default_rng(0).random((4, 2, 3))
    for name, x in [
        ("rosenbrock", grid[0, 0]),
        *((name, grid) for name in ("rosenbrock", "sphere", "booth")),
    ]:
        ours, theirs = getattr(fx, name)(x), getattr(single_obj, name)(x)
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        np.testing.assert_allclose(ours, theirs)


def test_the_cost_history_is_drawn_and_labelled():
    ax = plotters.plot_cost_history([np.inf, 2, 1], designer=Designer(label=["i", "f"]), lw=5, no=1)
    np.testing.assert_array_equal(ax.lines[0].get_xydata(), [[0, np.nan], [1, 2], [2, 1]])
    assert (ax.get_title(), ax.get_ylabel(), ax.lines[0].get_lw()) == ("Cost History", "f", 5)


def test_a_contour_plot_moves_the_particles_over_a_mesh_of_limited_size():
    sizes, (figure, ax) = [], plt.subplots(figsize=(2, 2))
    mesher = Mesher(lambda x: sizes.append(len(x)) or fx.sphere(x), limits=[(-50, 50), (0, 0.01)])
    settings = {"mesher": mesher, "mark": (0, 0), "animator": Animator(interval=7), "c": "green"}
    animation = plotters.plot_contour(list(PATHS), (figure, ax), **settings)
    assert (sizes, animation.event_source.interval) == ([500 * 10], 7)
    assert animation.to_jshtml().count("data:image/png") == 3
    np.testing.assert_array_equal(ax.collections[-1].get_offsets(), PATHS[-1])


@pytest.mark.parametrize("projection", [None, "3d"])
def test_a_surface_plot_takes_the_place_of_its_axes(projection):
    figure = plt.figure(figsize=(2, 2))
    canvas, mesher = (figure, figure.add_subplot(projection=projection)), Mesher(fx.sphere, 0.5)
    paths = mesher.compute_history_3d(PATHS)
    np.testing.assert_allclose(paths, np.dstack([PATHS, (PATHS**2).sum(axis=2)]))
    plotters.plot_surface(paths, canvas, mesher=mesher, mark=(0, 0, 0)).to_jshtml()
    (ax,) = figure.axes
    np.testing.assert_array_equal(ax.collections[-1]._offsets3d, paths[-1].T)
    with pytest.raises(ValueError, match="compute_history_3d"):
        plotters.plot_surface(PATHS)


class Scripted:
    """Stands in for an optimizer, with a score that follows from its arguments."""

    def __init__(self, size, dim, options, bounds=None, velocity_clamp=None):
        self.score = abs(options["w"] - 0.5) + options["k"] + size * dim + velocity_clamp[1]

    def optimize(self, fun, iters):
        return self.score + iters, None


@pytest.mark.parametrize("maximum", [False, True])
@pytest.mark.parametrize(("kind", "more"), [("GridSearch", ()), ("RandomSearch", (9,))])
def test_a_search_tries_and_picks_what_that_of_pyswarms_does(pyswarms, seed, kind, more, maximum):
    options = {"c1": [1, 2], "c2": [1, 3], "w": [0.1, 0.6], "k": [2, 9], "p": 1}
    results = []
    for module in (importlib.import_module("pyswarms.utils.search"), search):
        seed(1)
        one = getattr(module, kind)(Scripted, 4, 2, options, None, 7, *more)
        results.append([one.generate_grid(), one.search(maximum), one.best_options])
    assert results[0] == results[1]


def test_searches_run_our_optimizers_and_name_wrong_arguments():
    grid = {**OPTIONS, "w": np.array([3, 0.5])}
    score, best = search.GridSearch(
        ps.GlobalBestPSO, 12, 2, grid, fx.sphere, 60, None, None
    ).search()
    assert (score < 1e-6, best["w"]) == (True, 0.5)
    with pytest.raises(ValueError, match=r"options\['w'\] must be a number or \[low, high\]"):
        search.RandomSearch(ps.GlobalBestPSO, 4, 2, {"w": [1, 2, 3]}, fx.sphere, 1, 2).search()
    with pytest.raises(ValueError, match="nothing to try"):
        search.GridSearch(ps.GlobalBestPSO, 4, 2, {"w": []}, fx.sphere, 1).search()
    with pytest.raises(TypeError, match="optimizer must be"):
        search.GridSearch("pso", 4, 2, grid, fx.sphere, 1)


def test_a_reporter_writes_once_to_the_file_that_it_is_given(tmp_path, capsys):
    logger = logging.Logger("own")
    for _ in range(2):
        reporter = Reporter(tmp_path / "run.log", logger=logger)
    reporter.log("hello")
    logger.handlers[0].close()
    assert (tmp_path / "run.log").read_text().count("INFO - hello") == 1
    reporter.print("quiet", 0), reporter.print("loud", 1)
    assert capsys.readouterr().out == "'loud'\n"
