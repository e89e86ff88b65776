"""The measures of a front, against their slow definitions."""

import itertools
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from fastpso.indicators import gd, hypervolume, igd, spacing


@given(st.integers(0, 99), st.sampled_from([2, 7, 400]), st.integers(2, 4))
def test_distances_match_their_definitions(seed, count, width):
    rng = np.random.default_rng(seed)
    front, truth = rng.random((count, width)), rng.random((300, width))
    front[1] = front[0]
    before, distances = front.copy(), cdist(front, truth)
    nearest = np.sort(cdist(front, front, "cityblock"), axis=1)[:, 1]
    assert gd(front, truth) == pytest.approx(np.linalg.norm(distances.min(axis=1)) / count)
    assert igd(front, truth) == pytest.approx(distances.min(axis=0).mean())
    assert spacing(front) == pytest.approx(
        np.sqrt(((nearest - nearest.mean()) ** 2).sum() / (count - 1))
    )
    np.testing.assert_array_equal(front, before)


@given(st.lists(st.tuples(*[st.integers(0, 5)] * 3), max_size=6))
def test_the_hypervolume_counts_the_dominated_cells(rows):
    front, cells = np.reshape(rows, (-1, 3)), itertools.product(range(4), repeat=3)
    assert hypervolume(front, [4, 4, 4]) == sum((front <= cell).all(axis=1).any() for cell in cells)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: gd([1, 2], [[1, 2]]), r"front must have shape \(n, M\)"),
        (lambda: igd(np.empty((0, 2)), [[1, 2]]), "n at least 1"),
        (lambda: gd([[1, 2]], [[1, 2, 3]]), "reference must have the front's 2 objectives"),
        (lambda: spacing([[1, 2], [np.nan, 0]]), "row 1"),
        (lambda: hypervolume([[1, 2]], [3]), "reference_point must be 2 finite numbers"),
    ],
)
def test_a_wrong_argument_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_without_moocore_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "moocore", None)
    assert gd([[0, 1]], [[0, 0]]) == 1
    with pytest.raises(ImportError, match=r"\[pareto\]"):
        igd([[0, 1]], [[0, 0]])


def test_hypervolume_states_its_limit():
    assert hypervolume(np.zeros((1, 31)), np.full(31, 2)) == 2**31
    with pytest.raises(ValueError, match=r"at most 31 objectives.*got 32"):
        hypervolume(np.zeros((1, 32)), np.ones(32))
