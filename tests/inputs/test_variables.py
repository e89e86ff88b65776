"""Declared variables, in a list and by name."""

import collections
import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint

from fastpso import Choice, Integer, Optimizer, Real, minimize, minimize_pareto, problems
from tests.support import bits

SPACE = {
    "rate": Real(1e-6, 1, log=True),
    "depth": Integer(1, 12),
    "kernel": Choice(["rbf", "poly", None]),
    "weights": Real(0, 1, size=3),
    "gain": (0, 5),
}
START = {"rate": 0.3, "depth": 2, "kernel": "poly", "weights": [0, 0.5, 1], "gain": 1}


def loss(p):
    kernel = (p["kernel"] == "rbf") + 2 * (p["kernel"] == "poly")
    spread = ((p["weights"] - 0.3) ** 2).sum(axis=-1)
    return (np.log10(p["rate"]) + 4) ** 2 + abs(p["depth"] - 7) + kernel + spread + p["gain"]


def test_a_named_point_has_the_users_own_types():
    best = minimize(loss, SPACE, seed=1).x
    assert [type(value) for value in best.values()] == [float, int, type(None), np.ndarray, float]
    assert (best["rate"], best["depth"], best["gain"]) == pytest.approx((1e-4, 7, 0), abs=1e-8)
    np.testing.assert_allclose(best["weights"], 0.3, atol=1e-4)


def test_every_way_to_run_gives_one_named_result(method_name, tmp_path):
    def limit(p):
        return p["depth"] - 5

    options = {"method": method_name, "seed": 2, "max_evals": 300, "x0": START}
    options["constraints"] = limit
    expected = minimize(loss, SPACE, **options)
    optimizer = Optimizer(SPACE, **options)
    while not optimizer.done:
        points = optimizer.ask()
        optimizer.save(tmp_path / "asked")
        optimizer = Optimizer.load(tmp_path / "asked", constraints=limit)
        optimizer.tell([loss(point) for point in points])
    for other in (
        optimizer.result(),
        minimize(loss, SPACE, vectorized=True, **options),
        minimize(problems.Problem(loss, SPACE), workers=map, **options),
    ):
        np.testing.assert_equal(other.x, expected.x)
        assert other.fun == pytest.approx(loss(other.x), rel=1e-14)


@st.composite
def with_values(draw):
    """A variable, and all its values by the slow definition."""
    count, low = draw(st.integers(1, 6)), draw(st.integers(1, 30))
    step, log = draw(st.integers(1, 7)), draw(st.booleans())
    whole = range(low, low + count * step, step)
    decimal = [float(f"{n}e-2") for n in whole]
    choices = draw(st.permutations(decimal))
    return draw(
        st.sampled_from(
            [
                (Integer(low, whole[-1], step=step, log=log), list(whole)),
                (Real(decimal[0], decimal[-1], step=step / 100, log=log), decimal),
                (Choice(choices, ordered=log), choices),
            ]
        )
    )


@settings(max_examples=settings.default.max_examples // 3)
@given(pairs=st.lists(with_values(), min_size=1, max_size=3), named=st.booleans())
def test_a_finite_space_is_tried_once_and_then_the_run_ends(method_name, pairs, named):
    variables, values = zip(*pairs, strict=True)
    seen = []

    def fun(x):
        seen.append(tuple(x.values() if named else x))
        return math.sin(1000 * sum(seen[-1]))

    space = dict(zip("abc", variables, strict=False)) if named else variables
    result = minimize(fun, space, method=method_name, seed=0, max_evals=10_000)
    assert sorted(seen) == sorted(itertools.product(*values))
    assert (result.status, result.nfev) == ("exhausted", len(seen))
    assert result.fun == min(math.sin(1000 * sum(point)) for point in seen)


def test_a_grid_of_several_objectives_is_tried_once():
    result = minimize_pareto(lambda x: (x @ x, -x.sum()), [Integer(0, 4, size=3)], seed=0)
    assert (result.nfev, result.status, len(result.x)) == (125, "exhausted", 13)


def test_the_cache_is_off_for_integrality_and_on_request_and_survives_a_checkpoint(tmp_path):
    assert minimize(sum, [(0, 2)], integrality=True, max_evals=50).nfev == 50
    assert minimize(sum, [Integer(0, 2)], cache=False, max_evals=50).nfev == 50
    assert minimize(sum, [(0, 2)], integrality=True, cache=True, max_evals=50).nfev == 3
    seen = collections.Counter()

    def fun(x):
        seen[tuple(x)] += 1
        return x @ x

    for budget in (20, 45, 200):
        minimize(fun, [Integer(0, 9, size=2)], max_evals=budget, checkpoint=tmp_path / "run")
    assert list(seen.values()) == [1] * 100


def test_a_logarithmic_scale_gives_each_decade_a_share_and_reaches_its_ends():
    points = Optimizer([Real(1e-9, 10, log=True)], method="pso", seed=0).ask(2000)
    assert np.histogram(np.log10(points), 10, (-9, 1))[0].min() > 150
    for sign, end in ((1, 1e-9), (-1, 10)):
        assert minimize(lambda x, s: s * x[0], [Real(1e-9, 10, log=True)], args=sign).x == end


@given(start=st.floats(1e-30, 1e30))
def test_a_start_point_is_evaluated_exactly_on_a_logarithmic_scale(start):
    space = [Real(1e-30, 1e30, log=True)]
    assert minimize(lambda x: abs(x[0] - start), space, x0=[start], max_evals=20).fun == 0
    optimizer = Optimizer(space)
    optimizer.tell(0, x=[start])
    assert pickle.loads(pickle.dumps(optimizer)).result().x == start


def test_a_list_of_variables_runs_a_built_in_problem_under_a_linear_constraint():
    space = [Choice([-3, 0.5, 2]), Real(-1, 1, step=0.25), (-5, 5)]
    above = LinearConstraint([[0, 1, 0]], 0.6, np.inf)
    result = minimize(problems.get("sphere", 3), space, constraints=above, seed=0)
    np.testing.assert_allclose(result.x, [0.5, 0.75, 0], atol=1e-6)


def test_choices_that_a_file_cannot_hold_are_passed_again(tmp_path):
    space = {"f": Choice([min, max]), "layers": Choice([(8,), (8, 8)])}
    optimizer = Optimizer(space, seed=0)
    optimizer.save(tmp_path / "run")
    with pytest.raises(TypeError, match=r"variable 'f'.*bounds="):
        Optimizer.load(tmp_path / "run")
    with pytest.raises(ValueError, match=r"another run.*bounds"):
        Optimizer.load(tmp_path / "run", bounds={**space, "f": Choice([max, min])})
    copies = Optimizer.load(tmp_path / "run", bounds=space), pickle.loads(pickle.dumps(optimizer))
    assert copies[0].ask() == copies[1].ask() == optimizer.ask()


def test_a_named_front_is_a_list_of_points():
    def both(p):
        return p["a"], (1 - p["a"]) * p["k"]

    result = minimize_pareto(both, {"a": (0, 1), "k": Choice([3, 2])}, max_evals=500, seed=0)
    assert [list(both(point)) for point in result.x] == result.fun.tolist()
    assert "points of a, k" in str(result)


def test_without_limits_the_search_starts_from_x0():
    found = minimize(lambda p: (p["a"] - 4e3) ** 2 + p["b"] @ p["b"], x0={"a": 1, "b": [1, 2]})
    assert found.x["a"] == pytest.approx(4e3)
    far = minimize(lambda x: abs(x[0] - 1e7), [(0, np.inf)], x0=[1], scale=1e-3, seed=0)
    assert far.x == pytest.approx(1e7)


@pytest.mark.parametrize(
    ("variable", "words"),
    [
        (Real(0, 1, log=True), "above 0"),
        (Real(2, 1), "low above high"),
        (Real(0, 1, step=0.3), "whole steps"),
        (Real(0, np.inf, step=1), "whole steps"),
        (Real(0, np.nan), "finite"),
        (Real(0, np.inf), "need x0"),
        (Integer(0, 9, step=2), "whole steps"),
        (Integer(0.5, 9), "whole number"),
        (Integer(0, 1, size=0), "size"),
        (Choice([]), "at least one"),
        (Choice("abc"), "list of choices"),
        (Choice({1, 2}), "order"),
        (Choice([1, 2, 1]), "twice"),
        (["a", "b"], "pair"),
        (3, "pair"),
    ],
)
def test_a_wrong_declaration_names_the_variable(variable, words):
    with pytest.raises((TypeError, ValueError), match=words) as caught:
        minimize(pytest.fail, {"fine": (0, 1), "width": variable})
    assert "'width'" in str(caught.value)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"x0": {"rate": 0.1}}, "lacks variable 'depth'"),
        ({"x0": START | {"size": 1}}, "'size', which is no variable"),
        ({"x0": START | {"kernel": "linear"}}, "'kernel'.*one of"),
        ({"x0": START | {"weights": [0, 2, 0]}}, r"'weights\[1\]'.*outside"),
        ({"x0": START | {"weights": 0}}, "'weights'.*3 numbers"),
        ({"x0": [0.1] * 7}, "names"),
        ({"x0": START, "scale": {"gain": 0}}, "scale.*above 0"),
        ({"scale": 1}, "needs x0"),
        ({"integrality": True}, "use Integer"),
        ({"noisy": True, "cache": True}, "cache=True"),
        ({"noisy": True, "method": "pso"}, "auto"),
        ({"bounds": [Choice(["a"])]}, r"bounds\[0\].*dict"),
    ],
)
def test_a_wrong_use_of_variables_is_refused(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        minimize(pytest.fail, **{"bounds": SPACE, **options})


def test_plain_declarations_are_the_same_as_pairs():
    options = {"seed": 0, "max_evals": 300}
    pairs = minimize(sum, [(0, 1), (0, 1), (2, 9)], integrality=[0, 0, 1], **options)
    assert bits(minimize(sum, [Real(0, 1, size=2), Integer(2, 9)], **options)) == bits(pairs)
