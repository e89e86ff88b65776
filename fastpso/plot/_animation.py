"""A swarm at work on a function of two variables."""

from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.seeds import Seed
from fastpso._inputs.space import Space
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import Choice, Integer, Real, Variable
from fastpso._run import report
from fastpso._run.objective import Objective
from fastpso._run.run import Run
from fastpso._run.setup import prepare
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
        The contours take up to ``resolution ** 2`` more evaluations; 0 leaves them out.
    ax : matplotlib Axes, optional
        By default a new figure is made.

    The other parameters are those of `minimize`, and the run is the same. The axes show the
    variables' names, logarithmic scales and choices.

    Returns
    -------
    matplotlib.animation.FuncAnimation
        Call its ``save("swarm.gif")``, or ``to_jshtml()`` in a notebook.
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=False)
    space, box = objective.space, objective.bounds
    if len(box) != 2 or (box[:, 0] == box[:, 1]).any():
        raise ValueError(f"bounds must span two variables, got {checks.show(box.tolist())}")
    resolution = checks.integer("resolution", resolution, 0, 2000)
    max_iter = checks.integer("max_iter", max_iter, 0, 100_000)
    run = Run(*prepare(objective, None, False, method=method, seed=seed, max_iter=max_iter))
    animation = require("matplotlib.animation", "plot", "plotting")
    frames = _record(run)

    if ax is None:
        ax = _style.pyplot().subplots(figsize=(5, 4.6), layout="constrained")[1]
    variables = _variables(space)
    for side, name, variable in zip("xy", space.headings(), variables, strict=True):
        _set_axis(ax, side, name, variable)
    _style.find_fonts(ax)
    if resolution > 1:
        _draw_contours(ax, run, variables, resolution)
    (swarm,) = ax.plot([], [], "o", color="C3", markeredgecolor="white", markersize=6)
    (best,) = ax.plot([], [], "*", color="gold", markeredgecolor="black", markersize=14)
    is_choice = [isinstance(variable, Choice) for variable in variables]

    def show(k: int) -> None:
        rows, title = frames[k]
        places = np.where(is_choice, space.encode(rows), rows)
        swarm.set_data(*places[:-1].T)
        best.set_data(*places[-1:].T)
        ax.set_title(title)

    show(0)
    return animation.FuncAnimation(ax.figure, show, len(frames), interval=120)


def _variables(space: Space) -> list[Variable]:
    """Return the variable of each column."""
    if space.declared is None:
        return [Real(low, high) for low, high in space.bounds]
    each = space.declared.values() if isinstance(space.declared, dict) else space.declared
    return [one for one in each for _ in range(getattr(one, "size", None) or 1)]


def _set_axis(ax: Any, side: str, name: str, variable: Variable) -> None:
    """A choice lies at its position in the list."""
    axis = getattr(ax, f"{side}axis")
    if isinstance(variable, Choice):
        names = [_style.plain(str(getattr(value, "__name__", value))) for value in variable.values]
        axis.set_ticks(range(len(names)), names)
        limits = -0.5, len(names) - 0.5
    else:
        margin = 0 if variable.log else (variable.step or 0) / 2
        limits = variable.low - margin, variable.high + margin
        if variable.log:
            ax.set(**{f"{side}scale": "log"})
        elif isinstance(variable, Integer):
            axis.get_major_locator().set_params(integer=True)
    ax.set(**{f"{side}lim": limits, f"{side}label": _style.plain(name)})


def _record(run: Run) -> list[tuple[Floats, str]]:
    """Return each iteration's rows with the best so far as the last, and a title."""
    frames, batches = [], []
    while run.ready():
        iteration = run.iteration
        batches.append(run.waiting())
        run.record(run.task.values(batches[-1], run.noise_key, run.nfev), None)
        if run.iteration > iteration or run.done:
            result = report.result(run)
            best = run.setup.space.rows("x", result.x)
            title = f"iteration {result.nit}, best value {result.fun:.4g}"
            frames.append((np.concatenate([*batches, best]), title))
            batches = []
    return frames


def _draw_contours(ax: Any, run: Run, variables: list[Variable], resolution: int) -> None:
    space, lines = run.setup.space, []
    for variable, (low, high) in zip(variables, (ax.get_xlim(), ax.get_ylim()), strict=True):
        spread = np.geomspace if getattr(variable, "log", False) else np.linspace
        lines.append(spread(low, high, resolution))
    x, y = np.meshgrid(*lines)
    rows = np.column_stack([x.ravel(), y.ravel()])
    for j, variable in enumerate(variables):
        if isinstance(variable, Choice) and not space.named:
            rows[:, j] = np.take(variable.values, np.rint(rows[:, j]).astype(int), mode="clip")
    rows, places = np.unique(space.nearest(rows), axis=0, return_inverse=True)
    values = run.task.values(rows)[places.ravel(), 0]
    finite = np.isfinite(values)
    if finite.any():
        # Ranks give every shade the same area, whatever the values' sign and range.
        ranks = np.searchsorted(np.sort(values[finite]), values) / finite.sum()
        shades = np.where(finite, ranks, np.nan).reshape(x.shape)
        ax.contourf(x, y, shades, np.linspace(0, 1, _LEVELS + 1), cmap="Blues_r", alpha=0.8)
