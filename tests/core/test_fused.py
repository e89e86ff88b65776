"""The fused multiply-add, which the portable kernel emulates on x86-64."""

from fractions import Fraction

import numpy as np

from fastpso._core.problems import Formula
from tests.problems.support import on_both_kernels

FUSED = Formula("fused", 3, n_values=2)


def triples(count, spread):
    """Return rows a, b, c with few bits set or clear, and c near a b, which makes for ties."""
    rng = np.random.default_rng(spread)
    bits = rng.choice([-1, 0, 1], (2, count, 3)) * 2.0 ** -rng.integers(1, 54, (2, count, 3))
    mantissas = np.where(rng.random((count, 3)) < 0.8, 1 + bits.sum(0), 1 + rng.random((count, 3)))
    exponents = rng.integers(-spread, spread + 1, (count, 3))
    exponents[:, 2] = exponents[:, :2].sum(1) + rng.choice([0, 0, 1, -1, 52, 53, 54, -53], count)
    with np.errstate(all="ignore"):
        return np.ldexp(mantissas * rng.choice([-1, 1], (count, 3)), exponents.astype(np.intc))


def test_the_result_is_rounded_once():
    x = np.vstack([triples(3000, 3), triples(3000, 540)])
    x = x[(np.abs(x) < 1e300).all(1) & (np.log2(np.abs(x[:, :2])).sum(1) < 1000)]
    exact = [[Fraction(number) for number in row] for row in x]
    expected = np.array([(float(c + a * b), float(c - a * b)) for a, b, c in exact])
    np.testing.assert_array_equal(on_both_kernels(FUSED, x), expected)
    assert (x[:, 0] * x[:, 1] + x[:, 2] != expected[:, 0]).mean() > 0.05


def test_the_kernels_agree_at_the_ends_of_the_range_and_in_the_sign_of_zero():
    sizes = np.array([0, 5e-324, 2.0**-1022, 1e-160, 1, 1e160, 1.7e308, np.inf, np.nan])
    special = np.reshape(np.meshgrid(*[np.r_[sizes, -sizes]] * 3), (3, -1)).T
    overflows_if_split = [np.nextafter(2.0**412, 0)] * 2 + [-np.nextafter(2.0**824, 0)]
    x = np.vstack(
        [special, overflows_if_split, *(triples(100_000, spread) for spread in (3, 540, 1070))]
    )

    def with_signs(x):
        values = FUSED(x)
        return np.c_[values, np.signbit(values) & (values == 0)]

    on_both_kernels(with_signs, x)
