import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastpso
from fastpso import methods, minimize, problems
from tests.support import bits, sphere


def test_a_result_reads_as_items_prints_short_and_pickles():
    result = minimize(problems.get("sphere", 1000), method="pso", seed=1, max_iter=3)
    assert result["x"] is result.x
    assert dict(result)["nfev"] == 160
    assert "fun" in result
    with pytest.raises(KeyError):
        result["keys"]
    with pytest.raises(AttributeError, match="it has nfev"):
        _ = result.history.eta
    lines = str(result).splitlines()
    assert [line.split(":")[0].strip() for line in lines if ":" in line] == list(result)[:-3]
    assert max(map(len, lines)) < 110
    assert bits(pickle.loads(pickle.dumps(result))) == bits(result)


@given(iterations=st.integers(0, 2100) | st.sampled_from([1022, 1023, 1024, 2046, 2047, 2048]))
def test_the_history_is_an_even_sample_of_the_running_best(iterations):
    lows = []

    def fun(points):
        values = np.sin(len(lows) * points[:, 0]) / (1 + 1 / (1 + len(lows)))
        lows.append(values.min())
        return values

    method = methods.PSO(swarm_size=2)
    options = {"seed": 0, "vectorized": True, "max_iter": iterations}
    history = minimize(fun, [(0, 1)], method=method, **options).history
    assert min(iterations + 1, 512) <= len(history.nit) <= 1024
    assert (history.nit[0], history.nit[-1]) == (0, iterations)
    assert len(set(np.diff(history.nit[:-1]))) <= 1
    np.testing.assert_array_equal(history.nfev, 2 * history.nit + 2)
    np.testing.assert_array_equal(history.fun, np.minimum.accumulate(lows)[history.nit])


def test_a_callable_inertia_gets_the_iteration_and_the_horizon():
    method = methods.PSO(inertia=lambda t, horizon: t + horizon / 1000)
    history = minimize(sphere, [(0, 1)], method=method, seed=0, max_iter=49).history
    assert history.adapted == ("w",)
    np.testing.assert_array_equal(history.w[1:], np.arange(1, 50) + 0.049)
    with pytest.raises(ValueError, match=r"inertia\(1, 49\) must be a finite number, got nan"):
        minimize(sphere, [(0, 1)], method=methods.PSO(inertia=lambda *_: np.nan), max_iter=49)


def test_an_answer_prints_whole_up_to_a_screenful():
    def printed(dim):
        return str(minimize(np.sum, [(j, j) for j in range(dim)], max_evals=1))

    assert " ".join(f"{j}." for j in range(100)) in " ".join(printed(100).split())
    assert len(printed(10_000).splitlines()) < 20


def test_a_named_answer_prints_by_name_and_its_text_is_escaped():
    space = {"<b>": fastpso.Choice(["a & b"]), "n": fastpso.Integer(7, 7)}
    result = minimize(lambda point: 0.0, space)
    assert [line.strip() for line in str(result).splitlines()[:2]] == ["x: <b> = a & b", "n   = 7"]
    assert "&lt;b&gt; = a &amp; b" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
