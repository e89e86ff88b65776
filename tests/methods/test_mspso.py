"""MsPSO and A-MsPSO."""

import dataclasses
import pickle

import numpy as np
import pytest

import fastpso
from fastpso.methods import AMsPSO, MsPSO
from fastpso.methods._inertia import INERTIA_RULES
from tests.replay import BOX, LANDSCAPES, assert_same_run, bowl, engine_batches, prepared
from tests.support import bits, finish


@pytest.mark.parametrize(
    ("f1", "f2", "v3"),
    [(1, 4, 0.5 * (5 * 2 + 1.25 * 4 + 1)), *((f, 4, 0.5 * 13) for f in (0, -1, np.nan))],
)
def test_the_third_and_fourth_subswarms_follow_their_equations(f1, f2, v3):
    state = {"swarm.x": [0, 0, 0, 6], "swarm.v": [4, 8, 1, 9], "swarm.p": [0, 0, 0, 9]}
    method = MsPSO(swarm_size=4, inertia=0.5, c1=0, c2=0)
    optimizer = prepared(method, [(-99, 99)], [9] * 4, {**state, "swarm.g": [20]})
    assert optimizer.ask().ravel().tolist() == [2, 4]
    optimizer.tell([f1, f2])
    assert optimizer.ask().ravel() == pytest.approx([v3, 1 + 3 + 10 + (2 + 4 - v3)])


@pytest.mark.parametrize(("invariant", "landing"), [(False, 0 + 10 - 3), (True, 2 * 4 - 3)])
def test_the_worst_of_each_subswarm_jumps_on_even_iterations(invariant, landing):
    method = MsPSO(swarm_size=8, inertia=0, c1=0, c2=0, invariant=invariant)
    state = {"swarm.x": [1] * 8, "swarm.p": [3, 5] * 4, "swarm.g": [3]}
    optimizer = prepared(method, [(0, 10)], [0] * 8, state)
    jumped = []
    for values in [[1, 2, 2, 1], [1, np.nan, 5, 5]] * 2:
        optimizer.ask()
        optimizer.tell(values)
        jumped.append(np.flatnonzero(optimizer._run.read("swarm.x") == landing).tolist())
    assert jumped == [[], [], [], [1, 2, 5, 6]]
    assert optimizer._run.read("swarm.p").ravel().tolist() == [3, 5] * 4


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize("invariant", [False, True])
@pytest.mark.parametrize("size", [4, 11, 32])
def test_a_run_matches_the_twin(size, invariant, landscape):
    method = AMsPSO(swarm_size=size, invariant=invariant, c1=1.2)
    assert_same_run(method, fun=LANDSCAPES[landscape], max_iter=8)


@pytest.mark.parametrize("rule", [0.4677, *INERTIA_RULES, lambda t, horizon: t / horizon])
def test_every_inertia_weight_matches_the_twin(rule):
    assert_same_run(MsPSO(inertia=rule), max_iter=6)


@pytest.mark.parametrize(
    ("f1", "f2", "rest", "w"),
    [
        (9, 15, [2, 14], 0.9),  # f = 12 is above the mean, which is 10 in each row
        (5, 7, [1, 27], 0.4 + 0.5 * (6 - 5) / (5 - 1)),
        (8, 10, [3, 19], 0.9),  # the line would give 1.4
        (2, 4, [4, 30], 0.85),  # below half the mean, the linear weight
        (6, 8, [5, 21], 0.85),  # the line's pole
        (6, 8, [-1, 27], 0.85),
        (10, np.nan, [5, 15], 0.9),
    ],
)
def test_the_fitness_weight_follows_the_values_of_the_first_two_subswarms(f1, f2, rest, w):
    method = MsPSO(swarm_size=4, inertia="fitness", c1=0, c2=0)
    state = {"swarm.x": [0] * 4, "swarm.v": [1, 2, 3, 0]}
    optimizer = prepared(method, [(-99, 99)], [f1, f2, *rest], state, max_iter=10)
    assert optimizer.ask().ravel() == pytest.approx([w, 2 * w])
    optimizer.tell([1, 1])
    assert optimizer.ask()[0] == pytest.approx(w * (2 * w + 2 * 2 * w + 3))


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize("invariant", [False, True])
def test_a_run_with_the_fitness_weight_matches_the_numpy_version(invariant, landscape):
    method = MsPSO(swarm_size=27, inertia="fitness", invariant=invariant)
    assert_same_run(method, fun=LANDSCAPES[landscape], max_iter=8)


def test_the_fitness_weight_survives_a_pickle_between_the_two_batches():
    method = MsPSO(inertia="fitness")
    optimizer = fastpso.Optimizer(BOX, method=method, seed=1, max_iter=5)
    for _ in range(4):
        optimizer.tell(bowl(optimizer.ask()))
    assert bits(finish(pickle.loads(pickle.dumps(optimizer)), bowl)) == bits(
        finish(optimizer, bowl)
    )
    with pytest.raises(ValueError, match="inertia"):
        fastpso.methods.PSO(inertia="fitness")


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        (MsPSO(), "linear"),
        (AMsPSO(), "adaptive"),
        (dataclasses.replace(AMsPSO(), invariant=True), "linear"),
    ],
)
def test_the_default_weight_depends_on_the_form(method, rule):
    explicit = dataclasses.replace(method, inertia=rule)
    default, named = (engine_batches(m, max_iter=5)[1].history for m in (method, explicit))
    assert default == named


@pytest.mark.parametrize("invariant", [False, True])
def test_only_the_invariant_form_ignores_where_the_box_is_centred(invariant):
    """The same swarm, far from every wall, is put in two boxes of one size."""
    points = np.random.default_rng(0).uniform(-1, 1, (8, len(BOX)))
    state = {"swarm.x": points, "swarm.p": points, "swarm.g": points[bowl(points).argmin()]}
    state["swarm.v"] = 0 * points
    ends = []
    for pair in (-1e4, 1e4), (-5e3, 15e3):
        method = MsPSO(swarm_size=8, invariant=invariant)
        optimizer = prepared(method, [pair] * len(BOX), bowl(points), state)
        for _ in range(4):
            optimizer.tell(bowl(optimizer.ask()))
        ends.append(optimizer.ask())
    assert np.allclose(*ends) == invariant
