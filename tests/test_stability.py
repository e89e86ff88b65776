"""`stability` against eigenvalues, simulation and the C code."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastpso import methods
from fastpso._stability import stability
from tests.replay import EngineDraws, prepared

ROWS = [
    # w, c1, c2; mean_rate, period, rms_rate, c_limit, spread, typical_rate, verdict
    (0.7298, 1.4962, 1.4962, 0.8543, 4.38, 0.9717, 3.3475, 1.0429, 0.91, "converges"),
    (0.55, 1.75, 1.70, 0.7416, 3.72, 0.9252, 3.9385, 0.8022, 0.82, "converges"),
    (0.71, 1.74, 1.67, 0.8426, 4.01, 0.9963, 3.4490, 3.2891, 0.91, "converges"),
    (0.2, 0.2, 0.2, 0.7236, None, 0.7352, 3.8400, 0.0762, 0.71, "converges"),
    (0.7, 2, 2, 0.8367, 3.59, 1.0600, 3.4971, math.inf, 0.94, "erratic"),
    (0.5, 0.5, 3, 0.7071, 3.59, 1.0170, 3.4186, math.inf, 0.85, "erratic"),
    (0.9, 2, 2, 0.9487, 3.87, 1.1377, 1.8240, math.inf, 1.03, "diverges"),
    (0.1, 2.5, 2.5, 1.3245, 2, 1.6951, 3.6554, math.inf, 1.05, "diverges"),
]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: str(row[:3]))
def test_known_weights(row):
    s = stability(*row[:3])
    exact = s.mean_rate, s.rms_rate, s.c_limit, s.spread
    assert exact == pytest.approx((row[3], *row[5:8]), abs=5e-5)
    assert (s.period, s.typical_rate) == pytest.approx((row[4], row[8]), abs=7e-3)
    assert s.motion == {None: "monotone", 2: "zigzag"}.get(row[4], "oscillating")
    assert s.verdict == row[9]
    assert f": {s.verdict}; " in repr(s)


def test_the_closed_forms_agree_with_eigenvalues(monkeypatch):
    """The step acts on (x, v). Two Gauss points per draw give its moments exactly."""
    monkeypatch.setattr("fastpso._stability.typical_rates", lambda *args, **options: 1)
    draws, seen = 0.5 + np.array([-1, 1]) / math.sqrt(12), set()
    for w, c1, c2 in np.random.default_rng(0).uniform([-1.2, 0, 0], [1.2, 3, 3], (500, 3)):
        pulls = np.add.outer(c1 * draws, c2 * draws).ravel()
        steps = [np.array([[1 - pull, w], [-pull, w]]) for pull in pulls]
        roots = np.linalg.eigvals(np.mean(steps, axis=0))
        second = np.abs(np.linalg.eigvals(np.mean([np.kron(m, m) for m in steps], axis=0))).max()
        s, leading = stability(w, c1, c2), roots[np.abs(roots).argmax()]
        assert (s.mean_rate, s.rms_rate**2) == pytest.approx((abs(leading), second))
        assert (s.order1, s.order2) == (abs(leading) < 1, second < 1)
        assert abs(np.angle(leading)) == pytest.approx(2 * np.pi / (s.period or np.inf))
        if abs(w) < 1:
            assert stability(w, c1, c1).c_limit == pytest.approx(24 * (1 - w**2) / (7 - 5 * w))
        seen |= {s.motion, (s.order1, s.order2)}
    assert len(seen) == 6


def stuck_swarm(w, c1, c2, x, p, g, steps):
    """Return the positions of `pso`'s particles, far from any wall, while no best point moves."""
    size, dim = 50, 400
    method = methods.PSO(swarm_size=size, inertia=w, c1=c1, c2=c2, vmax=1)
    state = {"swarm.x": x, "swarm.v": 0, "swarm.p": p}
    state = {name: np.full((size, dim), value) for name, value in state.items()}
    state["swarm.g"] = np.full(dim, g)
    optimizer = prepared(method, [(-1e99, 1e99)] * dim, np.zeros(size), state, max_iter=steps)
    path = []
    while not optimizer.done:
        path.append(optimizer.ask().ravel())
        optimizer.tell(np.ones(size))
    return np.array(path)


@pytest.mark.parametrize("weights", [(0.4677, 1.49445, 1.49445), (0.2, 0.2, 0.2), (-0.3, 0.4, 1.2)])
def test_the_engine_comes_to_rest_with_the_predicted_spread(weights):
    x = stuck_swarm(*weights, x=0, p=1, g=4, steps=60)[-1]
    assert x.mean() == pytest.approx(np.average([1, 4], weights=weights[1:]), abs=0.04)
    assert x.std() == pytest.approx(3 * stability(*weights).spread, rel=0.03)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: str(row[:3]))
def test_the_paths_of_the_engine_shrink_at_the_typical_rate(row):
    logs = np.log(np.abs(stuck_swarm(*row[:3], x=1, p=0, g=0, steps=80))).mean(axis=1)
    rate = np.exp((logs[79] - logs[39]) / 40)
    assert rate == pytest.approx(stability(*row[:3]).typical_rate, abs=0.005)


FINITE = st.floats(allow_nan=False, allow_infinity=False)


@given(
    FINITE | st.floats(-1.01, 1.01), FINITE.map(abs), st.floats(5e-324, 1.7e308) | st.floats(1, 3)
)
def test_any_finite_weights_get_a_consistent_answer(w, c1, c2):
    s = stability(w, c1, c2)
    assert not any(value != value for value in dataclasses.astuple(s))
    assert max(s.mean_rate, s.typical_rate) <= s.rms_rate * (1 + 1e-4)
    assert s.order1 or not s.order2
    assert s.verdict == "diverges" or abs(w) < 1
    assert repr(s).count("\n") == 2


@pytest.mark.parametrize(
    ("weights", "word"),
    [
        ((np.nan, 1, 1), "w"),
        ((0.5, -1, 2), "c1"),
        ((0.5, 1, np.inf), "c2"),
        ((0.5, 0, 0), "c1 and"),
    ],
)
def test_wrong_weights_are_refused_by_name(weights, word):
    with pytest.raises(ValueError, match=f"^{word} "):
        stability(*weights)


def subswarm_system(w, own, social, k1, k2):
    """Return F and R of Zdiri et al., eq. 25 and 26, with +w in row 4, column 7 of F.

    z(t + 1) = F z(t) + R E, for z = (x1..x4 at t, x1..x3 at t - 1) and E = (p1..p4, g).
    """
    z, e = np.split(np.eye(12), [7])
    u = [
        (w - own[i] - social[i]) * z[i] - w * z[4 + i] + own[i] * e[i] + social[i] * e[4]
        for i in range(3)
    ]
    x3 = z[2] + u[2] + w * k1 * u[0] + w * k2 * u[1]
    x4 = z[3] / 6 + e[3] / 3 + e[4] / 2 + (1 - w * k1) * u[0] + (1 - w * k2) * u[1] - u[2]
    return np.split(np.array([z[0] + u[0], z[1] + u[1], x3, x4, *z[:3]]), [7], axis=1)


@pytest.mark.parametrize("case", range(5))
def test_the_recurrence_of_the_four_subswarms_is_a_step_of_the_engine(case):
    rng = np.random.default_rng(case)
    (w, c1, c2, f1, f2), z, e = rng.uniform(0.2, 2, 5), rng.normal(size=7), rng.normal(size=5)
    state = {"swarm.x": z[:4], "swarm.v": [*(z[:3] - z[4:]), 9], "swarm.p": e[:4], "swarm.g": e[4:]}
    method = methods.MsPSO(swarm_size=4, inertia=w, c1=c1, c2=c2)
    optimizer = prepared(method, [(-1e4, 1e4)], [0] * 4, state)
    first = optimizer.ask()
    optimizer.tell([f1, f2])
    stepped = np.append(first, optimizer.ask())

    r1, r2 = EngineDraws(7).random((3, 2)).T
    F, R = subswarm_system(w, c1 * r1, c2 * r2, (f1 + f2) / f1, (f1 + f2) / f2)
    np.testing.assert_allclose(stepped, (F @ z + R @ e)[:4], rtol=1e-12)
    F[3, 6] = -w  # as printed
    assert abs(stepped[3] - (F @ z + R @ e)[3]) > 1e-3


@pytest.mark.parametrize("w", [0.4677, 0.9, 1.13])
def test_the_mean_of_the_four_subswarms_is_as_stable_as_a_plain_particle(w):
    c1, c2, e = 1.2, 1.8, np.arange(1, 6)
    F, R = subswarm_system(w, [c1 / 2] * 3, [c2 / 2] * 3, 1.25, 5)
    radius = np.abs(np.linalg.eigvals(F)).max()
    assert radius == pytest.approx(stability(w, c1, c2).mean_rate, rel=1e-4)
    rest = [*((c1 * e[:3] + c2 * e[4]) / (c1 + c2)), 0.4 * e[3] + 0.6 * e[4]]
    np.testing.assert_allclose(np.linalg.solve(np.eye(7) - F, R @ e)[:4], rest)
