"""Linear equalities, arranged for csrc/engine/equalities.c to meet them by construction."""

from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso._run import linearity
from fastpso._run.constraints import Constraint
from fastpso._run.task import Task

# Multiplications for one of Newton's steps, beyond those in proportion to the weights.
_MOST_WORK = 2e7
# A variable with so many times the usual room takes up no more of a move than with that.
_FAR = 1e4


def for_core(task: Task, space: Space) -> tuple[Any, ...] | None:
    """Return the fields of an fp_system, if there are equalities that real variables can meet."""
    parts, count = [], 0
    for one in task.constraints.each:
        if (one.low == one.high).any() and (found := _linear_form(one, task, space)):
            rows, columns, weights, constants = found
            targets = np.where(one.low == one.high, one.low - constants, np.nan)
            kept = np.isfinite(targets)[rows]
            parts.append((rows[kept] + count, columns[kept], weights[kept], targets))
            count += len(targets)
    if not parts:
        return None
    rows, columns, weights, targets = map(np.concatenate, zip(*parts, strict=True))
    widths = np.where(space.continuous, np.diff(space.box)[:, 0], 0)
    return _arrange(rows, columns, weights, targets, task.constraints.eq_tol, widths)


def work(system: tuple[Any, ...]) -> float:
    """Return about how many multiplications a point takes."""
    return 10 * _step_work(system[0], np.diff(system[5]))


def _step_work(starts: Any, lengths: Any) -> float:
    first = np.arange(len(lengths)) + 1 - lengths
    return float(np.sum(starts[1:] - starts[first] + lengths**2 / 2))


def _linear_form(one: Constraint, task: Task, space: Space) -> tuple[Any, ...] | None:
    """Return the rows, columns and values of its weights, and each row's constant."""
    if one.matrix:
        starts, columns, weights = one.matrix
        counts = np.diff(starts)
        return np.arange(len(counts)).repeat(counts), columns, weights, np.zeros(len(counts))
    objective = task.objective and task.objective.fun
    if space.dim > linearity.MOST_VARIABLES or not linearity.is_formula(
        one.fun, one.args, objective
    ):
        return None

    def call(row: Floats) -> Any:
        argument = space.batch(row[None]) if task.constraints.vectorized else space.point(row)
        return one.fun(argument, *one.args)

    if not (fitted := linearity.fit(call, space)) or len(one.low) not in (1, len(fitted[1])):
        return None
    return *np.nonzero(fitted[0]), fitted[0][np.nonzero(fitted[0])], fitted[1]


def _arrange(
    rows: Any, columns: Any, weights: Floats, targets: Floats, eq_tol: float, widths: Floats
) -> tuple[Any, ...] | None:
    """`widths` is 0 for variables that must not move. Rows that have only those are left out."""
    moves = (widths[columns] > 0) & (weights != 0)
    largest, last = np.zeros(len(targets)), np.full(len(targets), -1)
    np.maximum.at(largest, rows[moves], np.abs(weights[moves]))
    np.maximum.at(last, rows[moves], columns[moves])
    # In the order of their last variables, rows that share some lie close together.
    order = np.lexsort((np.bincount(rows, minlength=len(last)), last))[np.sum(last < 0) :]
    if not len(order):
        return None
    places = np.full(len(last), -1)
    places[order] = np.arange(len(order))
    kept = np.argsort(places[rows], kind="stable")[np.sum(places[rows] < 0) :]
    scales = np.ldexp(1.0, -np.frexp(largest[order])[1].clip(-1000))  # powers of 2 lose no digits
    rows, columns, moves = places[rows[kept]], columns[kept], moves[kept]
    weights = weights[kept] * scales[rows]
    starts = np.searchsorted(rows, np.arange(len(order) + 1))

    heaviest, first_row = np.zeros(len(widths)), np.full(len(widths), len(order))
    np.maximum.at(heaviest, columns[moves], np.abs(weights[moves]).clip(1e-100))
    np.minimum.at(first_row, columns[moves], rows[moves])
    first = np.minimum.reduceat(first_row[columns], starts[:-1])
    lengths = np.arange(len(order)) + 1 - first
    if _step_work(starts, lengths) > _MOST_WORK + 100 * len(weights):
        checks.warn(
            f"the {len(order)} linear equalities share too many variables to be solved for each "
            "point, so the search must find them. Eliminate variables if you can"
        )
        return None
    reaches = (widths * heaviest)[(heaviest > 0) & (widths < 1e290)]
    far = _FAR * float(np.median(reaches)) if len(reaches) else _FAR
    units = np.divide(1, heaviest, out=np.zeros(len(widths)), where=heaviest > 0)
    limits = targets[order] * scales, eq_tol * scales
    return starts, columns, weights, *limits, np.append(0, lengths.cumsum()), units, far
