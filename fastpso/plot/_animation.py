"""A swarm at work on a function of two variables."""

from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.seeds import Seed
from fastpso._inputs.types import Floats
from fastpso._run import report
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso._run.task import Task
from fastpso.methods._base import Method
from fastpso.plot import _style

_LEVELS = 16


def animate(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | Method = "pso",
    args: Any = (),
    vectorized: bool = False,
    seed: Seed = None,
    max_iter: int = 60,
    resolution: int = 80,
    ax: Any = None,
) -> Any:
    """Run a method on two variables, and show each iteration's points over the contours.

    Parameters
    ----------
    resolution : int
        The contours take ``resolution ** 2`` more evaluations; 0 leaves them out.
    ax : matplotlib Axes, optional
        By default a new figure is made.

    The other parameters are those of `minimize`, and the run is the same.

    Returns
    -------
    matplotlib.animation.FuncAnimation
        Call its ``save("swarm.gif")``, or ``to_jshtml()`` in a notebook.
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=False)
    box = objective.bounds
    if len(box) != 2 or (box[:, 0] == box[:, 1]).any():
        raise ValueError(f"bounds must span two variables, got {checks.show(box.tolist())}")
    resolution = checks.integer("resolution", resolution, 0, 2000)
    max_iter = checks.integer("max_iter", max_iter, 0, 100_000)
    run = Run(*prepare(objective, None, False, method=method, seed=seed, max_iter=max_iter))
    animation = require("matplotlib.animation", "plot", "plotting")
    frames = _record(run)

    if ax is None:
        ax = _style.pyplot().subplots(figsize=(5, 4.6))[1]
    if resolution > 1:
        _draw_contours(ax, run.task, box, resolution)
    (swarm,) = ax.plot([], [], "o", color="C3", markeredgecolor="white", markersize=6)
    (best,) = ax.plot([], [], "*", color="gold", markeredgecolor="black", markersize=14)
    ax.set(xlim=box[0], ylim=box[1], xlabel="x[0]", ylabel="x[1]")

    def show(k: int) -> None:
        points, x, value = frames[k]
        swarm.set_data(*points.T)
        best.set_data(*x[:, None])
        ax.set_title(f"iteration {k}, best value {value:.4g}")

    show(0)
    return animation.FuncAnimation(ax.figure, show, len(frames), interval=120)


def _record(run: Run) -> list[tuple[Floats, Floats, float]]:
    """Return each iteration's points, and the best point and value after it."""
    frames, batches = [], []
    while run.ready():
        iteration = run.iteration
        batches.append(run.waiting())
        run.record(run.task.values(batches[-1], run.noise_key, run.nfev), None)
        if run.iteration > iteration or run.done:
            result = report.result(run)
            frames.append((np.concatenate(batches), result.x, result.fun))
            batches = []
    return frames


def _draw_contours(ax: Any, task: Task, box: Floats, resolution: int) -> None:
    x, y = np.meshgrid(*(np.linspace(low, high, resolution) for low, high in box))
    values = task.values(np.column_stack([x.ravel(), y.ravel()]))[:, 0]
    finite = np.isfinite(values)
    if finite.any():
        # Ranks give every shade the same area, whatever the values' sign and range.
        ranks = np.searchsorted(np.sort(values[finite]), values) / finite.sum()
        shades = np.where(finite, ranks, np.nan).reshape(x.shape)
        ax.contourf(x, y, shades, np.linspace(0, 1, _LEVELS + 1), cmap="Blues_r", alpha=0.8)
