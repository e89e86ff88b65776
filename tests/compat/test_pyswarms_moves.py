"""Single steps of fastpso.compat.pyswarms, against the library's own parts and slow definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import spatial
from scipy.sparse.csgraph import connected_components

import fastpso.compat.pyswarms as ps
from fastpso._core import KERNELS
from fastpso.compat.pyswarms.backend import topology
from tests.support import LANDSCAPES, PAIRS, sphere

COAST = {"w": 1, "c1": 0, "c2": 0}
OPTIONS = {"w": 0.7, "c1": 1.5, "c2": 1.5, "k": 3, "p": 2, "r": 1}
BOX = np.array([-1.0, 0, 2, -3, 5]), np.array([1.0, 4, 2.5, -1, 9])
BOUNDARIES = ["periodic", "nearest", "shrink", "reflective", "intermediate", "random"]
REBOUNDS = ["unmodified", "adjust", "invert", "zero"]
SHAPES = ["Star", "Ring", "VonNeumann", "Pyramid", "Random"]


def coast(**settings):
    """Take one step that only the walls change. Some particles cross the box many times."""
    optimizer = ps.GlobalBestPSO(200, 5, COAST, BOX, **settings)
    speeds = np.geomspace(0.01, 10, 200)[:, np.newaxis]
    x, v = optimizer.swarm.position, np.random.default_rng(1).normal(size=(200, 5)) * speeds
    optimizer.swarm.velocity = v
    optimizer.optimize(sphere, 1, verbose=False)
    left = ((x + v < BOX[0]) | (x + v > BOX[1])).any(axis=1)
    assert 50 < left.sum() < 150
    return x, v, left, optimizer.swarm


def stepped(shape, size, dim, iters=1, fun=sphere, **options):
    optimizer = ps.GeneralOptimizerPSO(size, dim, {**OPTIONS, **options}, shape)
    optimizer.optimize(fun, iters, verbose=False)
    return optimizer


@pytest.mark.parametrize("strategy", BOUNDARIES[:-1])
def test_boundary_strategies_land_where_pyswarms_does(pyswarms, strategy):
    x, v, _, swarm = coast(bh_strategy=strategy)
    handler = pyswarms.backend.handlers.BoundaryHandler(strategy)
    handler.memory = x
    np.testing.assert_allclose(swarm.position, handler(x + v, BOX), atol=1e-12)
    np.testing.assert_array_equal(swarm.velocity, v)


def test_the_random_strategy_gives_each_leaver_its_own_uniform_point():
    x, v, left, swarm = coast(bh_strategy="random")
    np.testing.assert_array_equal(swarm.position[~left], (x + v)[~left])
    unit = (swarm.position[left] - BOX[0]) / (BOX[1] - BOX[0])
    assert len(np.unique(unit)) == unit.size
    np.testing.assert_allclose(np.quantile(unit, [0, 0.25, 0.75, 1]), [0, 0.25, 0.75, 1], atol=0.07)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("strategy", REBOUNDS)
def test_velocity_strategies_change_the_particles_that_left(boundary, strategy):
    x, v, left, swarm = coast(bh_strategy=boundary, vh_strategy=strategy)
    changed = {"unmodified": v, "adjust": swarm.position - x, "invert": -v / 2, "zero": 0 * v}
    np.testing.assert_allclose(swarm.velocity[left], changed[strategy][left], atol=1e-12)
    np.testing.assert_array_equal(swarm.velocity[~left], v[~left])


def test_the_velocity_clamp_may_be_lopsided_and_differ_by_variable():
    clamp = -0.5, np.arange(1, 6) / 10
    x, v, _, swarm = coast(velocity_clamp=clamp, bh_strategy="nearest")
    np.testing.assert_array_equal(swarm.velocity, v.clip(*clamp))
    np.testing.assert_array_equal(swarm.position, (x + v.clip(*clamp)).clip(*BOX))


@pytest.mark.parametrize("pull", ["c1", "c2"])
def test_each_pull_is_uniform_toward_its_own_target(pull):
    optimizer = stepped(topology.Ring(), 100, 6, iters=5)
    optimizer.options = {**OPTIONS, "w": 0, "c1": 0, "c2": 0, pull: 3}
    optimizer.optimize(sphere, 1, verbose=False)
    swarm = optimizer.swarm
    way = (swarm.pbest_pos if pull == "c1" else swarm.best_pos) - optimizer.pos_history[-1]
    draws = swarm.velocity[way != 0] / way[way != 0]
    np.testing.assert_allclose(np.quantile(draws, [0, 0.5, 1]), [0, 1.5, 3], atol=0.25)


@pytest.mark.parametrize("strategy", ["exp_decay", "lin_variation", "nonlin_mod"])
def test_the_inertia_follows_the_schedule_of_pyswarms(pyswarms, strategy):
    options = {**COAST, "w": 0.9}
    optimizer = ps.GlobalBestPSO(1, 1, options, oh_strategy={"w": strategy})
    optimizer.optimize(sphere, 10, verbose=False)
    speeds = np.ravel(optimizer.velocity_history)
    handler = pyswarms.backend.handlers.OptionsHandler({"w": strategy})
    expected = [handler(options, iternow=i, itermax=10)["w"] for i in range(9)]
    np.testing.assert_allclose(speeds[1:] / speeds[:-1], expected)
    assert options["w"] == 0.9


def test_the_pulls_follow_the_schedules_of_pyswarms(pyswarms):
    strategy = {"c1": "nonlin_mod", "c2": "lin_variation"}
    optimizer = ps.GlobalBestPSO(3, 2, OPTIONS, oh_strategy=strategy)
    optimizer.optimize(sphere, 8, verbose=False)
    expected = pyswarms.backend.handlers.OptionsHandler(strategy)(OPTIONS, iternow=7, itermax=8)
    assert optimizer.swarm.options == pytest.approx(expected)


def test_exp_decay_never_turns_a_weight_negative():
    options = {"w": 0.5, "c1": 1, "c2": 2}
    optimizer = ps.GlobalBestPSO(3, 2, options, oh_strategy=dict.fromkeys(options, "exp_decay"))
    optimizer.optimize(sphere, 100, verbose=False)
    assert optimizer.swarm.options == pytest.approx({"w": 0.4, "c1": 0.8, "c2": 2}, abs=1e-3)


def test_the_random_inertia_is_between_a_half_and_one():
    optimizer = ps.GlobalBestPSO(1, 1, COAST, oh_strategy={"w": "random"})
    optimizer.optimize(sphere, 300, verbose=False)
    speeds = np.ravel(optimizer.velocity_history)
    quantiles = np.quantile(speeds[1:] / speeds[:-1], [0, 0.5, 1])
    np.testing.assert_allclose(quantiles, [0.5, 0.75, 1], atol=0.04)


@given(
    st.integers(2, 60), st.integers(1, 9), st.integers(1, 60), st.sampled_from([1, 2, 3, np.inf])
)
def test_a_ring_is_the_k_nearest_particles(size, dim, k, p):
    k = min(k, size - 1)
    optimizer = stepped(topology.Ring(), size, dim, k=k, p=p)
    x = optimizer.pos_history[0]
    nearest = spatial.KDTree(x).query(x, range(1, k + 1), p=p)[1]
    guides = nearest[np.arange(size), sphere(x)[nearest].argmin(axis=1)]
    np.testing.assert_array_equal(optimizer.swarm.best_pos, x[guides])
    assert optimizer.mean_neighbor_history == [pytest.approx(sphere(x)[guides].mean())]


@pytest.mark.parametrize(
    ("shape", "static"), [("Ring", False), ("Ring", True), ("VonNeumann", None)]
)
def test_neighbourhoods_match_pyswarms_over_several_calls(pyswarms, shape, static):
    theirs = getattr(pyswarms.backend.topology, shape)(static)
    optimizer = ps.GeneralOptimizerPSO(30, 3, {**OPTIONS, "r": 2}, theirs)
    for _ in range(4):
        optimizer.optimize(sphere, 1, verbose=False)
        optimizer.swarm.position, moved = optimizer.pos_history[-1], optimizer.swarm.position
        expected, cost = theirs.compute_gbest(optimizer.swarm, **optimizer.options)
        np.testing.assert_array_equal(optimizer.swarm.best_pos, expected)
        assert optimizer.swarm.best_cost == cost
        optimizer.swarm.position = moved


@pytest.mark.parametrize("static", [False, True])
def test_a_pyramid_is_the_delaunay_triangulation(static):
    optimizer = stepped(topology.Pyramid(static), 25, 2, iters=3)
    triangles = spatial.Delaunay(optimizer.pos_history[0 if static else -1]).simplices
    swarm = optimizer.swarm
    around = [triangles[(triangles == i).any(axis=1)].ravel() for i in range(25)]
    guides = [min(near, key=swarm.pbest_cost.__getitem__) for near in around]
    np.testing.assert_array_equal(swarm.best_pos, swarm.pbest_pos[guides])
    assert optimizer.mean_neighbor_history[-1] == pytest.approx(swarm.pbest_cost[guides].mean())


def links_of(optimizer):
    """Find who follows each particle when it alone is good."""
    size, rows = optimizer.n_particles, []
    for i in range(size):
        optimizer.swarm.pbest_cost = -np.eye(size)[i]
        optimizer.optimize(sphere, 1, verbose=False)
        rows.append((optimizer.swarm.best_pos == optimizer.swarm.pbest_pos[i]).all(axis=1))
    return np.array(rows)


@pytest.mark.parametrize("k", [1, 3, 19])
def test_random_links_are_mutual_and_connect_the_swarm(k):
    optimizer = stepped(topology.Random(static=True), 20, 2, k=k)
    links = links_of(optimizer)
    assert (links == links.T).all()
    assert connected_components(links)[0] == 1
    assert links.sum(axis=1).min() >= k + 1
    assert links.sum() <= 20 * (2 * k + 1)
    assert (links_of(optimizer) == links).all()


def test_random_links_change_unless_they_are_static():
    optimizer = stepped(topology.Random(), 20, 2)
    assert (links_of(optimizer) != links_of(optimizer)).any()


def test_each_bit_is_drawn_by_itself_with_the_sigmoid_of_its_velocity():
    speeds = np.array([-1e9, -2, 0, 0.5, 1e9])
    optimizer = ps.BinaryPSO(2000, 5, {**OPTIONS, **COAST, "k": 1})
    optimizer.swarm.velocity[:] = speeds
    optimizer.optimize(sphere, 1, verbose=False)
    shares = optimizer.swarm.position.mean(axis=0)
    np.testing.assert_allclose(shares, (1 + np.tanh(speeds / 2)) / 2, atol=0.035)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@given(
    st.lists(st.sampled_from([pair for pair in PAIRS if pair[1] < 1e300]), min_size=1, max_size=5),
    st.sampled_from(SHAPES),
    st.sampled_from(REBOUNDS),
    st.sampled_from(sorted(LANDSCAPES)),
    st.sampled_from([0.7, 2, -1e200]),
    st.integers(1, 9),
)
def test_points_stay_inside_and_the_best_is_the_least_seen(
    boundary, pairs, shape, rebound, landscape, w, size
):
    low, high = np.array(pairs, float).T

    def fun(x):
        return LANDSCAPES[landscape]((x - low) / np.where(high > low, high - low, 1))

    strategies = {"bh_strategy": boundary, "vh_strategy": rebound}
    optimizer = ps.GeneralOptimizerPSO(
        size, len(low), {**OPTIONS, "w": w}, getattr(topology, shape)(), (low, high), **strategies
    )
    cost, pos = optimizer.optimize(fun, 6, verbose=False)
    seen = np.array(optimizer.pos_history)
    assert ((low <= seen) & (seen <= high)).all()
    assert cost == np.fmin.reduce(fun(seen).ravel(), initial=np.inf) == optimizer.cost_history[-1]
    assert cost in (fun(pos), np.inf)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("start", [None, np.ones((12, 3))])
def test_a_swarm_that_flies_apart_without_bounds_stays_finite(shape, start):
    options = {**OPTIONS, "w": -1e30}
    optimizer = ps.GeneralOptimizerPSO(12, 3, options, getattr(topology, shape)(), init_pos=start)
    optimizer.optimize(lambda x: np.abs(x).sum(axis=1), 15, verbose=False)
    assert 1e299 < np.abs(optimizer.pos_history).max() < np.inf


def test_both_kernels_give_the_same_bits(use_kernel, seed):
    def runs(kernel):
        use_kernel(kernel)
        seed(3)
        swarms = [ps.BinaryPSO(9, 7, OPTIONS), ps.BinaryPSO(9, 7, {**OPTIONS, "p": 1})]
        for name in BOUNDARIES:
            swarms.append(ps.LocalBestPSO(9, 5, OPTIONS, BOX, None, name, None, "adjust"))
        for swarm in swarms:
            swarm.optimize(sphere, 20, verbose=False)
        return [np.array(swarm.pos_history).tobytes() for swarm in swarms]

    assert runs("portable") == runs(KERNELS[-1])
