"""Saving and resuming."""

import contextlib
import errno
import os
import signal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpso import Optimizer, methods, minimize, problems
from tests.support import bits, cases, finish, run_python, sphere, start_python

BOX = [(-5, 5)] * 3
OPTIONS = {"method": "pso", "seed": 1, "max_evals": 500}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


def failing_after(calls, fun):
    left = iter(range(calls))

    def wrapped(x):
        if next(left, None) is None:
            raise KeyboardInterrupt
        return fun(x)

    return wrapped


@settings(max_examples=settings.default.max_examples // 5)
@given(case=cases(), calls=st.lists(st.integers(0, 150), max_size=3))
def test_a_run_broken_anywhere_resumes_to_the_same_bits(method_name, path, case, calls):
    path.unlink(missing_ok=True)
    for count in calls:
        with contextlib.suppress(KeyboardInterrupt):
            case.minimize(method_name, failing_after(count, case.fun), checkpoint=path)
    expected = bits(case.minimize(method_name))
    assert bits(case.minimize(method_name, checkpoint=path)) == expected
    assert bits(case.minimize(method_name, pytest.fail, checkpoint=path)) == expected


def test_a_long_run_saved_often_keeps_its_bits(method_name, path):
    """Controllers, restarts and the history's thinning come only after many iterations."""
    problem = problems.get("rastrigin", 4, shift=1)
    options = {"method": method_name, "seed": 3, "max_iter": 1100}
    for stop in (1, 49, 50, 275, 460, 1025):
        minimize(problem, **options, checkpoint=path, callback=lambda r, stop=stop: r.nit == stop)
    assert bits(minimize(problem, **options, checkpoint=path)) == bits(minimize(problem, **options))


def test_an_unseeded_call_takes_the_files_seed(path):
    first = minimize(sphere, BOX, max_evals=900, checkpoint=path, callback=lambda result: True)
    resumed = minimize(sphere, BOX, max_evals=900, checkpoint=path)
    assert bits(resumed) == bits(minimize(sphere, BOX, max_evals=900, seed=first.seed))


def test_a_run_that_met_its_target_goes_on_to_a_lower_one(path):
    assert minimize(sphere, BOX, **OPTIONS, target=1, checkpoint=path).status == "target"
    resumed = minimize(sphere, BOX, **OPTIONS, target=-1, checkpoint=path)
    assert bits(resumed) == bits(minimize(sphere, BOX, **OPTIONS))


@pytest.mark.parametrize(
    "change",
    [
        {"bounds": [(-5, 6)] * 3},
        {"bounds": [(-5, 5)] * 4},
        {"method": methods.PSO(c1=1)},
        {"method": "auto"},
        {"seed": 2},
        {"max_evals": 499},
        {"max_iter": 100},
        {"max_time": 100},
        {"integrality": True},
        {"constraints": sphere},
    ],
    ids=str,
)
def test_another_runs_file_is_refused_and_kept(path, change):
    minimize(sphere, BOX, **OPTIONS, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"another run.*{next(iter(change))}"):
        minimize(pytest.fail, **{"bounds": BOX, **OPTIONS, **change}, checkpoint=path)
    assert path.read_bytes() == before


def test_another_built_in_problem_is_another_run(path):
    minimize(problems.get("sphere", 3, shift=1), **OPTIONS, checkpoint=path)
    with pytest.raises(ValueError, match=r"another run.*problem"):
        minimize(problems.get("sphere", 3, shift=2), **OPTIONS, checkpoint=path)


def test_a_users_problem_around_a_built_in_function_resumes(path):
    problem = problems.Problem(problems.get("sphere", 3).fun, BOX)
    first = minimize(problem, **OPTIONS, checkpoint=path)
    assert bits(minimize(problem, **OPTIONS, checkpoint=path)) == bits(first)


def test_a_path_that_cannot_be_written_fails_before_any_evaluation(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"checkpoint.*absent"):
        minimize(pytest.fail, BOX, checkpoint=tmp_path / "absent" / "run")
    with pytest.raises(IsADirectoryError):
        minimize(pytest.fail, BOX, checkpoint=tmp_path)


def test_code_is_passed_again_on_loading(path):
    def inertia(t, horizon):
        return 0.9 - t / horizon / 2

    def constraint(x):
        return x[0]

    method = methods.PSO(inertia=inertia)
    optimizer = Optimizer(BOX, **OPTIONS | {"method": method}, constraints=constraint)
    optimizer.tell(sphere(optimizer.ask()))
    optimizer.save(path)
    expected = bits(finish(optimizer, sphere))
    for code in ({"inertia": inertia}, {"method": method}):
        loaded = Optimizer.load(path, constraints=constraint, **code)
        assert bits(finish(loaded, sphere)) == expected
    with pytest.raises(TypeError, match="callable as its 'inertia'"):
        Optimizer.load(path, constraints=constraint)
    with pytest.raises(TypeError, match="pass the same ones as constraints="):
        Optimizer.load(path, inertia=inertia)
    with pytest.raises(TypeError, match="no callable named 'c1'"):
        Optimizer.load(path, constraints=constraint, inertia=inertia, c1=inertia)


def test_a_kill_at_any_moment_even_while_writing_loses_nothing(path):
    code = f"""
        import fastpso, fastpso._run.keeper, os, signal
        fastpso._run.keeper._SAVE_EVERY, fastpso._run.keeper._SAVE_SHARE = 0, 1e9
        def callback(result):
            if result.nit % 100 == 0:
                print(flush=True)
                if result.nit == 100 and sys.stdin.readline() == "while writing":
                    os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
        problem = fastpso.problems.get("rastrigin", 5)
        path = {str(path)!r}
        fastpso.minimize(problem, seed=1, max_iter=2000, checkpoint=path, callback=callback)
    """
    process = start_python(code, stdin=-1)
    process.communicate("while writing")
    assert process.returncode == -signal.SIGKILL
    assert Optimizer.load(path).result().nit == 99
    with start_python(code, stdin=-1) as process:
        process.stdin.close()
        for _ in range(2):
            process.stdout.readline()
        process.kill()
    assert Optimizer.load(path).result().nit >= 199
    problem = problems.get("rastrigin", 5)
    resumed = minimize(problem, seed=1, max_iter=2000, checkpoint=path)
    assert bits(resumed) == bits(minimize(problem, seed=1, max_iter=2000))
    assert os.listdir(path.parent) == [path.name]


def test_a_full_disk_leaves_the_previous_checkpoint_whole(path):
    out = run_python(f"""
        import fastpso, resource
        def fill_disk(result):
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        try:
            fastpso.minimize(sum, {BOX}, **{OPTIONS}, checkpoint={str(path)!r}, callback=fill_disk)
        except OSError as error:
            print(error.errno, error.partial_result.nfev)
    """)
    assert out.split() == [str(errno.EFBIG), "500"]
    assert os.listdir(path.parent) == [path.name]
    assert bits(minimize(sum, BOX, **OPTIONS, checkpoint=path)) == bits(
        minimize(sum, BOX, **OPTIONS)
    )
