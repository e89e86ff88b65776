import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso._core.problems import Formula
from tests.problems.support import on_both_kernels

ELEMENTARY = Formula("elementary", 1, n_values=5)
LIBM = [np.sin, np.cos, np.exp, np.log]


def hard_arguments():
    rng = np.random.default_rng(0)
    quarter_turns = np.r_[1:200, rng.integers(1, 7_000_000, 2000)] * (np.pi / 2)
    sizes = np.r_[
        rng.uniform(0, 2, 20_000),
        rng.uniform(0, 760, 20_000),
        10 ** rng.uniform(0, 8, 20_000),
        10 ** rng.uniform(-323, 308, 5000),
        1 + rng.normal(0, 1e-9, 100),
        quarter_turns,
        np.nextafter(quarter_turns, 0),
        [0, 1, 708, 709.78, 709.79, 745.13, 745.14, 1e7, 2.0**-1022, 5e-324, np.inf, np.nan],
    ]
    return rng.permutation(np.r_[sizes, -sizes])


def assert_within_two_ulp_of_libm(x, values):
    for column, function in enumerate(LIBM):
        with np.errstate(all="ignore"):
            expected = function(x.astype(np.longdouble)).astype(float)  # not NumPy's own kernels
        finite = np.isfinite(expected)
        np.testing.assert_array_equal(values[~finite, column], expected[~finite])
        if finite.any():
            np.testing.assert_array_max_ulp(values[finite, column], expected[finite], 2)


def test_sin_cos_exp_and_log_are_within_two_ulp_of_libm():
    x = hard_arguments()
    assert_within_two_ulp_of_libm(x, on_both_kernels(ELEMENTARY, x[:, None]))


@settings(max_examples=100)
@given(st.lists(st.floats(), min_size=1, max_size=6))
def test_any_argument_is_right_whatever_shares_its_vector(numbers):
    x = np.array(numbers)
    values = on_both_kernels(ELEMENTARY, x[:, None])
    assert_within_two_ulp_of_libm(x, values)
    np.testing.assert_array_equal(values, [ELEMENTARY([number]) for number in x])


def test_the_squared_sine_keeps_its_relative_accuracy_near_every_zero():
    rng = np.random.default_rng(1)
    near_integers = rng.integers(-9, 9, 500) + rng.normal(size=500) * 10 ** rng.uniform(-15, 0, 500)
    x = np.r_[rng.uniform(-6, 6, 2000), near_integers, 1e-100, 2.0**51 + 0.5, 1e300]
    with mpmath.workdps(30):
        expected = [float(mpmath.sinpi(value) ** 2) for value in x]
    np.testing.assert_allclose(on_both_kernels(ELEMENTARY, x[:, None])[:, 4], expected, rtol=2e-15)


@pytest.mark.parametrize("x", [np.inf, -np.inf, np.nan])
def test_the_squared_sine_of_a_non_finite_number_is_nan(x):
    assert np.isnan(on_both_kernels(ELEMENTARY, [x])[4])
