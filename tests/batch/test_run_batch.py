import ctypes
import multiprocessing
import os
import threading
import time
from concurrent import futures

import numpy as np
import pytest

import fastpso
from fastpso import methods, problems, run_batch
from fastpso.batch import _chunk
from fastpso.batch._plan import Plan
from tests.support import bits

SPHERE = problems.get("sphere", dim=3, shift=1)
NOISY = problems.get("quartic", dim=3)
BOX = [(-1, 1)] * 2


def own(fun, name="own", **options):
    return problems.Problem(fun, BOX, name=name, **options)


def test_each_run_equals_minimize_in_threads_and_processes():
    centre, names = 0.5, methods.names()
    chosen = [SPHERE, own(lambda x: ((x - centre) ** 2).sum()), NOISY]
    study = run_batch(chosen, names, [3, 1], max_evals=500, workers=2)
    expected = [(p, m, s) for p in chosen for m in names for s in [3, 1]]
    assert [(r.problem, r.method, r.seed) for r in study] == [(p.name, *r) for p, *r in expected]
    for run, (problem, method, seed) in zip(study.runs, expected, strict=True):
        assert bits(run) == bits(fastpso.minimize(problem, method=method, seed=seed, max_evals=500))
        assert run.version == fastpso.__version__


def test_several_objectives_run_as_minimize_pareto_and_are_judged_by_igd(tmp_path):
    zdt, options = problems.get("zdt1", 4), {"max_evals": 400, "archive_size": 9}
    study = run_batch(zdt, "csapso", 2, store=tmp_path / "s", **options)
    expected = [fastpso.minimize_pareto(zdt, method="csapso", seed=s, **options) for s in (0, 1)]
    for found in study, fastpso.Study.load(tmp_path / "s"):
        assert list(map(bits, found)) == list(map(bits, expected))
    sizes = study.values("zdt1", "csapso", lambda run: len(run.fun))
    assert sizes.tolist() == [len(result.fun) for result in expected]
    assert len(study.to_csv().splitlines()) == 3
    igd = [fastpso.indicators.igd(result.fun, zdt.pareto_front(1000)) for result in expected]
    assert found.values("zdt1", "csapso") == pytest.approx(igd)
    unknown = run_batch(own(lambda x: x, n_objectives=2), "auto", 1, workers=1, **options)
    with pytest.raises(ValueError, match=r"several objectives.*metric must be a function"):
        unknown.summary()


def test_a_native_function_runs_on_threads():
    threads = set()

    @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double))
    def native(n, x):
        threads.add(threading.current_thread().name.partition("_")[0])
        return x[0] ** 2

    assert not run_batch(own(native), "pso", 4, max_evals=50, workers=2).failures
    assert threads == {"fastpso"}


def test_the_options_of_minimize_reach_each_run():
    options = {
        "constraints": lambda x: 20 - x[0],
        "integrality": [True, False, False],
        "x0": [30, 1, 1],
        "max_iter": 5,
    }
    (run,) = run_batch(SPHERE, "pso", [7], workers=1, **options)
    assert bits(run) == bits(fastpso.minimize(SPHERE, method="pso", seed=7, **options))


def test_a_stop_rule_may_depend_on_the_problem():
    chosen = [problems.get("sphere", dim) for dim in (2, 5)]
    study = run_batch(chosen, "pso", 1, max_evals=lambda problem: 100 * problem.dim)
    assert [run.nfev for run in study] == [200, 500]


def test_the_error_is_measured_from_the_optimum_where_that_is_known():
    chosen = [own(lambda x: 5.0, "known", f_opt=2), own(lambda x: 5.0, "unknown")]
    assert [run.error for run in run_batch(chosen, "pso", 1, max_evals=9, workers=1)] == [3, 5]


def test_labels_never_clash():
    chosen = [problems.get("sphere", 2), problems.get("sphere", 3), own(sum), own(max)]
    study = run_batch(chosen, ["PSO", methods.PSO(c1=2), "pso"], 1, max_evals=9, workers=1)
    assert study.problems == ["sphere(dim=2)", "sphere(dim=3)", "own", "own #2"]
    assert study.methods == ["pso", "pso(c1=2.0)", "pso #2"]


@pytest.mark.parametrize("error", [ZeroDivisionError, SystemExit])
def test_a_run_that_raises_is_recorded_and_the_rest_go_on(error):
    def broken(x):
        if x[0] > 0.9:
            raise error("too far")
        return -x[0]

    with pytest.warns(RuntimeWarning, match=f"2 of 4 runs failed.*{error.__name__}: too far"):
        study = run_batch([own(broken), SPHERE], "pso", 2, max_evals=500, workers=1)
    assert [run.status for run in study] == ["failed"] * 2 + ["max_evals"] * 2
    for run in study.failures:
        assert "in broken" in run.traceback
        assert not run.success
        assert run.fun == -run.x[0]


def test_a_run_that_kills_its_process_fails_alone():
    def deadly(x):
        return os._exit(1) if x.tobytes() == first else x[0]

    first = fastpso.Optimizer(BOX, method="pso", seed=20).ask()[0].tobytes()
    with pytest.warns(RuntimeWarning, match="1 of 40 runs failed"):
        study = run_batch(own(deadly), "pso", 40, max_evals=10, workers=2)
    assert [(run.seed, "exit status 1" in run.message) for run in study.failures] == [(20, True)]


def test_ctrl_c_keeps_the_finished_runs():
    calls = iter(range(25))

    def interrupted(x):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return x[0]

    with pytest.raises(KeyboardInterrupt) as caught:
        run_batch(own(interrupted), "pso", 5, max_evals=10, workers=1)
    assert [run.seed for run in caught.value.partial_result] == [0, 1]


class Counting(futures.Executor):
    """Runs each call at once."""

    _max_workers = 1
    calls = 0

    def submit(self, function, *args):
        self.calls += 1
        future = futures.Future()
        future.set_result(function(*args))
        return future


def test_an_executor_gets_small_runs_in_chunks():
    executor, variants = Counting(), [methods.PSO(swarm_size=n) for n in range(1, 201)]
    study = run_batch(NOISY, variants, 5, max_evals=10, executor=executor)
    assert executor.calls < 200
    alone = run_batch(NOISY, variants, 5, max_evals=10, workers=1)
    assert list(map(bits, study)) == list(map(bits, alone))


def test_the_standard_process_pool_takes_a_lambda():
    problem, context = own(lambda x: x @ x), multiprocessing.get_context("spawn")
    with futures.ProcessPoolExecutor(1, context) as executor:
        (run,) = run_batch(problem, "pso", 1, max_evals=99, executor=executor)
    assert bits(run) == bits(fastpso.minimize(problem, method="pso", seed=0, max_evals=99))


def test_an_executor_stays_open_and_threads_need_no_pickling():
    lock = threading.Lock()
    locked = own(lambda x: x[0] + lock.locked())
    with futures.ThreadPoolExecutor(2) as executor:
        assert len(run_batch(locked, "pso", 3, max_evals=10, executor=executor)) == 3
        assert executor.submit(abs, -1).result() == 1
    with pytest.raises(TypeError, match=r"'own'.*cannot be pickled.*one worker"):
        run_batch(locked, "pso", 3, max_evals=10, workers=2)


def test_a_chunk_hands_in_finished_runs_without_waiting_for_a_long_one():
    options = dict.fromkeys(["max_evals", "max_time", "target", "tol", "constraints"])
    options |= {"max_iter": 10**4, "on_error": "raise", "eval_timeout": None, "jit": False}
    sizes = [methods.PSO(swarm_size=size) for size in (1, 10**6)]
    (task,) = Plan(SPHERE, sizes, 1, options).tasks
    outcome = _chunk.run_chunk(task, [(0, 0, 0), (1, 1, 0)], bool)
    assert [run["nfev"] for run in outcome.runs] == [10_001]


def test_the_progress_bar_counts_runs(capsys):
    run_batch(SPHERE, "pso", 7, max_evals=10, progress=True)
    assert "7/7" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"problems": []}, ValueError, "problems must not be empty"),
        ({"problems": [sum]}, TypeError, r"problems must hold.*Problem\(fun, bounds\)"),
        ({"problems": {1: SPHERE}}, TypeError, "text as labels"),
        ({"methods": ["pso", "psoo"]}, ValueError, "did you mean 'pso'"),
        ({"methods": None}, TypeError, "method must be"),
        ({"seeds": 0}, ValueError, "seeds must be"),
        ({"seeds": "12"}, TypeError, "seeds must be"),
        ({"seeds": [1, 2, 1]}, ValueError, "1 is repeated"),
        ({"seeds": [None]}, TypeError, "seeds must hold ints"),
        ({"seeds": [-1]}, ValueError, "seed must be"),
        ({"seeds": 10**12}, ValueError, "seeds must be"),
        ({"max_evals": 0}, ValueError, "max_evals must be"),
        ({"x0": [9, 9]}, ValueError, "x0 must lie inside"),
        ({"workers": 0}, ValueError, "workers must be"),
        ({"executor": map}, TypeError, "executor must be"),
        ({"store": 3}, TypeError, "store must be a path"),
    ],
)
def test_a_wrong_argument_is_refused_before_any_run(change, error, words):
    arguments = {"problems": own(pytest.fail), "methods": "pso", "seeds": 2, "workers": 1}
    with pytest.raises(error, match=words):
        run_batch(**arguments | change)


def test_a_dask_cluster_gives_the_same_bits_though_a_worker_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    marker = str(tmp_path / "killed")
    midway = fastpso.Optimizer(BOX, method="pso", seed=30).ask()[0].tobytes()

    def fun(x):
        if x.tobytes() == midway and not os.path.exists(marker):
            os.mkdir(marker)
            os.kill(os.getpid(), 9)
        time.sleep(1e-4)
        return float(np.abs(x).sum())

    arguments = [own(fun), NOISY], "pso", 60
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    )
    with cluster, distributed.Client(cluster) as client:
        study = run_batch(*arguments, max_evals=20, executor=client)
        assert client.submit(abs, -1).result() == 1
    assert os.path.exists(marker)
    assert list(map(bits, study)) == list(map(bits, run_batch(*arguments, max_evals=20, workers=1)))
