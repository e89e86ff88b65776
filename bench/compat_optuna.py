"""Our sampler beside Optuna's own: python -m bench.compat_optuna

The score is that of bench/bbob.py, at D = 5 and on instance 1.
"""

import argparse
import functools
import time

import ioh
import numpy as np
import optuna

from bench import bbob
from bench.rivals import cached
from bench.timing import machine, table
from fastpso.compat.optuna import Sampler

SAMPLERS = {
    "fastpso": Sampler,
    "TPE": optuna.samplers.TPESampler,
    "CMA-ES": optuna.samplers.CmaEsSampler,
    "Random": optuna.samplers.RandomSampler,
}
DIM, TRIALS, LONG = 5, (100, 300), (100, 1000, 2000)


def study_of(sampler, function):
    problem = ioh.get_problem(function, 1, DIM)

    def error(trial):
        x = [trial.suggest_float(f"x{j}", -5, 5) for j in range(DIM)]
        return problem(x) - problem.optimum.y

    return optuna.create_study(sampler=sampler(seed=function)), error


def scores(sampler):
    bests = []
    for function in bbob.FUNCTIONS:
        study, error = study_of(sampler, function)
        study.optimize(error, max(TRIALS))
        bests.append([min(trial.value for trial in study.trials[:n]) for n in TRIALS])
    return (np.array(bests)[..., None] <= bbob.TARGETS).mean(axis=(0, 2))


def milliseconds(sampler):
    """Yield the time per trial over the hundred that end at each of LONG."""
    study, error = study_of(sampler, 15)
    for count in LONG:
        study.optimize(error, count - 100 - len(study.trials))
        started = time.process_time()
        study.optimize(error, 100)
        yield 10 * (time.process_time() - started)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", help="a folder that keeps the peers' scores")
    cache, rows = parser.parse_args().cache, []
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for name, sampler in SAMPLERS.items():
        compute = functools.partial(scores, sampler)
        shares = cached(None if sampler is Sampler else cache, f"optuna-{name}", compute)
        rows.append([name, *(f"{value:.2f}" for value in (*shares, *milliseconds(sampler)))])
    print(machine())
    columns = [*(f"Score, {n} trials" for n in TRIALS), *(f"ms at trial {n:,}" for n in LONG)]
    print(table(["Sampler", *columns], rows))


if __name__ == "__main__":
    main()
