"""An objective with internal state, through every way of running."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest

from fastpso import minimize, run_batch
from fastpso.problems import Problem
from tests.support import bits, run_python, sphere

BOX = [(-5, 5)] * 3
OPTIONS = {"method": "pso", "seed": 1, "max_evals": 80}


class Simulator:
    """Keeps its inputs between two steps, and notes each time that it is unpickled."""

    def __init__(self, log=None):
        self.log, self.mesh = log, np.zeros(2**17)

    def __setstate__(self, state):
        vars(self).update(state)
        if self.log:
            with open(self.log, "a") as file:
                file.write("x")

    def __call__(self, x):
        self.inputs = x
        time.sleep(0.001)
        return sphere(self.inputs)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        "worker_dashboard_address": "127.0.0.1:0",
        "local_directory": str(tmp_path_factory.mktemp("dask")),
    }
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(params=["count", "executor", "map", "dask", "dask executor"])
def workers(request):
    context = multiprocessing.get_context("spawn")
    if request.param == "count":
        yield 2
    elif "dask" in request.param:
        client = request.getfixturevalue("client")
        yield client.get_executor() if "executor" in request.param else client
    else:
        with ProcessPoolExecutor(2, context) if request.param != "map" else context.Pool(2) as pool:
            yield pool.map if request.param == "map" else pool


def test_each_worker_has_its_own_copy_and_gets_it_once(workers, tmp_path):
    expected = minimize(sphere, BOX, **OPTIONS)
    result = minimize(Simulator(tmp_path / "log"), BOX, **OPTIONS, workers=workers)
    assert bits(result) == bits(expected)
    assert len((tmp_path / "log").read_text()) <= 2
    if not callable(workers):
        where = {"workers" if workers == 2 else "executor": workers}
        study = run_batch(Problem(Simulator(), BOX), "pso", 6, max_evals=80, **where)
        alone = run_batch(Problem(sphere, BOX), "pso", 6, max_evals=80, workers=1)
        assert list(map(bits, study)) == list(map(bits, alone))


def test_a_large_objective_does_not_travel_with_every_point(client, monkeypatch):
    sizes, submit = [], client.submit

    def measuring(function, letter, **options):
        sizes.append(len(letter.parcel[1] or ""))
        return submit(function, letter, **options)

    monkeypatch.setattr(client, "submit", measuring)
    minimize(Simulator(), BOX, **OPTIONS | {"max_evals": 400}, workers=client)
    assert 0 < np.count_nonzero(sizes) < len(sizes) / 2


def test_threads_that_share_a_changing_object_get_a_warning():
    with ThreadPoolExecutor(2) as pool:
        for fun in (Simulator(), Simulator().__call__):
            with pytest.warns(RuntimeWarning, match="share one Simulator.*'inputs'"):
                minimize(fun, BOX, **OPTIONS, workers=pool)
        with pytest.warns(RuntimeWarning, match="share one Simulator"):
            run_batch(Problem(Simulator(), BOX), "pso", 4, max_evals=20, executor=pool)


def test_a_generator_that_is_copied_to_processes_gets_a_warning():
    rng = np.random.default_rng(0)
    with pytest.warns(RuntimeWarning, match="Each process gets a copy.*inside the function"):
        minimize(lambda x, rng: rng.random(), BOX, args=rng, max_evals=2, workers=2)


def test_a_vectorized_batch_has_a_part_for_each_thread_of_a_map():
    sizes = []
    with ThreadPool(8) as pool:
        options = {**OPTIONS, "vectorized": True, "workers": pool.map}
        minimize(lambda x: sizes.append(len(x)) or sphere(x), BOX, **options)
    assert sizes == [5] * 16


def test_what_workers_print_and_write_arrives(tmp_path):
    code = f"""
        import builtins, os, fastpso
        def fun(x):
            print("line")
            if not hasattr(builtins, "log"):
                builtins.log = open(os.path.join({str(tmp_path)!r}, str(os.getpid())), "w")
            return builtins.log.write("x")
        fastpso.minimize(fun, [(0, 1)], max_evals=100, workers=2)
    """
    assert run_python(code, env={**os.environ, "PYTHONUNBUFFERED": ""}).count("line") == 100
    assert sum(len(file.read_text()) for file in tmp_path.iterdir()) == 100


def in_a_daemon(_):
    with pytest.warns(RuntimeWarning, match="daemonic"):
        result = minimize(sphere, BOX, **OPTIONS, workers=2)
    with pytest.warns(RuntimeWarning, match="daemonic"):
        (run,) = run_batch(Problem(sphere, BOX), "pso", [1], max_evals=80, workers=2)
    return bits(result), bits(run)


def test_inside_a_pool_the_work_goes_on_with_one_worker():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(in_a_daemon, [0]) == (bits(minimize(sphere, BOX, **OPTIONS)),) * 2


def test_with_numpy_alone_a_default_batch_runs_and_names_the_extra():
    run_python("""
        import warnings, fastpso._parallel.workers
        sys.modules.update(joblib=None, cloudpickle=None)
        fastpso._parallel.workers.usable_cores = lambda: 2
        problem = fastpso.problems.Problem(lambda x: x[0], [(0, 1)])
        with warnings.catch_warnings(record=True) as caught:
            assert len(fastpso.run_batch(problem, "pso", 3, max_evals=9)) == 3
        assert "[parallel]" in str(caught[0].message)
    """)
