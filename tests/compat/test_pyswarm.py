import inspect
import os
import pickle
import sys
import threading
from multiprocessing.pool import ThreadPool

import numpy as np
import pyswarm
import pytest
from scipy import stats

from fastpso.compat.pyswarm import pso
from tests.support import sphere

BOX = [-1, -1], [1, 1]
NO_STOP = {"minstep": -1, "minfunc": -1}


def test_the_signature_is_that_of_pyswarm():
    ours, theirs = (inspect.signature(each).parameters.values() for each in (pso, pyswarm.pso))
    older = [("processes", 1), ("pool", None)]
    assert [(p.name, p.default) for p in ours] == [(p.name, p.default) for p in theirs] + older


def test_the_result_serves_both_generations():
    result = pso(sphere, *BOX, [], None, (), {})
    x, f = result
    assert x is result.x is result[0] is result["x"]
    assert f == result.fun == result[1] == result[-1] == sphere(x) < 1e-6
    assert dict(result).keys() == pyswarm.pso(sphere, *BOX, maxiter=1).keys()
    assert (result.success, result.nfev) == (True, 100 * (result.nit + 1))
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert not hasattr(result, "particles")


def test_particle_output_unpacks_to_four_and_still_to_two():
    result = pso(sphere, *BOX, maxiter=2, particle_output=True)
    x, f, p, fp = result
    assert (p.shape, f) == ((100, 2), fp.min())
    assert result[2] is p is result.particles
    assert len(tuple(result)) == 4
    for _ in range(50):  # Python specializes an instruction that it repeats
        first, second = result
    assert (first is x, second) == (True, f)


def test_with_a_pool_all_particles_follow_the_best_of_the_last_iteration():
    seen = []

    def ever_better(x):
        seen.append(x[0])
        return -len(seen)

    settings = {"swarmsize": 3, "omega": 0, "phip": 0, "phig": 1, "maxiter": 1}
    with ThreadPool(1) as pool:
        pso(ever_better, [0], [9], init=[[1], [5], [8]], pool=pool, **settings)
        assert pool.map(abs, [-1]) == [1]
    assert 1 < seen[3] < 8
    assert 5 < seen[4] < seen[5] == 8


@pytest.mark.skipif(sys.platform != "linux", reason="only there are the processes forked")
def test_processes_need_no_pickling_and_give_what_a_pool_gives():
    def fun(x, lock, caller):
        with lock:
            return sphere(x) + (os.getpid() == caller)

    settings = {"seed": 1, "maxiter": 15, "swarmsize": 20, "ieqcons": [lambda x, *_: x[0] - 0.5]}
    forked = pso(fun, *BOX, args=(threading.Lock(), os.getpid()), processes=2, **settings)
    with ThreadPool(2) as pool:
        threaded = pso(fun, *BOX, args=(threading.Lock(), None), pool=pool, **settings)
    np.testing.assert_equal(dict(forked), dict(threaded))
    assert forked.x == pytest.approx([0.5, 0.25], abs=0.03)


def test_results_are_distributed_like_those_of_pyswarm():
    settings = {"bounds": [(-5, 5)] * 4, "swarmsize": 15, "maxiter": 10, **NO_STOP}
    ours, theirs = (
        [each(sphere, seed=seed, **settings).fun for seed in range(60)]
        for each in (pso, pyswarm.pso)
    )
    assert stats.mannwhitneyu(theirs, ours).pvalue > 0.01


def test_a_particle_follows_what_its_predecessor_has_just_found():
    seen = []
    settings = {"swarmsize": 3, "omega": 0, "phip": 0, "phig": 1, "maxiter": 1}

    def ever_better(x):
        seen.append(x[0])
        return -len(seen)

    pso(ever_better, [0], [9], init=[[1], [5], [8]], **settings)
    assert seen[:3] == [1, 5, 8]
    assert 1 < seen[3] < 8
    assert seen[5] < 8  # it was the best when the iteration began


def test_either_way_of_seeding_repeats_a_run(seed):
    def result(number, **keywords):
        seed(number)
        return pso(sphere, *BOX, maxiter=2, **keywords).fun

    assert result(1) == result(1) != result(2)
    assert result(1, seed=7) == result(2, seed=7) != result(1, seed=[7, 8])


@pytest.mark.parametrize("joined", [False, True])
def test_constraints_get_the_arguments_and_guard_the_objective(joined):
    def fun(x, a, *, b):
        assert x[0] >= a
        assert x[1] <= b
        return sphere(x)

    each = [lambda x, a, b: x[0] - a, lambda x, a, b: b - x[1]]
    form = {"ieqcons": each}
    if joined:
        form = {
            "ieqcons": [lambda *_, b: -1],
            "f_ieqcons": lambda x, a, b: [g(x, a, b) for g in each],
        }
    assert pso(fun, *BOX, args=(0.5,), kwargs={"b": 0}, **form).x == pytest.approx(
        [0.5, 0], abs=0.01
    )


def test_a_tiny_feasible_region_is_found():
    assert pso(sphere, *BOX, ieqcons=[lambda x: 1e-3 - abs(x + 0.7).max()]).success


def test_unmet_constraints_give_the_least_violating_point():
    result = pso(sphere, *BOX, ieqcons=[lambda x: x[0] - 2], maxiter=10, particle_output=True)
    assert (result.x[0], result.fun, result.success) == (1, np.inf, False)
    assert "no feasible point" in result.message
    assert (result.particle_fun == np.inf).all()


def test_nan_is_infeasible_and_ranks_last():
    result = pso(sphere, *BOX, ieqcons=[lambda x: np.nan if x[0] > 0 else 1.0])
    assert result.x == pytest.approx([0, 0.25], abs=0.02)


@pytest.mark.parametrize(
    "settings",
    [
        {"maxiter": 3},
        {"minfunc": 1e-3},
        {"minstep": 1e-2, "minfunc": 0},
        {"patience": 1, **NO_STOP},
    ],
)
def test_each_stop_rule_gives_the_message_of_pyswarm(settings):
    ours, theirs = (each(sphere, *BOX, seed=1, **settings) for each in (pso, pyswarm.pso))
    assert ours.message == theirs.message
    assert ours.nit < 100


def test_patience_counts_iterations_without_improvement():
    assert pso(lambda x: 1, *BOX, patience=4).nit == 4


def test_integers_and_each_particle_s_best():
    result = pso(sphere, bounds=[(0.5, 7.5), (-1, 1)], intvar=iter([0]), particle_output=True)
    assert result.x == pytest.approx([1, 0.25], abs=1e-3)
    assert result.particles.shape == (100, 2)
    np.testing.assert_array_equal(sphere(result.particles), result.particle_fun)


def test_init_is_clipped_and_weights_may_be_negative():
    result = pso(sphere, *BOX, swarmsize=1, init=[[5, 0]], maxiter=0, omega=-0.2, phip=-0.1)
    assert (result.x.tolist(), result.nfev) == ([1, 0], 1)


def test_only_debug_prints(capsys):
    pso(sphere, *BOX, maxiter=2)
    assert capsys.readouterr().out == ""
    pso(sphere, *BOX, maxiter=2, debug=True)
    assert capsys.readouterr().out.count("Best after iteration") == 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"func": 3}, "func must be callable"),
        ({"ub": None}, "both lb and ub"),
        ({"ub": [1]}, "lb and ub must"),
        ({"ub": [1, -2]}, "low above high"),
        ({"ieqcons": sphere}, "ieqcons must be a list"),
        ({"ieqcons": [None]}, r"ieqcons\[0\] must be callable"),
        ({"f_ieqcons": lambda x: None}, "f_ieqcons must return real numbers"),
        ({"swarmsize": 0}, "swarmsize"),
        ({"omega": "big"}, "omega"),
        ({"init": [[0, 0]]}, r"init must have shape \(100, 2\)"),
        ({"processes": 1.5}, "processes"),
        ({"pool": 2}, "pool must have a map"),
        ({"particle_output": 4}, "give processes"),
        ({"intvar": [2]}, "intvar"),
        ({"intvar": [True, False]}, "intvar"),
    ],
)
def test_a_wrong_argument_is_named(settings, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pso(**{"func": sphere, "lb": BOX[0], "ub": BOX[1], **settings})
