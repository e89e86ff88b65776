"""Wrong arguments fail before the first evaluation, and right ones come in many forms."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import fastpso
from fastpso import methods, minimize, problems
from tests.support import bits, sphere

BOX = [(-5, 5)] * 3
WRONG = [
    ("bounds", None, "required"),
    ("bounds", ([0] * 5, [1] * 5), r"shape \(2, 5\).*zip\(lower, upper\)"),
    ("bounds", (0, 1), r"shape \(2,\)"),
    ("bounds", [], "shape"),
    ("bounds", 5, "shape"),
    ("bounds", np.array(5), "shape"),
    ("bounds", [(0, 1), (2,)], "pair"),
    ("bounds", [(0, 1), (3, 2)], r"\[1\] = \(3.0, 2.0\) has low above high"),
    ("bounds", [(0, np.inf)], "finite"),
    ("bounds", [(np.nan, 1)], "finite"),
    ("bounds", [(0, None)], "infinite limits need x0"),
    ("bounds", [("0", "1")], "'0'"),
    ("bounds", Bounds(), "finite"),
    ("bounds", np.broadcast_to([0, 1], (10**9, 2)), "limit is 10,000,000"),
    ("bounds", Bounds(np.broadcast_to(0.0, 10**7 + 1), 1), "limit"),
    ("method", "psp", "did you mean 'pso'"),
    ("method", methods.PSO, "instance"),
    ("x0", [0, 0], r"shape \(2,\)"),
    ("x0", [0, 0, 6], "variable 2 of point 0 is 6.0"),
    ("x0", [0, 0, np.nan], "nan"),
    ("x0", [1j, 0, 0], "1j"),
    ("seed", -1, "-1"),
    ("seed", 1.5, "1.5"),
    ("rng", "a", "'a'"),
    ("max_evals", 0, "got 0"),
    ("max_evals", 10.5, "10.5"),
    ("max_evals", True, "True"),
    ("max_evals", 10**5000, "bits"),
    ("max_iter", -1, "-1"),
    ("max_iter", np.nan, "nan"),
    ("max_time", 0, "above 0"),
    ("max_time", "1", "'1'"),
    ("target", np.nan, "nan"),
    ("tol", -1e-9, "-1e-09"),
    ("vectorized", "yes", "'yes'"),
    ("constraints", [3], "got 3"),
    ("constraints", {"type": "equal", "fun": sphere}, "'equal'"),
    ("constraints", {"type": "eq", "function": sphere}, "'function'"),
    ("constraints", NonlinearConstraint(sphere, 1, 0), "lb <= ub"),
    ("constraints", LinearConstraint([[1, 1]], 0, 1), "3 variables"),
    ("eq_tol", -1, "-1"),
    ("integrality", [True, False], "3 variables"),
    ("integrality", [0, 2, 1], r"\[0, 2, 1\]"),
    ("workers", 0, "got 0"),
    ("workers", 10**6, "1000000"),
    ("workers", "all", "'all'"),
    ("callback", 3, "3"),
    ("progress", "bar", "'bar'"),
    ("checkpoint", 3, "3"),
]


@pytest.mark.parametrize(("name", "value", "words"), WRONG, ids=[row[0] for row in WRONG])
def test_a_wrong_argument_is_named_before_any_evaluation(name, value, words):
    with pytest.raises((ValueError, TypeError), match=words) as caught:
        minimize(lambda x: pytest.fail("evaluated"), **{"bounds": BOX, name: value})
    assert name in str(caught.value)


def test_arguments_that_conflict_are_refused():
    with pytest.raises(TypeError, match="only one"):
        minimize(sphere, BOX, seed=1, rng=1)
    with pytest.raises(TypeError, match=r"problems\.get"):
        minimize("sphere", BOX)
    with pytest.raises(ValueError, match="3 pairs, but 5 variables"):
        minimize(problems.get("sphere", 5), BOX)
    with pytest.raises(TypeError, match="args"):
        minimize(problems.get("sphere", 5), args=(1,))
    with pytest.raises(ValueError, match="max_evals must cover the 4 points"):
        minimize(sphere, BOX, x0=np.zeros((4, 3)), max_evals=3)


def test_every_form_of_bounds_gives_the_same_run():
    box = np.array([(-5, 5), (0, 1), (2, 4)], float)
    frozen = box.copy()
    frozen.flags.writeable = False
    forms = [
        box.tolist(),
        box.astype(np.float32),
        box.astype(">i2"),
        np.asfortranarray(box),
        np.repeat(box, 2, axis=0)[::2],
        frozen,
        Bounds(*box.T),
        zip(*box.T, strict=True),
    ]
    expected = bits(minimize(sphere, box, seed=1, max_evals=300))
    assert all(bits(minimize(sphere, form, seed=1, max_evals=300)) == expected for form in forms)


@pytest.mark.parametrize(
    "make",
    [int, np.int32, np.random.SeedSequence, np.random.default_rng, lambda n: 2**200 + n],
)
def test_every_form_of_seed_repeats_and_is_reported(make):
    def run(**seed):
        return minimize(sphere, BOX, max_evals=100, **seed)

    first = run(seed=make(7))
    assert bits(first) == bits(run(rng=make(7))) == bits(run(seed=first.seed))
    assert bits(first) != bits(run(seed=make(8)))


def test_spawned_seeds_and_a_reused_generator_give_different_runs():
    generator = np.random.default_rng(0)
    seeds = [*np.random.SeedSequence(0).spawn(2), 0, generator, generator]
    assert (
        len({minimize(sphere, BOX, method="pso", max_evals=50, seed=seed).fun for seed in seeds})
        == 5
    )


@pytest.mark.parametrize("vectorized", [False, True])
def test_args_reach_the_objective(vectorized):
    def fun(x, centre, floor):
        return ((x - centre) ** 2).sum(axis=-1) + floor

    result = minimize(fun, BOX, args=(2, 10), seed=0, vectorized=vectorized)
    np.testing.assert_allclose([*result.x, result.fun], [2, 2, 2, 10], atol=1e-4)


def test_given_bounds_override_a_problems_own():
    result = minimize(problems.get("sphere", 2), Bounds(1, 3), method="PSO", seed=0)
    np.testing.assert_allclose(result.x, [1, 1], atol=1e-6)


def test_a_fixed_variable_keeps_its_value(method_name):
    result = minimize(sphere, [(1, 1), (-1, 1)], method=method_name, seed=0, max_evals=4000)
    assert result.x[0] == 1
    assert result.x[1] == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("count", [1, 40, 41, 1000])
@pytest.mark.parametrize("place", [0, -1])
def test_the_result_is_no_worse_than_any_start_point(method_name, count, place):
    starts = np.full((count, 3), 4).tolist()
    starts[place] = [1, 2, 3]
    options = {"method": method_name, "x0": starts, "seed": 0, "vectorized": True}
    for budget in ({"max_evals": count}, {"max_time": 1e-9}, {"target": 1e9}, {"max_iter": 0}):
        result = minimize(lambda x: sphere(x - [0.75, 1.75, 2.75]), BOX, **options, **budget)
        assert (result.x.tolist(), result.fun) == ([1, 2, 3], 0)


def test_a_hundred_thousand_variables_work():
    result = minimize(problems.get("sphere", 100_000), method="pso", seed=0, max_iter=2)
    assert result.x.shape == (100_000,)
    assert result.fun == pytest.approx(result.x @ result.x)
    assert result.fun < result.history.fun[0]


@pytest.mark.parametrize(
    ("fun", "args"),
    [
        (lambda x, a, b: a + b, np.array([1, 2])),
        (lambda x, whole: whole.sum(), np.array([1, 2])),
        (lambda x: 3, None),
        (lambda x, nothing: 3 * (nothing is None), None),
    ],
)
def test_args_may_be_an_array_or_none(fun, args):
    limit = {"type": "ineq", "fun": fun, "args": args, "name": "an extra key"}
    result = minimize(fun, BOX, args=args, constraints=limit, max_evals=3)
    assert (result.fun, result.success) == (3, True)


def test_integrality_that_looks_like_an_index_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="not an index"):
        result = minimize(sum, [(0.5, 3)] * 3, integrality=[1], max_evals=500)
    assert result.x.tolist() == [1, 1, 1]


def test_an_inertia_with_the_wrong_parameters_is_refused():
    with pytest.raises(TypeError, match=r"inertia\(t, T\)"):
        fastpso.methods.PSO(inertia=lambda t: 0.5)


def test_huge_inputs_are_refused_without_being_read():
    class Unread:
        def __iter__(self):
            return self

        def __next__(self):
            pytest.fail("it was read")

        def __length_hint__(self):
            return 10**8

    with pytest.raises(ValueError, match="100,000,000 variables"):
        minimize(sum, zip(Unread(), Unread(), strict=True))
    for seeds in (Unread(), range(10**30)):
        with pytest.raises(ValueError, match="at most"):
            fastpso.run_batch("sphere", "pso", seeds)
