"""What an objective may return."""

import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from fastpso import minimize

BOX = [(-5, 5)] * 3


@pytest.fixture(params=[1, map], ids=["core loop", "python loop"])
def run(request):
    options = {"method": "pso", "max_evals": 80, "seed": 0, "workers": request.param}
    return lambda fun, **more: minimize(fun, BOX, **options, **more)


@pytest.mark.parametrize(
    "two",
    [2, np.float32(2), np.uint8(2), np.array(2.0), np.array([[2]]), [2.0], Fraction(2), Decimal(2)],
)
def test_any_single_real_number_works(run, two):
    result = run(lambda x: two)
    assert (type(result.fun), result.fun) == (float, 2)


@pytest.mark.parametrize("wrong", [None, "1.5", b"1", 1j, np.complex128(1), {}, [None]])
def test_anything_else_is_shown_with_its_point(run, wrong):
    with pytest.raises(TypeError, match=r"at x = \[1\. 2\. 3\.\]") as caught:
        run(lambda x: (x.fill(0), wrong)[1], x0=[1, 2, 3])
    assert repr(wrong) in str(caught.value)


def test_several_values_point_to_the_right_call(run):
    with pytest.raises(ValueError, match=r"shape \(3,\).*minimize_pareto"):
        run(lambda x: x)


@pytest.mark.parametrize(
    "form",
    [
        list,
        lambda v: v[:, None],
        lambda v: v.astype(np.float32),
        lambda v: v.astype(">f8"),
        lambda v: v.astype(object),
        lambda v: np.repeat(v, 2)[::2],
        lambda v: v[::-1].copy()[::-1],
    ],
)
def test_a_batch_may_come_in_any_layout(run, form):
    def fun(points):
        return np.floor(100 * points[:, 0])

    expected = run(fun, vectorized=True)
    assert run(lambda points: form(fun(points)), vectorized=True).history == expected.history


@pytest.mark.parametrize(
    ("fun", "shape"), [(lambda x: x.sum(axis=0), r"\(3,\)"), (np.sum, r"\(\)"), (abs, "")]
)
def test_a_batch_of_the_wrong_shape_shows_both_shapes(run, fun, shape):
    with pytest.raises(ValueError, match=rf"must return shape \(\d+,\).*got shape {shape}"):
        run(fun, vectorized=True)


def test_masked_values_rank_last(run):
    assert 0 <= run(lambda x: np.ma.masked_less(x[:, 0], 0), vectorized=True).fun < 5


@pytest.mark.parametrize("value", [np.inf, np.nan, 10**400])
def test_no_finite_value_is_a_failure_that_says_so(value):
    result = minimize(lambda x: value, [(0, 1)], seed=0)
    assert not result.success
    assert "No finite value" in result.message
    assert 0 <= result.x[0] <= 1


def test_the_objective_may_keep_its_arguments(run):
    kept, copies = [], []
    run(lambda x: (kept.append(x), copies.append(x.copy()), x[0])[2])
    np.testing.assert_array_equal(kept, copies)


VANDALS = {
    "reshapes": lambda x: setattr(x, "shape", (3, 1)),
    "retypes": lambda x: setattr(x, "dtype", np.int64),
    "swaps bytes": lambda x: setattr(x, "dtype", x.dtype.newbyteorder()),
    "shrinks": lambda x: x.resize(1, refcheck=False),
    "freezes": lambda x: x.setflags(write=False),
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("vandal", VANDALS.values(), ids=VANDALS)
def test_the_objective_may_change_its_argument_in_any_way(run, vandal):
    def fun(x):
        x += 0
        value = x @ x
        vandal(x)
        return value

    assert run(fun).history == run(lambda x: x @ x).history


def test_views_and_weak_references_never_show_a_later_point(run):
    views, references = [], []

    def fun(x):
        if x[0] > 0:
            views.append((x[:1], x[0]))
        else:
            references.append((weakref.ref(x), x[0]))
        assert all(view[0] == first for view, first in views)
        assert all(held() is None or held()[0] == first for held, first in references)
        return x[1]

    assert run(fun).nfev == len(views) + len(references)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda values: [values[i : i + 1] for i in range(len(values))],
        lambda values: tuple([value] for value in values),
        list,
    ],
)
def test_a_mask_counts_as_nan_at_any_depth(run, wrap):
    result = run(lambda x: wrap(np.ma.masked_less(x[:, 0], 1)), vectorized=True)
    assert result.fun >= 1
    assert result.nfailed > 0
    inside = run(sum, constraints=lambda x: [[np.ma.masked_less(x[:1], 1) - 9]])
    assert inside.x[0] >= 1


@pytest.mark.parametrize(
    "constraint",
    [
        lambda x: [x[0] >= 2, x[1] - 4],
        lambda x: (1.0, bool(x[0] >= 2)),
        lambda x: [[x[0]], x[1:2] > 0],
        lambda x: np.array([x[0] > 0, 1.0], object),
    ],
)
def test_a_condition_among_a_constraints_numbers_is_refused(run, constraint):
    with pytest.raises(TypeError, match="how far"):
        run(sum, constraints=constraint)
