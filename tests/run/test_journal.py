"""With a checkpoint, no finished evaluation is lost or repeated."""

import collections
import contextlib
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fastpso import Optimizer, minimize, minimize_pareto
from fastpso._files import paths
from fastpso._run import keeper
from tests.support import bits, sphere, start_python

BOX = [(-5, 5)] * 3
OPTIONS = {"method": "pso", "seed": 1, "max_evals": 100}
KILLS = int(os.environ.get("FASTPSO_KILLS", 2))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


@pytest.mark.parametrize(
    ("workers", "asynchronous"), [(1, False), (2, False), (8, False), (2, True)]
)
def test_after_a_kill_the_same_call_repeats_nothing(path, workers, asynchronous):
    log, rng = path.with_name("log"), random.Random(workers)
    options = {**OPTIONS, "max_evals": 60 * KILLS, "record": True, "asynchronous": asynchronous}
    code = f"""
        import time, fastpso
        def fun(x):
            time.sleep(0.01 * {workers} * (1 + abs(x[0]) % 1))
            with open({str(log)!r}, "a") as file:
                file.write(f"{{x.tobytes().hex()}} {{time.time()}}\\n")
            return ((x - 0.25) ** 2).sum()
        fastpso.minimize(fun, {BOX}, **{options}, workers={workers}, checkpoint={str(path)!r})
    """
    safe = set()
    for _ in range(KILLS):
        log.write_text("")
        wanted = rng.randint(20, 40)
        with start_python(code) as process:
            while len(log.read_text().splitlines()) < wanted:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.005)
            killed = time.time()
            process.send_signal(rng.choice([signal.SIGKILL, signal.SIGTERM, signal.SIGINT]))
            process.communicate(timeout=30)  # the pipes stay open while any worker lives
        ended = [line.split() for line in log.read_text().splitlines()]
        saved = Optimizer.load(path).result()
        kept = {x.tobytes().hex() for x in saved.evaluations.x}
        # The limit allows for a busy machine. bench/slow.py measures the true delay.
        assert {x for x, moment in ended if float(moment) < killed - 1} | safe <= kept
        assert len({x for x, _ in ended} - kept) <= 2 * workers
        safe = kept

    def fun(x):
        again.append(x.tobytes().hex())
        return sphere(x)

    again = []
    result = minimize(fun, BOX, **options, checkpoint=path)
    assert len(result.evaluations) == result.nfev == saved.nfev + len(again)
    assert not safe.intersection(again)
    if not asynchronous:
        expected = minimize(sphere, BOX, **options)
        assert bits(result) == bits(expected)
        np.testing.assert_array_equal(result.evaluations.x, expected.evaluations.x)
    assert sorted(os.listdir(path.parent)) == ["log", path.name]


@pytest.mark.parametrize("solve", [minimize, minimize_pareto])
def test_results_behind_a_hung_point_are_on_disk_and_in_the_partial_result(solve, path):
    options = {"seed": 1, "max_evals": 300, "x0": [[5, 5, 5], *np.linspace([0] * 3, [1] * 3, 8)]}
    options["method"] = "pso" if solve is minimize else "auto"
    calls, release = collections.Counter(), threading.Event()

    def value(x):
        return sphere(x) if solve is minimize else (sphere(x), sphere(x - 1))

    def fun(x):
        if x[0] == 5 and not release.is_set():
            while len(calls) < 20:
                time.sleep(0.01)
            raise OSError("gave up")
        calls[x.tobytes()] += 1
        time.sleep(0.003 * (not release.is_set()))
        return value(x)

    with ThreadPoolExecutor(2) as pool, pytest.raises(OSError, match="gave up") as caught:
        solve(fun, BOX, **options, workers=pool, checkpoint=path, record=True)
    partial = caught.value.partial_result
    assert partial.nfev == len(partial.evaluations) >= 19
    assert np.min(partial.fun) == np.min(partial.evaluations.fun)
    release.set()
    calls.clear()
    assert bits(solve(fun, BOX, **options, checkpoint=path)) == bits(solve(value, BOX, **options))
    assert calls.total() == 300 - partial.nfev


def interrupted(path, count, **options):
    """Leave a checkpoint whose journal has so many evaluations."""
    left = iter(range(count))

    def fun(x):
        if next(left, None) is None:
            raise KeyboardInterrupt
        time.sleep(0.0025)
        return sphere(x)

    with contextlib.suppress(KeyboardInterrupt):
        minimize(fun, BOX, **OPTIONS | options, checkpoint=path)
    return path.read_bytes()


def test_a_journal_cut_anywhere_opens_and_a_damaged_one_warns(path):
    data, counts = interrupted(path, 50), set()
    for cut in range(0, 600, 7):
        path.write_bytes(data[: len(data) - cut])
        counts.add(Optimizer.load(path).result().nfev)
    assert counts == set(range(min(counts), 51))
    path.write_bytes(data[:-3] + b"abc")
    with pytest.warns(RuntimeWarning, match="damaged"):
        assert Optimizer.load(path).result().nfev == 49


def test_a_run_paced_by_the_clock_keeps_its_evaluations(path):
    options = {"max_time": 2, "max_evals": None, "method": "ldw-pso", "record": True}
    interrupted(path, 130, **options)
    saved = Optimizer.load(path).result()
    assert saved.nfev == len(saved.evaluations) == 130
    assert saved.elapsed > 130 * 0.0025


def test_a_larger_budget_goes_on(method_name, path):
    seen = []

    def fun(x):
        seen.append(sphere(x))
        return seen[-1]

    options = {"method": method_name, "seed": 1, "checkpoint": path, "record": True}
    for budget in (33, 34, 500):
        result = minimize(fun, BOX, max_evals=budget, **options)
        assert (result.nfev, result.fun) == (budget, min(seen))
        assert result.evaluations.fun.tolist() == seen


def test_other_budgets_grow_too_and_a_converged_run_takes_one(path):
    assert minimize(sphere, BOX, max_iter=3, checkpoint=path).nit == 3
    assert minimize(sphere, BOX, max_iter=5, checkpoint=path).nit == 5
    converged = minimize(sphere, BOX, seed=0, checkpoint=path.with_name("other"))
    budget = converged.nfev + 10
    assert (
        minimize(sphere, BOX, max_evals=budget, checkpoint=path.with_name("other")).nfev == budget
    )


def test_a_long_record_is_not_written_again_each_time(path, monkeypatch):
    sizes = []

    @contextlib.contextmanager
    def measuring(target):
        with paths.replacing(target) as file:
            yield file
            sizes.append(file.tell())

    monkeypatch.setattr(keeper, "replacing", measuring)
    monkeypatch.setattr(keeper, "_SAVE_EVERY", 0)
    monkeypatch.setattr(keeper, "_SAVE_SHARE", 1e9)
    options = {**OPTIONS, "max_evals": 40_000, "record": True, "vectorized": True}
    minimize(sphere, BOX * 10, **options, checkpoint=path)
    assert sum(size for size in sizes if size > keeper._SMALL_STATE) < 3 * sizes[-1]


def test_a_run_that_its_callback_ended_stays_ended(path):
    class AfterThree:
        calls = 0

        def __call__(self, result):
            self.calls += 1
            return self.calls == 3

    first = minimize(sphere, BOX, seed=1, checkpoint=path, callback=AfterThree())
    again = minimize(pytest.fail, BOX, seed=1, checkpoint=path, callback=AfterThree())
    assert (bits(again), again.status) == (bits(first), "callback")
    assert bits(minimize(sphere, BOX, seed=1, checkpoint=path)) == bits(
        minimize(sphere, BOX, seed=1)
    )


def test_a_path_means_what_the_system_means_by_it(tmp_path, monkeypatch):
    (tmp_path / "far" / "inner").mkdir(parents=True)
    (tmp_path / "link").symlink_to("far/inner")
    (tmp_path / "run").write_text("unrelated")
    monkeypatch.chdir(tmp_path)

    def wandering(x):
        os.chdir("/")
        return sphere(x)

    first = minimize(wandering, BOX, **OPTIONS, checkpoint="link/../run")
    assert bits(minimize(pytest.fail, BOX, **OPTIONS, checkpoint=tmp_path / "far/run")) == bits(
        first
    )
    assert (tmp_path / "run").read_text() == "unrelated"


def test_a_second_writer_is_refused_under_any_spelling(path, monkeypatch):
    monkeypatch.setattr("fastpso._files.lock._PATIENCE", 0)
    (alias := path.with_name("alias")).symlink_to(path)
    code = f"import fastpso; fastpso.minimize(sum, {BOX}, seed=4, checkpoint={str(alias)!r})"

    def intrude(result):
        with pytest.raises(RuntimeError, match="in use"):
            minimize(pytest.fail, BOX, seed=4, checkpoint=alias)
        with pytest.raises(RuntimeError, match="in use"):
            Optimizer(BOX).save(alias)
        assert Optimizer.load(alias).result().seed == 3
        assert "in use" in start_python(code).communicate()[1]
        return True

    assert minimize(sphere, BOX, seed=3, checkpoint=path, callback=intrude).status == "callback"
    assert sorted(os.listdir(path.parent)) == ["alias", path.name]
