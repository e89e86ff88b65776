"""Pareto fronts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.plot import _data, _style


def pareto(
    data: Any, problem: str | None = None, *, front: ArrayLike | None = None, ax: Any = None
) -> Any:
    """Plot the points that runs with several objectives found, all seeds of a method together.

    Two objectives give a scatter plot and three a 3-D one. More, or three on flat axes,
    give parallel coordinates.

    Parameters
    ----------
    front : array of shape (n, M), optional
        The true front, drawn in grey, such as ``problem.pareto_front(200)``.

    The other parameters are those of `convergence`.
    """
    problems = _data.by_problem(data, problem, several_objectives=True)
    tables = [{m: _points(results) for m, results in g.items()} for g in problems.values()]
    widths = [max(points.shape[1] for points in table.values()) for table in tables]
    if front is not None:
        front = checks.floats("front", front)
        if len(problems) > 1:
            raise ValueError("front belongs to one problem: choose it with problem=")
        if front.ndim != 2 or front.shape[1] != widths[0]:
            raise ValueError(f"front must have shape (n, {widths[0]}), got {front.shape}")
    methods, axes, handles = _data.methods_of(problems), _data.axes_for(problems, ax), {}
    for i, (table, width) in enumerate(zip(tables, widths, strict=True)):
        if width == 3 and ax is None:
            flat, figure = axes[i], axes[i].figure
            axes[i] = figure.add_subplot(flat.get_subplotspec(), projection="3d")
            axes[i].set_title(flat.get_title())
            axes[i].view_init(25, 30)
            flat.remove()
        if front is not None:
            style = {"color": "0.7", "marker": ".", "linestyle": "none", "markersize": 3}
            handles["true front"] = _draw(axes[i], front, style)
        for method, points in table.items():
            style = {**_style.dots(methods[method]), "markersize": 4, "markerfacecolor": "none"}
            if len(points):
                handles[method or "found" * bool(handles)] = _draw(axes[i], points, style)
    _style.legend(axes, handles)
    return _data.finished(axes)


def _points(results: list[Any]) -> Floats:
    fronts = [result.fun for result in results if result.fun.size]
    return _style.drawable(np.concatenate(fronts)) if fronts else np.empty((0, 0))


def _draw(ax: Any, points: Floats, style: dict[str, Any]) -> Any:
    width = points.shape[1]
    if width == (3 if ax.name == "3d" else 2):
        ax.set(**{f"{axis}label": f"objective {j + 1}" for j, axis in enumerate("xyz"[:width])})
        return ax.plot(*points.T, **style)[0]
    ax.set_xticks(range(width), [str(j + 1) for j in range(width)])
    ax.set(xlabel="objective", ylabel="value")
    gaps = np.full((len(points), 1), np.nan)  # one line with gaps draws faster than many
    places = np.tile(np.arange(width + 1.0).clip(max=width - 1), len(points))
    values = np.hstack([points, gaps]).ravel()
    return ax.plot(places, values, color=style["color"], linewidth=0.6, alpha=0.6)[0]
