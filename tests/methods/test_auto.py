"""The default method: what it solves, what it ignores, and when it stops."""

import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint

import fastpso
from fastpso import methods, minimize, problems
from fastpso._core import KERNELS
from tests.support import bits, finish


@dataclasses.dataclass(frozen=True)
class Without(methods.Auto):
    omitted: str = "nothing"


def solve(fun, bounds, **options):
    return minimize(fun, bounds, vectorized=True, **options)


def points_seen(fun, bounds, **options):
    batches = []
    solve(lambda points: batches.append(points.copy()) or fun(points), bounds, **options)
    return batches


def ellipsoid(dim, condition, seed, optimum=None):
    """A rotated quadratic with its minimum of 0 away from the centre."""
    rng = np.random.default_rng(seed)
    optimum = rng.uniform(-4, 4, dim) if optimum is None else optimum
    axes = np.linalg.qr(rng.normal(size=(dim, dim)))[0] * np.geomspace(1, condition**0.5, dim)
    return lambda points: (((points - optimum) @ axes) ** 2).sum(axis=1)


def rugged(points):
    offsets = 5 * (points - 0.3)
    return (offsets**2 - 10 * np.cos(2 * np.pi * offsets)).sum(axis=1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("dim", "budget"), [(1, 500), (2, 1500), (10, 6000), (21, 20_000)])
def test_it_solves_a_rotated_ill_conditioned_quadratic(dim, budget, seed):
    fun, bounds = ellipsoid(dim, 1e6, seed), [(-5, 5)] * dim
    assert solve(fun, bounds, max_evals=budget, target=1e-8, seed=seed).status == "target"


@pytest.mark.parametrize("seed", range(3))
def test_a_large_swarm_closes_in_on_the_bottom_of_a_round_bowl(seed):
    method = methods.Auto(swarm_size=100)
    fun, bounds = ellipsoid(4, 1, seed), [(-5, 5)] * 4
    assert solve(fun, bounds, method=method, max_iter=80, seed=seed).fun < 1e-10


@pytest.mark.parametrize("seed", range(3))
def test_it_leaves_the_local_optima_of_a_separable_function(seed):
    problem = problems.get("rastrigin", dim=30, shift=seed)
    assert minimize(problem, max_evals=50_000, target=1e-8, seed=seed).status == "target"


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_an_optimum_on_several_walls(seed):
    outside = np.array([7, -9, 1.5, -2, 5.001, 4.999])
    result = solve(lambda x: ((x - outside) ** 2).sum(axis=1), [(-5, 5)] * 6, seed=seed)
    np.testing.assert_allclose(result.x, np.clip(outside, -5, 5), atol=1e-6)


def test_a_start_point_in_a_narrow_basin_is_polished():
    def fun(points):
        needle = 1e4 * ((points - 3) ** 2).sum(axis=1) - 10
        return np.minimum(needle, ((points + 2) ** 2).sum(axis=1))

    assert solve(fun, [(-5, 5)] * 5, x0=[3.01] * 5, max_evals=3000, seed=0).fun < -10 + 1e-8


def test_fixed_variables_do_not_slow_it_down():
    fun, bounds = ellipsoid(3, 1e6, 0), [(-5, 5)] * 3 + [(2, 2)] * 57
    assert solve(lambda x: fun(x[:, :3]), bounds, max_evals=3000, seed=0).fun < 1e-8


@settings(max_examples=settings.default.max_examples // 5)
@given(
    powers=st.lists(st.integers(-60, 60), min_size=3, max_size=3),
    power=st.integers(-60, 60),
    seed=st.integers(0, 1000),
)
def test_the_units_of_x_and_f_change_no_bit_of_a_whole_run(powers, power, seed):
    units, bounds = 2.0 ** np.array(powers), np.tile([-1.0, 1.0], (3, 1))
    options = {"max_evals": 12_000, "seed": seed}
    plain = solve(rugged, bounds, **options)
    scaled = solve(lambda x: 2.0**power * rugged(x / units), bounds * units[:, None], **options)
    assert (scaled.x / units).tolist() == plain.x.tolist()
    assert scaled.nit == plain.nit


@pytest.mark.parametrize(("shift", "offset"), [(0, 1e3), (0, -1e3), (1e3, 0), (-7, 50)])
@pytest.mark.parametrize(("omitted", "compared"), [("nothing", 50), ("descent", 600)])
def test_moving_the_box_or_adding_to_f_changes_only_rounding(shift, offset, omitted, compared):
    """Finite differences magnify rounding, so only a descent's first steps can be compared."""
    fun, bounds = ellipsoid(6, 1e4, 0), np.tile([-5.0, 5.0], (6, 1))
    options = {"max_evals": 4000, "seed": 1, "method": Without(omitted=omitted)}
    plain = np.concatenate(points_seen(fun, bounds, **options))
    moved = points_seen(lambda x: fun(x - shift) + offset, bounds + shift, **options)
    moved = np.concatenate(moved) - shift
    np.testing.assert_allclose(moved[:compared], plain[:compared], atol=1e-7)


def test_an_optimum_at_the_centre_is_found_no_sooner_than_one_beside_it():
    def cost(optimum):
        options = {"bounds": [(-5, 5)] * 8, "target": 1e-8}
        return np.mean(
            [solve(ellipsoid(8, 10, s, optimum), seed=s, **options).nfev for s in range(20)]
        )

    assert cost(np.zeros(8)) == pytest.approx(cost(np.linspace(-0.5, 0.8, 8)), rel=0.1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("offset", [0, 1e6])
def test_without_a_budget_a_smooth_plane_takes_a_few_thousand_evaluations(offset, seed):
    def valley(x):
        return 100 * (x[:, 1] - x[:, 0] ** 2) ** 2 + (1 - x[:, 0]) ** 2 + offset

    result = solve(valley, [(-5, 5)] * 2, seed=seed)
    assert (result.status, result.success) == ("converged", True)
    assert result.nfev < 6000
    np.testing.assert_allclose(result.x, 1, atol=1e-3 if offset else 1e-9)


@pytest.mark.parametrize(
    "fun",
    [lambda x: (x[:, 0] - 1) ** 2, lambda x: ((x**2 - 4) ** 2).sum(axis=1)],
    ids=["an idle variable", "equal optima"],
)
def test_it_stops_by_itself_where_the_optimum_is_not_one_point(fun):
    result = solve(fun, [(-5, 5)] * 2, seed=0)
    assert result.status == "converged"
    assert result.fun < 1e-15


def test_stopping_by_itself_does_not_settle_for_the_first_local_optimum():
    runs = [minimize(problems.get("ackley", 2, shift=s, rotate=s), seed=s) for s in range(10)]
    assert max(run.fun for run in runs) < 1e-8


def test_with_a_budget_it_restarts_until_that_is_spent():
    batches = points_seen(ellipsoid(2, 1, 0), [(-5, 5)] * 2, max_evals=30_000, seed=0)
    assert sum(map(len, batches)) == 30_000
    assert np.ptp(np.concatenate(batches)[15_000:]) > 5


@pytest.mark.parametrize("size", [4, 7, 32])
def test_swarm_size_is_the_first_and_the_largest_batch(size):
    method = methods.Auto(swarm_size=size)
    sizes = list(
        map(len, points_seen(rugged, [(-1, 1)] * 5, method=method, max_evals=30_000, seed=0))
    )
    assert sizes[0] == max(sizes) == size


def test_a_small_cloud_is_mirrored_pairs_of_orthogonal_steps_of_one_length():
    fun, bounds = ellipsoid(30, 1, 0), [(-5, 5)] * 30
    start = np.zeros(30)  # far from the walls, and better than a random point
    cloud = points_seen(
        fun, bounds, x0=start, max_iter=1, seed=0, method=Without(omitted="descent")
    )[1]
    steps = cloud[::2] - start
    np.testing.assert_allclose(cloud[1::2] - start, -steps, atol=1e-12)
    np.testing.assert_allclose(steps @ steps.T, 30 * 1.5**2 * np.eye(7), atol=1e-10)


def test_above_the_limit_it_learns_the_scale_of_each_variable():
    weights, optimum = np.geomspace(1, 1e6, 120), np.linspace(-4, 4, 120)
    options = {"max_evals": 60_000, "target": 1e-8, "seed": 0}
    assert solve(lambda x: (x - optimum) ** 2 @ weights, [(-5, 5)] * 120, **options).fun <= 1e-8


def test_ten_thousand_variables_make_progress_with_state_in_proportion():
    def saved_size(dim):
        problem = problems.get("sphere", dim, shift=1)
        optimizer = fastpso.Optimizer(problem.bounds, seed=0)
        for _ in range(5):
            optimizer.tell(problem(optimizer.ask()))
        return len(pickle.dumps(optimizer))

    assert saved_size(10_000) < 15 * saved_size(1000)  # the cloud grows with log D
    result = minimize(problems.get("sphere", 10_000, shift=1), max_evals=4000, seed=0)
    assert result.fun < 0.9 * result.history.fun[0]


@pytest.mark.parametrize("more", [{}, {"constraints": LinearConstraint([[1, -1, 0]], 0, 0)}])
def test_a_run_resumes_to_the_same_bits_from_every_kind_of_turn(more):
    options = {"max_evals": 12_000, "seed": 0, **more}
    optimizer, step = fastpso.Optimizer([(-1, 1)] * 3, **options), 0
    while not optimizer.done:
        points = optimizer.ask()
        if (step := step + 1) % 13 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
        optimizer.tell(rugged(points))
    assert bits(finish(optimizer, rugged)) == bits(solve(rugged, [(-1, 1)] * 3, **options))


@pytest.mark.parametrize("dim", [3, 17, 101])
def test_both_kernels_agree_on_walls_and_in_the_diagonal_form(dim, use_kernel):
    problem, results = problems.get("schwefel_2_26", dim), []
    for kernel in KERNELS:
        use_kernel(kernel)
        results.append(bits(minimize(problem, max_evals=60_000, seed=0)))
    assert all(result == results[0] for result in results)


def test_the_history_says_which_subswarm_made_each_iteration():
    made_by = solve(rugged, [(-1, 1)] * 3, max_evals=30_000, seed=0).history["subswarm"]
    names = [methods.Auto._SUBSWARMS[int(number)] for number in made_by]
    assert names[0] == "scouts"
    assert set(names) >= {"descent", "cloud", "sweep", "shoal"}


TIMES = np.linspace(0, 10, 20)


def peak_misfit(points):
    height, middle, width = points.T[:, :, None]
    with np.errstate(all="ignore"):
        curves = height * np.exp(-(((TIMES - middle) / width) ** 2))
    return ((curves - 3 * np.exp(-(((TIMES - 4) / 1.5) ** 2))) ** 2).sum(axis=1)


def rising_or_penalty(points):
    distances = ((points - np.linspace(0.1, 0.9, 6)) ** 2).sum(axis=1)
    return np.where((np.diff(points) > 0).all(axis=1), distances, 1e10)


@pytest.mark.parametrize(
    ("fun", "bounds", "x0"),
    [
        (peak_misfit, [(-1e10, 1e10)] * 3, [2.5, 4.5, 1.2]),
        (peak_misfit, [(-1e3, 1e3)] * 3, [2.5, 4.5, 1.2]),
        (lambda x: ((x - [3, 7]) ** 2).sum(axis=1), [(-1e3, 1e21)] * 2, None),
        (rising_or_penalty, [(0, 1)] * 6, None),
    ],
    ids=["x0 in a vast box", "x0 in a wide box", "a vast box", "a plateau"],
)
def test_neither_the_size_of_the_box_nor_a_plateau_makes_it_give_up(fun, bounds, x0):
    assert max(solve(fun, bounds, x0=x0, seed=seed).fun for seed in range(10)) < 1e-12


@pytest.mark.parametrize("level", [0, 1e10])
def test_a_run_that_has_seen_only_a_plateau_keeps_looking(level):
    batches = points_seen(lambda x: np.full(len(x), level), [(-5, 5)] * 2, seed=0)
    assert len(np.unique(np.concatenate(batches), axis=0)) == 20_000
