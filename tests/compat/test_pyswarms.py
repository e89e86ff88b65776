"""fastpso.compat.pyswarms as code written for pyswarms uses it."""

import copy
import importlib
import inspect
import multiprocessing
import os
import pickle
import sys
import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import fastpso
import fastpso.compat.pyswarms as ps
from fastpso.compat.pyswarms.backend import topology
from tests.support import run_python, sphere

OPTIONS = {"w": 0.7, "c1": 1.5, "c2": 1.5, "k": 3, "p": 2, "r": 1}
BOX = -np.ones(3), np.ones(3)
HISTORIES = ["cost", "mean_pbest", "mean_neighbor", "pos", "velocity"]
PATHS = [
    ("single.global_best", "GlobalBestPSO"),
    ("single.local_best", "LocalBestPSO"),
    ("single.general_optimizer", "GeneralOptimizerPSO"),
    ("discrete.binary", "BinaryPSO"),
]


def star(library=ps, **settings):
    return library.single.GlobalBestPSO(12, 3, **{"options": OPTIONS, "bounds": BOX, **settings})


def run(optimizer, fun=sphere, iters=20, **keywords):
    return optimizer.optimize(fun, iters, verbose=False, **keywords)


def shifted(x, by):
    return sphere(x - by)


@pytest.mark.parametrize(("path", "name"), PATHS)
def test_paths_and_signatures_are_those_of_pyswarms(pyswarms, path, name):
    def signatures(root):
        kind = getattr(importlib.import_module(f"{root}.{path}"), name)
        assert kind is getattr(importlib.import_module(f"{root}.{path.split('.')[0]}"), name)
        return [
            [(p.name, p.kind, p.default) for p in inspect.signature(each).parameters.values()]
            for each in (kind, kind.optimize, kind.reset)
        ]

    assert signatures("fastpso.compat.pyswarms") == signatures("pyswarms")
    assert getattr(ps, name).__name__ == name


def test_using_it_imports_neither_pyswarms_nor_scipy_and_writes_nothing(tmp_path):
    code = f"""
        import fastpso, logging
        optimizer = fastpso.compat.pyswarms.LocalBestPSO(5, 2, {OPTIONS})
        optimizer.optimize(lambda x: x[:, 0], 3, verbose=False)
        fastpso.compat.pyswarm.pso(sum, [0], [1]), fastpso.scipy_method
        print({{"pyswarms", "pyswarm", "scipy"}} & set(sys.modules), logging.root.handlers)
    """
    assert run_python(code, cwd=tmp_path) == "set() []\n"
    assert not list(tmp_path.iterdir())
    assert not {"pyswarm", "pyswarms"} & set(fastpso.methods.names())


@pytest.mark.parametrize("shape", ["Star", "Ring", "VonNeumann", "Pyramid", "Random"])
@pytest.mark.parametrize("dim", [1, 3])
def test_every_topology_finds_a_far_optimum_as_ours_or_as_theirs(pyswarms, seed, shape, dim):
    results = []
    for module in (topology, pyswarms.backend.topology):
        seed(1)
        optimizer = ps.GeneralOptimizerPSO(15, dim, {**OPTIONS, "k": 10}, getattr(module, shape)())
        results.append(run(optimizer, shifted, 120, by=-40)[1])
    np.testing.assert_array_equal(*results)
    np.testing.assert_allclose(results[0], -39.75, atol=0.05)


def test_results_are_distributed_like_those_of_pyswarms(pyswarms):
    theirs, ours = ([run(star(library))[0] for _ in range(60)] for library in (pyswarms, ps))
    assert stats.mannwhitneyu(theirs, ours).pvalue > 0.01


def test_binary_swarms_hold_integers_and_find_a_pattern():
    pattern = np.arange(21) % 3 == 0

    def wrong_bits(x):
        assert x.dtype == np.int64
        return (x ^ pattern).sum(axis=1)

    optimizer = ps.BinaryPSO(20, 21, {**OPTIONS, "w": 1}, velocity_clamp=(-4, 4))
    cost, pos = run(optimizer, wrong_bits, 80)
    assert (cost, pos.tolist()) == (0, pattern.tolist())
    assert (
        pos.dtype == optimizer.pos_history[-1].dtype == optimizer.swarm.position.dtype == np.int64
    )


def test_histories_have_an_entry_per_evaluation_of_the_swarm():
    seen = []

    def spoiling(x):
        seen.append(x.copy())
        costs, x[:] = sphere(x), np.nan
        return costs

    optimizer = star(bounds=None)
    cost, pos = run(optimizer, spoiling)
    x, v = np.array(optimizer.pos_history), np.array(optimizer.velocity_history)
    bests = np.minimum.accumulate(sphere(x))
    np.testing.assert_array_equal(x, seen)
    np.testing.assert_array_equal(x[1:], x[:-1] + v[1:])
    np.testing.assert_allclose(optimizer.mean_pbest_history, bests.mean(axis=1))
    np.testing.assert_array_equal(optimizer.swarm.current_cost, sphere(x[-1]))
    assert optimizer.cost_history == optimizer.mean_neighbor_history == bests.min(axis=1).tolist()
    assert (len(x), cost) == (20, sphere(pos))


@pytest.mark.parametrize("shape", ["Star", "Ring", "VonNeumann", "Pyramid", "Random", "binary"])
@pytest.mark.parametrize("first_look", [0, 3, 7, None])
def test_paths_are_what_the_objective_saw_whenever_they_are_read(shape, first_look):
    if shape == "binary":
        optimizer = ps.BinaryPSO(12, 3, OPTIONS)
    else:
        settings = {"oh_strategy": {"w": "random"}, "bh_strategy": "random"}
        optimizer = ps.GeneralOptimizerPSO(
            12, 3, OPTIONS, getattr(topology, shape)(), BOX, **settings
        )
    seen, held, reused, noise = [], [], np.empty(12), np.random.default_rng(0)

    def noisy(x):
        if len(seen) == first_look:
            held.append(optimizer.pos_history)
        seen.append([x.copy(), optimizer.swarm.velocity])
        return np.add(sphere(x), noise.random(12), out=reused)

    for _ in range(3):
        run(optimizer, noisy, 6)
        optimizer.swarm.velocity *= 2
    assert all(len(positions) == 18 for positions in held)
    for each in (pickle.loads(pickle.dumps(optimizer)), optimizer):
        np.testing.assert_array_equal(np.stack([each.pos_history, each.velocity_history], 1), seen)


def test_paths_survive_a_change_of_objective_and_can_be_replaced():
    optimizer, seen = star(), []
    run(optimizer, iters=3)
    run(optimizer, lambda x: seen.append(x) or -sphere(x), 3)
    np.testing.assert_array_equal(optimizer.pos_history[3:], seen[1:])
    optimizer.pos_history, optimizer.velocity_history = [], []
    run(optimizer, iters=2)
    assert len(optimizer.pos_history) == len(optimizer.velocity_history) == 2


def test_unread_paths_take_little_memory():
    optimizer = ps.GlobalBestPSO(50, 30, OPTIONS)
    tracemalloc.start()
    try:
        run(optimizer, iters=300)
        unread = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert unread < np.array([optimizer.pos_history, optimizer.velocity_history]).nbytes / 10


def test_the_first_swarm_is_drawn_as_pyswarms_draws_it(pyswarms, seed):
    for settings in ({}, {"bounds": None, "center": [1, 20, -3]}, {"velocity_clamp": (-2, 3)}):
        swarms = []
        for optimizer in (star(pyswarms, **settings), star(**settings)):
            seed(5)
            optimizer.reset()
            swarms.append([optimizer.swarm.position, optimizer.swarm.velocity])
        np.testing.assert_allclose(*swarms)


def test_center_cannot_push_the_first_points_outside():
    assert np.abs(star(center=5).swarm.position).max() == 1


def test_init_pos_is_evaluated_first_and_left_alone():
    start = np.zeros((12, 3), int)
    optimizer = star(init_pos=start, bounds=([-1] * 3, [np.inf] * 3))
    assert run(optimizer, shifted, 60, by=2)[1] == pytest.approx(2.25, abs=0.05)
    assert not optimizer.pos_history[0].any()
    assert not start.any()


def test_the_global_seed_decides_the_run(seed):
    def result(number):
        seed(number)
        return run(star(init_pos=np.zeros((12, 3)), velocity_clamp=(-1, 1)))[0]

    assert result(1) == result(1) != result(2)


def test_a_further_call_goes_on_and_reset_starts_again():
    optimizer = star()
    first, waiting = run(optimizer)[0], optimizer.swarm.position
    bests = optimizer.swarm.pbest_cost
    cost, pos = run(optimizer, iters=1)
    assert cost == sphere(pos) <= first
    assert (optimizer.swarm.pbest_cost <= bests).all()
    np.testing.assert_array_equal(optimizer.pos_history[20], waiting)
    assert run(optimizer, iters=0)[0] == cost
    optimizer.reset()
    assert not any(getattr(optimizer, f"{name}_history") for name in HISTORIES)
    assert run(optimizer, iters=1)[0] > cost


def test_only_a_new_objective_has_the_bests_evaluated_again():
    calls = []

    def raised(x, by):
        calls.append(by)
        return sphere(x) + by

    optimizer = star()
    for by in (1.0, float("1"), 9.0):
        cost, pos = run(optimizer, raised, 2, by=by)
    assert calls == [1] * 4 + [9] * 3
    assert cost == sphere(pos) + 9


def test_attributes_may_change_between_calls():
    optimizer = star()
    run(optimizer)
    optimizer.bounds, optimizer.bh.strategy = (np.full(3, 0.5), np.ones(3)), "nearest"
    assert run(optimizer)[1].tolist() == [0.5] * 3


@pytest.mark.parametrize("ftol_iter", [1, 2, 5])
def test_ftol_stops_where_pyswarms_does(pyswarms, ftol_iter):
    lengths = []
    for library in (pyswarms, ps):
        costs = iter([9, 8, 8, 7, 6.99, 6.98, 5, *[4] * 20])
        optimizer = star(library, ftol_iter=ftol_iter)
        optimizer.ftol = 0.01
        run(optimizer, lambda x, costs=costs: np.full(len(x), next(costs), float))
        lengths.append(len(optimizer.cost_history))
    assert lengths[0] == lengths[1] < 20


def test_minus_infinity_ends_the_run():
    optimizer = star()
    cost, pos = run(optimizer, lambda x: np.where(x[:, 0] > 0, -np.inf, 1))
    assert (cost, len(optimizer.cost_history)) == (-np.inf, 1)
    assert pos[0] > 0


def test_processes_take_closures_and_keywords_and_change_nothing(seed):
    def fun(x, caller):
        return abs(x).sum(axis=1) + (os.getpid() == caller)

    seed(1)
    alone = run(star(), fun, 4, caller=None)
    seed(1)
    shared = run(star(), fun, 4, n_processes=2, caller=os.getpid())
    np.testing.assert_equal(shared, alone)


@pytest.mark.skipif(sys.platform != "linux", reason="only there are the processes forked")
def test_processes_see_the_state_of_their_parent_and_need_no_extra(tmp_path):
    model = "TARGET = 0\ndef cost(x):\n    return abs(x[:, 0] - TARGET)"
    (tmp_path / "model.py").write_text(model)
    code = f"""
        sys.path.insert(0, ".")
        sys.modules.update(joblib=None, cloudpickle=None, psutil=None)
        import model, multiprocessing, numpy, fastpso.compat.pyswarms as ps
        numpy.random.seed(1)
        optimizer = ps.GlobalBestPSO(20, 1, {OPTIONS}, (-9, 9))
        for model.TARGET, count in (3, 1), (-4, 2):
            optimizer.swarm.best_cost = numpy.inf
            print(optimizer.optimize(model.cost, 60, count, False)[1].round(1))
        print(multiprocessing.active_children())
    """
    assert run_python(code, cwd=tmp_path) == "[3.]\n[-4.]\n[]\n"


def test_an_error_in_a_process_comes_out_and_ends_the_others():
    with pytest.raises(ZeroDivisionError):
        run(star(), lambda x: 1 / 0, n_processes=2)
    assert not multiprocessing.active_children()


def test_an_interrupt_loses_nothing_and_the_objective_sees_the_live_swarm():
    optimizer = star()

    def interrupted(x):
        np.testing.assert_array_equal(optimizer.swarm.position, x)
        if len(optimizer.cost_history) == 5:
            raise KeyboardInterrupt
        return sphere(x)

    with pytest.raises(KeyboardInterrupt) as caught:
        run(optimizer, interrupted)
    cost, pos = caught.value.partial_result
    assert cost == sphere(pos) == optimizer.swarm.best_cost == optimizer.cost_history[-1]
    assert run(optimizer)[0] < cost


def test_an_optimizer_refuses_its_own_objective():
    optimizer = star()
    with pytest.raises(RuntimeError, match="in use"):
        run(optimizer, lambda x: run(optimizer))


def test_copies_go_on_like_the_original(seed):
    optimizer = ps.LocalBestPSO(12, 3, OPTIONS, static=True)
    run(optimizer, lambda x: sphere(x))
    results = []
    for each in (pickle.loads(pickle.dumps(optimizer)), copy.deepcopy(optimizer), optimizer):
        seed(2)
        results.append(run(each)[0])
    assert len(set(results)) == 1


def test_verbose_shows_a_bar_and_does_without_tqdm(capsys, monkeypatch):
    star().optimize(sphere, 7)
    assert "7/7" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    cost, pos = star().optimize(sphere, 7)
    line = f"Optimization finished | best cost: {cost}, best pos: {pos}\n"
    assert capsys.readouterr() == ("", line)
    run(star())
    assert capsys.readouterr() == ("", "")


def test_other_kinds_of_objective_work(pyswarms):
    from pyswarms.utils.functions import single_obj

    for fun in (single_obj.sphere, fastpso.problems.get("sphere", 3), ps.cost(lambda x: x @ x)):
        assert run(star(), fun, 80)[0] < 1e-6


def test_the_plotters_of_pyswarms_draw_our_histories(pyswarms):
    from pyswarms.utils import plotters
    from pyswarms.utils.plotters.formatters import Mesher

    optimizer = ps.GlobalBestPSO(6, 2, OPTIONS)
    run(optimizer, iters=3)
    line = plotters.plot_cost_history(optimizer.cost_history).lines[0]
    assert line.get_ydata().tolist() == optimizer.cost_history
    animation = plotters.plot_contour(optimizer.pos_history)
    animation.to_jshtml()
    dots = plt.gca().collections[-1]
    np.testing.assert_array_equal(dots.get_offsets(), optimizer.pos_history[2])
    assert Mesher(sphere).compute_history_3d(optimizer.pos_history).shape == (3, 6, 3)
    plt.close("all")


def test_the_searches_of_pyswarms_tune_our_optimizers(pyswarms):
    from pyswarms.utils.search import GridSearch, RandomSearch

    grid = {**OPTIONS, "w": [3.0, 0.5], "k": [3, 6]}
    score, best = GridSearch(ps.LocalBestPSO, 12, 3, grid, sphere, 60, BOX, (-1, 1)).search()
    assert (score < 1e-6, best["w"]) == (True, 0.5)
    ranges = {"w": [0.4, 0.6], "c1": [1, 2], "c2": [1, 2], "k": [3, 6], "p": 2}
    assert RandomSearch(ps.LocalBestPSO, 12, 3, ranges, sphere, 60, 3, BOX, None).search()[0] < 1e-6


def test_a_best_cost_of_infinity_has_the_bests_evaluated_again():
    centre, optimizer = [0.0], star()

    def moving(x):
        return sphere(x - centre[0]) + centre[0]

    run(optimizer, moving)
    centre[0], optimizer.swarm.best_cost = 0.5, np.inf
    run(optimizer, moving, 0)
    cost, pos = run(optimizer, moving, 1)
    assert cost == moving(pos) >= 0.5
    np.testing.assert_array_equal(optimizer.swarm.pbest_cost, moving(optimizer.swarm.pbest_pos))


def test_a_best_point_that_the_user_puts_in_leads_the_swarm():
    optimizer = star()
    optimizer.swarm.best_pos, optimizer.swarm.best_cost = np.full(3, 0.25), 0.0
    cost, pos = run(optimizer, iters=2)
    assert (cost, pos.tolist()) == (0, [0.25] * 3)


def test_the_attributes_look_like_those_of_pyswarms(pyswarms):
    for kind in ("GlobalBestPSO", "LocalBestPSO"):
        theirs, ours = (getattr(each.single, kind)(12, 3, OPTIONS) for each in (pyswarms, ps))
        run(theirs), run(ours)
        assert [name for name in vars(theirs) if not hasattr(ours, name)] == []
        assert vars(ours.swarm).keys() == vars(theirs.swarm).keys()
        for name in (f"{name}_history" for name in HISTORIES):
            assert type(vars(ours)[name][-1]) is type(vars(theirs)[name][-1])
            assert np.shape(vars(ours)[name]) == np.shape(vars(theirs)[name])
    vars(ours).update(note=1)
    assert (ours.note, ps.__version__) == (1, pyswarms.__version__)
    assert isinstance(ps.BinaryPSO(4, 2, OPTIONS), ps.base.DiscreteSwarmOptimizer)


def test_options_may_come_after_construction():
    class Later(ps.LocalBestPSO):
        def __init__(self):
            super().__init__(12, 3, options={})

    for optimizer in (Later(), star(options={})):
        with pytest.raises(ValueError, match="must have the key 'w'"):
            run(optimizer)
        optimizer.options = OPTIONS
        assert run(optimizer, iters=60)[0] < 1e-3


def test_k_follows_the_options_until_it_is_set():
    optimizer = ps.LocalBestPSO(12, 3, OPTIONS)
    assert optimizer.k == 3
    optimizer.k = 1
    run(optimizer)
    np.testing.assert_array_equal(optimizer.swarm.best_pos, optimizer.swarm.pbest_pos)


@pytest.mark.parametrize("shape", ["Star", "Ring", "Pyramid"])
def test_an_override_of_populate_history_sees_each_iteration_and_changes_nothing(seed, shape):
    seen, runs = [], []

    class Watching(ps.GeneralOptimizerPSO):
        def _populate_history(self, hist):
            seen.append(hist.best_cost)
            super()._populate_history(hist)

    for kind in (Watching, ps.GeneralOptimizerPSO):
        seed(1)
        optimizer = kind(12, 3, OPTIONS, getattr(topology, shape)(), BOX, {"w": "exp_decay"})
        runs.append([run(optimizer), [getattr(optimizer, f"{h}_history") for h in HISTORIES]])
    np.testing.assert_equal(*runs)
    assert seen == optimizer.cost_history


def test_an_override_of_populate_history_can_steer():
    optimizer, seen = star(), []

    def halt(hist):
        optimizer.options = {"w": 0, "c1": 0, "c2": 0}
        optimizer.swarm.position = hist.position / 2

    optimizer._populate_history = halt
    run(optimizer, lambda x: seen.append(x) or sphere(x), 3)
    np.testing.assert_array_equal(seen[2], seen[0] / 4)
    assert optimizer.cost_history == optimizer.pos_history == []


def test_overrides_that_the_engine_cannot_run_are_refused():
    class Bits(ps.BinaryPSO):
        def _sigmoid(self, x):
            return abs(np.tanh(x))

    class Walls(ps.backend.BoundaryHandler):
        def periodic(self, position, bounds):
            return position

    walled, patched = star(), star()
    walled.bh, patched.top.compute_velocity = Walls("periodic"), lambda *_: 0
    cases = {"_sigmoid": Bits(4, 2, OPTIONS), "periodic": walled, "compute_velocity": patched}
    for name, optimizer in cases.items():
        with pytest.raises(TypeError, match=f"its own {name}"):
            run(optimizer)


def test_a_static_topology_takes_the_neighbours_that_it_is_given():
    ring = topology.Ring(static=True)
    ring.neighbor_idx = np.zeros((12, 1), int)
    optimizer = ps.GeneralOptimizerPSO(12, 3, OPTIONS, ring)
    run(optimizer, iters=1)
    swarm = optimizer.swarm
    guides = np.where(swarm.pbest_cost < swarm.pbest_cost[0], np.arange(12), 0)
    np.testing.assert_array_equal(swarm.best_pos, swarm.pbest_pos[guides])
    ring.neighbor_idx += 12
    with pytest.raises(ValueError, match="neighbor_idx must"):
        run(optimizer)


class OwnRule(topology.Ring):
    def compute_gbest(self, swarm):
        return swarm.best_pos, swarm.best_cost


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n_particles": 0}, "n_particles must"),
        ({"n_particles": 10**7, "dimensions": 10**4}, "too large"),
        ({"options": {"w": 1}}, "must have the key 'c1'"),
        ({"options": {**OPTIONS, "w": np.nan}}, r"options\['w'\]"),
        ({"options": {**OPTIONS, "k": 0}}, r"options\['k'\]"),
        ({"options": {**OPTIONS, "p": 0.5}}, r"options\['p'\]"),
        ({"topology": topology.Ring}, "must be an instance"),
        ({"topology": OwnRule()}, "its own compute_gbest"),
        ({"bounds": [(0, 1)] * 3}, r"must be \(lower, upper\)"),
        ({"bounds": BOX[::-1]}, "variable 0 has 1.0 above -1.0"),
        ({"bounds": ([0, 0], [1, 1])}, r"bounds\[0\] must .* \(3,\)"),
        ({"bounds": (0, np.inf)}, "must be finite"),
        ({"velocity_clamp": (0, np.nan)}, "no NaN"),
        ({"bh_strategy": "bounce"}, "bh_strategy must be one of periodic"),
        ({"vh_strategy": None}, "vh_strategy must"),
        ({"oh_strategy": {"w": "linear"}}, "lin_variation"),
        ({"oh_strategy": {"k": "random"}}, "key of oh_strategy"),
        ({"ftol": "small"}, "ftol must"),
        ({"ftol_iter": 0}, "ftol_iter must"),
        ({"init_pos": np.zeros(3)}, r"init_pos must have shape \(4, 3\)"),
        ({"init_pos": np.full((4, 3), 2), "bounds": BOX}, "init_pos must lie inside"),
    ],
)
def test_a_wrong_argument_is_named_at_once(settings, message):
    usual = {"n_particles": 4, "dimensions": 3, "options": OPTIONS, "topology": topology.Ring()}
    with pytest.raises((TypeError, ValueError), match=message):
        ps.GeneralOptimizerPSO(**{**usual, **settings})


def test_wrong_calls_are_named():
    with pytest.raises(ValueError, match="only 0 and 1"):
        ps.BinaryPSO(1, 2, OPTIONS, init_pos=[[0, 0.5]])
    with pytest.raises(ValueError, match=r"objective_func must return shape \(12,\)"):
        run(star(), np.sum)
    with pytest.raises(TypeError, match="objective_func must be callable"):
        run(star(), None)
    with pytest.raises(ValueError, match="n_processes"):
        run(star(), n_processes=0)
