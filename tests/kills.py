"""Processes that write, read and are killed on one store and one checkpoint.

`.ci/kills` repeats this. The processes are forks of this one, so that a round is cheap.
"""

import collections
import contextlib
import multiprocessing
import random
import sqlite3
import sys
import tempfile
import threading
import time
from pathlib import Path

import fastpso
from fastpso.batch import _store

BOX = [(-5, 5)] * 3
BATCH = {"max_evals": 2, "workers": 1}
RUN = {"method": fastpso.methods.PSO(swarm_size=4), "seed": 1, "max_evals": 40}
REFUSED = 3


def bowl(x, seconds=0.001):
    time.sleep(seconds)
    return float(x @ x)


PROBLEM = fastpso.problems.Problem(bowl, BOX)


def note(path, lines):
    """Append to a file that outlives the process."""
    with open(path, "a") as file:
        file.write("".join(f"{line}\n" for line in lines))


def noted(path):
    return path.read_text().split("\n")[:-1] if path.exists() else []


def stored(folder):
    return {f"{run.seed} {run.elapsed}" for run in fastpso.Study.load(folder / "store")}


@contextlib.contextmanager
def reading(look):
    """Have a thread call `look` again and again."""
    done, errors = threading.Event(), []

    def keep_looking():
        try:
            while not done.wait(0.01):
                with contextlib.suppress(FileNotFoundError):
                    look()
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=keep_looking)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        assert not errors, errors


def add_runs(folder, seeds):
    seen = set()

    def look():
        now = stored(folder)
        assert seen <= now, f"runs have vanished: {seen - now}"
        note(folder / f"seen-{seeds[0]}", now - seen)
        seen.update(now)

    _store._COMMIT_SECONDS = 0.005  # so that many kills strike a commit
    with reading(look):
        fastpso.run_batch(PROBLEM, "pso", seeds, store=folder / "store", **BATCH)
    assert set(map(str, seeds)) <= {line.split()[0] for line in stored(folder)}


def go_on(folder):
    seen = [int(line) for line in noted(folder / "nfev")] or [0]

    def look():
        seen.append(fastpso.Optimizer.load(folder / "run").result().nfev)
        assert seen[-1] >= max(seen), f"the checkpoint went back: {seen}"
        note(folder / "nfev", seen[-1:])

    with reading(look):
        try:
            fastpso.minimize(bowl, BOX, args=(0.01,), checkpoint=folder / "run", **RUN)
        except RuntimeError:
            sys.exit(REFUSED)


def one_round(folder, rng, counts):
    def start(job):
        process = multiprocessing.get_context("fork").Process(target=job[0], args=job[1:])
        process.start()
        return process

    def end(process):
        process.join(120)
        process.kill()
        assert process.exitcode in (0, -9, REFUSED), f"a process ended with {process.exitcode}"
        counts["kills"] += process.exitcode == -9
        counts["second runs refused"] += process.exitcode == REFUSED

    jobs = [(add_runs, folder, range(first, first + 30)) for first in (0, 15, 30)]
    jobs += [(go_on, folder)] * 2
    processes = list(map(start, jobs))
    for k in rng.sample(range(len(jobs)), len(jobs)):
        time.sleep(rng.uniform(0, 0.12))
        processes[k].kill()
        counts["kills during a commit"] += k < 3 and (folder / "store-journal").exists()
        end(processes[k])
        processes[k] = start(jobs[k])
    for process in processes:
        end(process)
        assert process.exitcode != -9
    counts["runs seen"] += check(folder)


def check(folder):
    with contextlib.closing(sqlite3.connect(folder / "store")) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    seen = {line for file in folder.glob("seen-*") for line in noted(file)}
    assert seen <= stored(folder)
    runs = fastpso.Study.load(folder / "store").runs
    alone = (
        fastpso.minimize(bowl, BOX, args=(0,), method="pso", seed=s, **BATCH) for s in range(60)
    )
    assert [run.fun for run in runs] == [result.fun for result in alone]

    unbroken = fastpso.minimize(bowl, BOX, args=(0,), **RUN)
    resumed = fastpso.minimize(bowl, BOX, args=(0,), checkpoint=folder / "run", **RUN)
    assert (resumed.fun, resumed.history) == (unbroken.fun, unbroken.history)
    assert not list(folder.glob(".*"))
    return len(seen)


def main(rounds):
    counts = collections.Counter()
    for seed in range(rounds):
        with tempfile.TemporaryDirectory() as folder:
            try:
                one_round(Path(folder), random.Random(seed), counts)
            finally:
                for process in multiprocessing.active_children():
                    process.kill()
    print(f"{rounds} rounds, with no file damaged and nothing lost:", dict(counts))


if __name__ == "__main__":
    main(int(sys.argv[1]))
