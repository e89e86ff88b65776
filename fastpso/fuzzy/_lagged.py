"""Time series as a regression problem."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.types import Floats


def lagged(target: ArrayLike, inputs: Iterable[tuple[ArrayLike, int]]) -> tuple[Floats, Floats]:
    """Return ``X, y`` for predicting a series from earlier values of itself or of others.

    Parameters
    ----------
    target : array_like
        The series to predict.
    inputs : iterable of (series, lag)
        One pair for each column of ``X``, which holds ``series[k - lag]`` beside ``target[k]``.
        The first steps, which lack an earlier value, are left out.

    Examples
    --------
    >>> level, valve = [10, 11, 12, 13], [0, 1, 0, 1]
    >>> X, y = lagged(level, [(level, 1), (valve, 2)])
    >>> X.tolist(), y.tolist()
    ([[11.0, 0.0], [12.0, 1.0]], [12.0, 13.0])
    """
    y = checks.floats("target", target)
    if y.ndim != 1 or not len(y):
        raise ValueError(f"target must be a 1-D series, got shape {y.shape}")
    try:
        pairs = [(series, lag) for series, lag in inputs]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise TypeError(
            f"inputs must be one or more (series, lag) pairs, got {checks.show(inputs)}"
        )
    columns, lags = [], []
    for index, (series, lag) in enumerate(pairs):
        column = checks.floats(f"the series of inputs[{index}]", series)
        if column.shape != y.shape:
            raise ValueError(
                f"the series of inputs[{index}] has shape {column.shape}, but target has {y.shape}"
            )
        lags.append(checks.integer(f"the lag of inputs[{index}]", lag, 0, len(y) - 1))
        columns.append(np.roll(column, lags[-1]))
    return np.column_stack(columns)[max(lags) :], y[max(lags) :]
