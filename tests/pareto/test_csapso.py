"""CSAPSO, for one objective and for several."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fastpso import ParetoOptimizer, indicators, minimize_pareto, problems, reference
from fastpso._run.objective import Objective
from fastpso.methods import CSAPSO
from fastpso.reference._pareto import ParetoRun, csapso
from tests.replay import BOX, LANDSCAPES, EngineDraws, assert_same_run, bowl

OTHER = CSAPSO(9, 1.4, 0.1, 2, 1, mutate_every=2, mutation_index=3, vmax=0.1, boundary="damp")


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize("method", [CSAPSO(), OTHER, CSAPSO(mutate_every=0)])
def test_a_run_with_one_objective_matches_the_twin(method, landscape):
    assert_same_run(method, fun=LANDSCAPES[landscape], max_iter=15)


@pytest.mark.parametrize("landscape", LANDSCAPES)
@pytest.mark.parametrize(("method", "count"), [(CSAPSO(), 2), (OTHER, 3)])
def test_a_run_with_several_objectives_matches_the_twin(method, count, landscape):
    def fun(x):
        return np.c_[LANDSCAPES[landscape](x), bowl(x - 2), bowl(x + 1)][:, :count]

    options = {"method": method, "archive_size": 12, "seed": 7, "max_iter": 15}
    ours = minimize_pareto(fun, BOX, vectorized=True, **options)
    setup = ParetoOptimizer(BOX, **options)._run.setup
    run = ParetoRun(setup, Objective(fun, BOX, (), True, True), EngineDraws(7))
    theirs = run.finish(csapso(method, run))
    assert ours.history.front_size.max() == 12  # so pruning has been compared too
    np.testing.assert_allclose(ours.x, theirs.x, rtol=0, atol=1e-8)
    assert list(ours.history) == list(theirs.history)
    for name in ours.history:
        np.testing.assert_allclose(ours.history[name], theirs.history[name], 1e-7, err_msg=name)


def test_the_weights_follow_the_attractor_and_equation_3():
    optimizer = ParetoOptimizer([(0, 1)], method=CSAPSO(swarm_size=2), seed=1, max_iter=100)
    optimizer.ask()
    optimizer.tell([[1, 39], [19, 1]])  # best / mean is 1/10 and 1/20
    start = [optimizer._run.read(f"chaos.{axis}").item() for axis in "xyz"]
    optimizer.tell(optimizer.ask() * [1, 1])
    history = optimizer.result().history

    def roessler(_, s):
        return -(s[1] + s[2]), s[0] + 0.2 * s[1], 0.4 + s[2] * (s[0] - 5.7)

    x, y, _ = solve_ivp(roessler, (0, 0.5), start, rtol=1e-10, atol=1e-10).y[:, -1]
    assert history.c1[1] == pytest.approx(0.5 + 2 * (x + 8.2) / 18.4, abs=1e-4)
    assert history.c2[1] == pytest.approx(0.5 + 2 * (y + 9.7) / 16.7, abs=1e-4)
    assert history.w[1] == pytest.approx(0.9 - 0.075 - 0.6 / 100)


def test_a_full_archive_drops_the_least_crowding_distance():
    optimizer = ParetoOptimizer([(0, 1)], method=CSAPSO(swarm_size=5), archive_size=4)
    optimizer.ask()
    # The inner distances are 0.2 + 0.7, 0.6 + 0.4 and 0.8 + 0.3.
    optimizer.tell([[0, 1000], [1, 500], [2, 300], [10, 0], [7, 100]])
    assert optimizer.result().fun.tolist() == [[0, 1000], [2, 300], [7, 100], [10, 0]]


@pytest.mark.parametrize("name", ["sch1", "sch2", "zdt2", "zdt3"])
def test_the_papers_distance_to_the_front_is_reached(name):
    problem = problems.get(name)
    truth = problem.pareto_front(20_000)
    runs = [minimize_pareto(problem, method="csapso", seed=s, max_iter=100) for s in range(11)]
    assert np.median([indicators.gd(run.fun, truth) for run in runs]) <= 3.4e-4


def test_the_twin_exists_for_csapso_only():
    with pytest.raises(ValueError, match=r"must be csapso.*got 'auto'"):
        reference.minimize_pareto(problems.get("zdt1"), method="auto")
