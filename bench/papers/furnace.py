"""Zdiri et al. 2021: Takagi-Sugeno models of the Box-Jenkins gas furnace."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bench.papers.common import Runner, show
from fastpso import methods
from fastpso.fuzzy import TakagiSugeno, lagged

SEEDS = 15
TEST_ROWS = 148
SETTINGS = {
    "default": {},
    "a-mspso": {"method": "a-mspso"},
    "a-mspso, with the paper's 24 particles and 1,224 evaluations": {
        "method": methods.AMsPSO(swarm_size=24),
        "max_evals": 24 * 51,
    },
}
# Each fit returns its predictor.
Fit = Callable[[np.ndarray, np.ndarray], Callable[[np.ndarray], np.ndarray]]


def errors(fit: Fit, X: np.ndarray, y: np.ndarray) -> list[float]:
    """Return the mean squared errors of a fit to all rows, and of one to the first half."""
    split = len(y) - TEST_ROWS
    on_all, on_half = ((fit(X[:end], y[:end])(X) - y) ** 2 for end in (None, split))
    return [part.mean() for part in (on_all, on_all[split:], on_half[:split], on_half[split:])]


def fuzzy(**settings: Any) -> Fit:
    return lambda X, y: TakagiSugeno(**settings).fit(X, y).predict


def linear(X: np.ndarray, y: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    theta = np.linalg.lstsq(np.c_[X, np.ones(len(X))], y, rcond=None)[0]
    return lambda rows: rows @ theta[:-1] + theta[-1]


def main(runner: Runner) -> None:
    if runner.furnace is None:
        print("Skipped: fastpso does not carry the data. Pass it as --furnace FILE.\n")
        return
    gas, co2 = np.loadtxt(runner.furnace, delimiter=",", skiprows=1, unpack=True)
    data = lagged(co2, [(co2, 1), (gas, 4)])
    rows = [["the paper's", "0.106", "", "0.058", "0.146"]]
    for name, settings in SETTINGS.items():
        runs = np.array([errors(fuzzy(seed=k, **settings), *data) for k in range(runner.seeds)])
        rows.append([name, *(f"{np.median(e):.3f} ({e.min():.3f}-{e.max():.3f})" for e in runs.T)])
    longer = lagged(co2, [(series, lag) for series in (co2, gas) for lag in (1, 2)])
    for name, inputs in ("linear", data), ("linear, both series at lags 1 and 2", longer):
        rows.append([name, *(f"{error:.3f}" for error in errors(linear, *inputs))])
    header = ["Model", "Fit to all rows", "on the second half"]
    header += ["Fit to the first half", "on the second half"]
    show("Tables 6 and 7: mean squared error, as median (range)", header, rows)
