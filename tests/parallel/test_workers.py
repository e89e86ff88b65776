import multiprocessing
import os
import pickle
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from fastpso import minimize, problems
from fastpso._parallel.transport import PortableError
from tests.support import bits, sphere, start_python

BOX = [(-5, 5)] * 3
OPTIONS = {"seed": 1, "max_evals": 250}


def closure(centre):
    return lambda x: ((x - centre) ** 2).sum(axis=-1)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_closure_in_processes_gives_the_same_bits(vectorized):
    options = {**OPTIONS, "vectorized": vectorized, "constraints": lambda x: x[..., 0] - 1}
    expected = minimize(closure(2), BOX, **options)
    assert bits(minimize(closure(2), BOX, **options, workers=2)) == bits(expected)


def test_a_users_pools_take_closures_and_stay_open():
    expected = bits(minimize(closure(2), BOX, **OPTIONS))
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as executor, context.Pool(1) as pool:
        for workers in (executor, executor.map, pool.map):
            assert bits(minimize(closure(2), BOX, **OPTIONS, workers=workers)) == expected
        assert executor.submit(abs, -1).result() == 1


def test_noise_does_not_depend_on_how_a_batch_is_split():
    runs = [minimize(problems.get("quartic", 5), **OPTIONS, workers=n) for n in (1, 3, -1)]
    assert bits(runs[0]) == bits(runs[1]) == bits(runs[2])


def test_an_exception_in_a_process_surfaces_and_no_worker_stays_busy(tmp_path):
    def fun(x):
        (tmp_path / str(os.getpid())).touch()
        if x[0] == 5:
            raise KeyError("no such cell", 7)
        time.sleep(600)

    with pytest.raises(KeyError) as caught:
        minimize(fun, BOX, x0=[5, 0, 0], workers=2)
    assert caught.value.args == ("no such cell", 7)
    assert "in fun" in str(caught.value.__cause__)
    assert caught.value.partial_result.nfev == 0
    for started in tmp_path.iterdir():
        with pytest.raises(ProcessLookupError):
            os.kill(int(started.name), 0)


def test_workers_end_when_their_parent_is_killed():
    process = start_python("""
        import time, fastpso
        def fun(x):
            print("busy", flush=True)
            time.sleep(100)
        fastpso.minimize(fun, [(0, 1)], workers=2)
    """)
    assert process.stdout.readline().startswith("busy")
    process.kill()
    process.communicate(timeout=30)  # the pipes stay open while any worker lives


def test_a_worker_that_dies_is_an_error_with_the_best_point():
    with pytest.raises(RuntimeError, match="worker") as caught:
        minimize(lambda x: os._exit(1) if x @ x < 0.01 else x @ x, BOX, seed=0, workers=2)
    assert caught.value.partial_result.fun >= 0.01


def test_an_exception_in_a_thread_is_the_same_object():
    error = StopIteration()

    def fun(x):
        if sphere(x) < 0.01:
            raise error
        return sphere(x)

    with ThreadPoolExecutor(2) as pool:
        for workers in (pool, pool.map, map):
            with pytest.raises(StopIteration) as caught:
                minimize(fun, BOX, seed=0, workers=workers)
            assert caught.value is error
            assert sphere(error.partial_result.x) == error.partial_result.fun


class NeedsTwoError(Exception):
    def __init__(self, cell, reason):
        super().__init__(f"{cell}: {reason}")
        self.cell, self.lock = cell, threading.Lock()


class RewordsError(Exception):
    def __init__(self, cell):
        super().__init__(f"bad {cell}")
        self.cell = cell


@dataclass(frozen=True)
class FrozenError(Exception):
    cell: int


@pytest.mark.parametrize("error", [NeedsTwoError(3, "melted"), RewordsError(3), FrozenError(3)])
def test_exceptions_that_pickle_badly_still_arrive_whole(error):
    arrived = pickle.loads(pickle.dumps(PortableError(error))).error
    assert (type(arrived), str(arrived), arrived.cell) == (type(error), str(error), 3)


def test_what_cannot_be_sent_or_mapped_is_explained():
    with pytest.raises(TypeError, match="ThreadPoolExecutor"):
        minimize(lambda x, lock: 0.0, BOX, args=(threading.Lock(),), workers=2)
    with pytest.raises(TypeError, match="like map"):
        minimize(sphere, BOX, workers=lambda function, items: [])
