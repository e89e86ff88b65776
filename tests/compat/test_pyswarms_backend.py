"""Loops and optimizers that users build from the backend, against the same built from pyswarms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import spatial
from scipy.sparse.csgraph import connected_components

import fastpso.compat.pyswarms as ps
from fastpso.compat.pyswarms import backend
from tests.support import PAIRS, sphere

OPTIONS = {"w": 0.7, "c1": 1.5, "c2": 1.5, "k": 4, "p": 1, "r": 1}
BOX = np.array([-1.0, 0, -3]), np.array([1.0, 0.5, 2])
WALLS = ["periodic", "nearest", "shrink", "reflective", "intermediate"]


def own_loop(library, base, *arguments, **settings):
    """Run a subclass of `base` with its own `optimize`, and return the histories."""

    class Own(base):
        def optimize(self, fun, iters):
            swarm = self.swarm
            swarm.pbest_cost = np.full(self.swarm_size[0], np.inf)
            for _ in self.rep.pbar(iters):
                swarm.current_cost = library.backend.compute_objective_function(swarm, fun)
                swarm.pbest_pos, swarm.pbest_cost = library.backend.compute_pbest(swarm)
                swarm.best_pos, swarm.best_cost = self.top.compute_gbest(swarm, **self.options)
                self.rep.hook(best_cost=swarm.best_cost)
                entry = self.ToHistory(swarm.best_cost, 0, 0, swarm.position, swarm.velocity)
                self._populate_history(entry)
                self.bh.memory = swarm.position
                swarm.velocity = self.top.compute_velocity(swarm, self.velocity_clamp, self.vh)
                swarm.position = self.top.compute_position(swarm, self.bounds, self.bh)

    optimizer = Own(12, 3, OPTIONS, *arguments, **settings)
    if not hasattr(optimizer, "top"):
        optimizer.top, optimizer.rep = library.backend.topology.Star(), library.utils.Reporter()
        optimizer.bh = library.backend.BoundaryHandler("periodic")
        optimizer.vh = library.backend.VelocityHandler("unmodified")
    np.random.seed(3)  # noqa: NPY002
    optimizer.reset()
    optimizer.optimize(sphere, 15)
    return optimizer.cost_history, optimizer.pos_history, optimizer.velocity_history


def assert_alike(theirs, ours):
    for each in zip(theirs, ours, strict=True):
        np.testing.assert_allclose(*each, atol=1e-9)


@pytest.mark.parametrize(
    ("shape", "static", "wall"),
    [
        *(("Star", None, wall) for wall in WALLS),
        ("Ring", False, "periodic"),
        ("Ring", True, "nearest"),
        ("VonNeumann", None, "periodic"),
    ],
)
def test_a_subclass_with_its_own_loop_gets_the_numbers_of_pyswarms(pyswarms, shape, static, wall):
    def histories(library):
        top = getattr(library.backend.topology, shape)(static)
        settings = {"bh_strategy": wall, "velocity_clamp": (-2, 3)}
        return own_loop(library, library.single.GeneralOptimizerPSO, top, BOX, **settings)

    assert_alike(histories(pyswarms), histories(ps))


def test_so_does_a_subclass_of_the_base(pyswarms):
    assert_alike(*(own_loop(each, each.base.SwarmOptimizer, BOX) for each in (pyswarms, ps)))


def test_a_subclass_may_skip_the_constructor_of_its_parent():
    class Gray(ps.BinaryPSO):
        def __init__(self):
            self.k, self.bounds = 5, "mine"
            super(ps.BinaryPSO, self).__init__(2000, 3, binary=True, options={})

    optimizer = Gray()
    assert (optimizer.k, optimizer.bounds, optimizer.pos_history) == (5, "mine", [])
    optimizer.swarm.velocity[:] = [-1e9, 1, 1e9]
    shares = optimizer._compute_position(optimizer.swarm).mean(axis=0)
    assert shares == pytest.approx([0, 1 / (1 + np.exp(-1)), 1], abs=0.03)


@pytest.mark.parametrize(
    "settings",
    [{"discrete": True}, {"discrete": True, "binary": True}, {"center": 3, "clamp": (1, 2)}],
)
def test_swarms_are_created_as_in_pyswarms(pyswarms, seed, settings):
    swarms = []
    for library in (pyswarms, ps):
        seed(1)
        swarms.append(vars(library.backend.create_swarm(5, 4, **settings)))
    np.testing.assert_equal(*swarms)


@pytest.mark.parametrize("strategy", ["unmodified", "adjust", "invert", "zero"])
def test_velocity_handlers_do_what_those_of_pyswarms_do(pyswarms, strategy):
    last, x, v = np.random.default_rng(0).uniform(-0.2, 0.7, (3, 30, 3))
    results = []
    for library in (pyswarms, ps):
        handler = library.backend.VelocityHandler(strategy)
        handler.memory = last
        results.append(handler(v.copy(), None, position=x, bounds=BOX))
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize("rule", ["exp_decay", "lin_variation", "nonlin_mod", "random"])
def test_options_handlers_take_end_values_and_shapes(pyswarms, seed, rule):
    results = []
    for library in (pyswarms, ps):
        seed(1)
        handler = library.backend.OptionsHandler({"w": rule})
        shape = {"end_opts": {"w": 0.1}, "d1": 0.3, "d2": 5, "n": 2}
        results.append(handler(OPTIONS, iternow=3, itermax=10, **shape))
    assert results[1] == pytest.approx(results[0])
    assert results[1]["w"] != OPTIONS["w"]


@given(
    st.sampled_from([*WALLS, "random"]),
    st.lists(st.sampled_from(PAIRS), min_size=1, max_size=4),
    st.floats(-1e300, 1e300),
)
def test_a_boundary_handler_returns_points_inside_and_leaves_those_that_are(wall, pairs, step):
    low, high = np.array(pairs, float).T
    x = np.array([low, high, low + step, high - step])
    before, inside = x.copy(), ((low <= x) & (x <= high)).all(axis=1)
    moved = backend.BoundaryHandler(wall)(x, (low, high))
    assert ((low <= moved) & (moved <= high)).all()
    np.testing.assert_array_equal(moved[inside], x[inside])
    np.testing.assert_array_equal(x, before)


def test_a_handler_can_get_a_strategy_of_the_user_s():
    class Centring(backend.BoundaryHandler):
        def centre(self, position, bounds):
            return np.mean(bounds, axis=0) + 0 * position

    assert Centring("centre")(np.ones((1, 3)), BOX).tolist() == [[0, 0.25, -0.5]]
    with pytest.raises(ValueError, match="centre, intermediate"):
        Centring("bounce")(np.ones((1, 3)), BOX)


@pytest.mark.parametrize("shape", ["Pyramid", "Random"])
def test_irregular_neighbourhoods_are_mutual_and_lead_to_their_best(shape):
    swarm, top = backend.create_swarm(20, 2), getattr(backend.topology, shape)()
    swarm.current_cost = sphere(swarm.position)
    swarm.pbest_pos, swarm.pbest_cost = backend.compute_pbest(swarm)
    guides, best = top.compute_gbest(swarm, k=2)
    links = np.array([np.isin(range(20), row) for row in top.neighbor_idx])
    assert (links == links.T).all()
    assert connected_components(links)[0] == 1
    expected = np.where(links, swarm.pbest_cost, np.inf).min(axis=1)
    assert (sphere(guides).tolist(), best) == (expected.tolist(), expected.min())
    if shape == "Pyramid":
        assert all(links[a, b] for a, b, _ in spatial.Delaunay(swarm.position).simplices)
