"""Several objectives: what a large archive costs, and the front that it gives.

python -m bench.pareto_archive [--evals 1000000] [--sizes 500 5000 50000] [--objectives 2 3 5]
"""

import argparse
import signal
import time

import numpy as np
from scipy.spatial import KDTree

import fastpso


def dtlz2(count):
    """The built-in one has three objectives. Otherwise this is NumPy's, with its time noted."""
    spent = [0.0]
    if count == 3:
        return fastpso.problems.get("dtlz2"), {}, spent

    def fun(x):
        started = time.process_time()
        angles, values = x[:, : count - 1] * (np.pi / 2), np.ones((len(x), count))
        values[:, 1:] = np.cumprod(np.cos(angles), axis=1)
        values[:, :-1] *= np.sin(angles)
        values *= 1 + ((x[:, count - 1 :] - 0.5) ** 2).sum(axis=1, keepdims=True)
        spent[0] += time.process_time() - started
        return values

    return fun, {"bounds": [(0, 1)] * (count + 9), "vectorized": True}, spent


def measure(count, method, size, evals, seed):
    fun, options, spent = dtlz2(count)
    looks = [started := time.process_time()]  # when Python could have noticed a Ctrl-C
    signal.signal(signal.SIGALRM, lambda *_: looks.append(time.process_time()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    front = fastpso.minimize_pareto(
        fun, method=method, archive_size=size, max_evals=evals, seed=seed, **options
    ).fun
    signal.setitimer(signal.ITIMER_REAL, 0)
    wait = np.diff([*looks, time.process_time()]).max()
    micros = (time.process_time() - started - spent[0]) / evals * 1e6
    truth = np.abs(np.random.default_rng(0).normal(size=(20_000, count)))
    truth /= np.linalg.norm(truth, axis=1, keepdims=True)
    igd = KDTree(front).query(truth)[0].mean()
    lag = np.linalg.norm(front, axis=1).mean() - 1
    return f"{len(front):,} | {micros:.2f} | {wait:.2f} | {igd:.4g} | {lag:.3g}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evals", type=int, default=10**6)
    parser.add_argument("--sizes", type=int, nargs="+", default=[500, 5000, 10_000, 50_000])
    parser.add_argument("--objectives", type=int, nargs="+", default=[2, 3, 5])
    parser.add_argument("--methods", nargs="+", default=["auto", "csapso"])
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("| Objectives | Method | Archive | Points | µs each | Ctrl-C, s | IGD | Distance |")
    print("| --- " * 8 + "|")
    for count in arguments.objectives:
        for method in arguments.methods:
            for size in arguments.sizes:
                figures = measure(count, method, size, arguments.evals, arguments.seed)
                print(f"| {count} | `{method}` | {size:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
