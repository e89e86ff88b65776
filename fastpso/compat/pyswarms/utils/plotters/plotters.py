"""The cost over the iterations, and the particles' paths in two and three dimensions."""

import contextlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._evaluation import Costs
from fastpso.compat.pyswarms.utils.plotters.formatters import Animator, Designer, Mesher
from fastpso.plot import _style

__all__ = ["plot_contour", "plot_cost_history", "plot_surface"]

_MOST_SAMPLES = 500  # along an axis: about one for each pixel


def plot_cost_history(
    cost_history: ArrayLike,
    ax: Any = None,
    title: str = "Cost History",
    designer: Designer | None = None,
    **kwargs: Any,
) -> Any:
    """Plot the costs, and return the axes. Further keywords style the line."""
    costs = checks.floats("cost_history", cost_history)
    designer = designer or Designer(label=["Iterations", "Cost"])
    if ax is None:
        ax = _style.pyplot().subplots(figsize=designer.figsize)[1]
    (line,) = ax.plot(_style.drawable(costs), color="black", linewidth=2, label=designer.legend)
    # pyswarms ignores its keywords, so its programs may pass any.
    line.set(**{name: value for name, value in kwargs.items() if hasattr(line, f"set_{name}")})
    ax.legend(fontsize=designer.text_fontsize)
    ax.tick_params(labelsize=designer.text_fontsize)
    _label(ax, "xy", title, designer)
    return ax


def plot_contour(
    pos_history: ArrayLike,
    canvas: tuple[Any, Any] | None = None,
    title: str = "Trajectory",
    mark: Any = None,
    designer: Designer | None = None,
    mesher: Mesher | None = None,
    animator: Animator | None = None,
    n_processes: int | None = None,
    **kwargs: Any,
) -> Any:
    """Return a FuncAnimation of the first two variables, over the contours of any `mesher`.

    `canvas` is ``(figure, axes)``, and `mark` is a point to show. Further keywords go to the
    particles' ``scatter``.
    """
    frames, designer = _frames(pos_history, 2), designer or Designer()
    ax = (canvas or _style.pyplot().subplots(figsize=designer.figsize))[1]
    if mesher is not None:
        ax.contour(*_mesh(mesher, n_processes), levels=mesher.levels, cmap=designer.colormap)
    return _animate(ax, "xy", frames, title, mark, designer, animator or Animator(), kwargs)


def plot_surface(
    pos_history: ArrayLike,
    canvas: tuple[Any, Any] | None = None,
    title: str = "Trajectory",
    designer: Designer | None = None,
    mesher: Mesher | None = None,
    animator: Animator | None = None,
    mark: Any = None,
    n_processes: int | None = None,
    **kwargs: Any,
) -> Any:
    """Do what `plot_contour` does in three dimensions, for `Mesher.compute_history_3d`."""
    frames, designer = _frames(pos_history, 3), designer or Designer()
    figure, ax = canvas or (_style.pyplot().figure(figsize=designer.figsize), None)
    if ax is None or ax.name != "3d":
        place = ax and ax.get_subplotspec()
        if ax is not None:
            ax.remove()
        ax = figure.add_subplot(place or 111, projection="3d")
    ax.computed_zorder = False  # keeps the particles in front of the surface
    if mesher is not None:
        ax.plot_surface(*_mesh(mesher, n_processes), cmap=designer.colormap, alpha=mesher.alpha)
    return _animate(ax, "xyz", frames, title, mark, designer, animator or Animator(), kwargs)


def _frames(history: ArrayLike, dim: int) -> Floats:
    frames = checks.floats("pos_history", history)
    if frames.ndim != 3 or frames.shape[2] < dim or not frames.size:
        hint = "; Mesher.compute_history_3d adds the costs to two variables" * (dim == 3)
        raise ValueError(
            f"pos_history must have shape (iterations, particles, {dim}), got {frames.shape}{hint}"
        )
    return frames[..., :dim]


def _label(ax: Any, axes: str, title: str, designer: Designer) -> None:
    ax.set_title(title, fontsize=designer.title_fontsize)
    for axis, label in zip(axes, designer.label, strict=False):
        getattr(ax, f"set_{axis}label")(label, fontsize=designer.text_fontsize)
    _style.find_fonts(ax)


def _mesh(mesher: Mesher, n_processes: int | None) -> tuple[Floats, Floats, Floats]:
    delta = checks.number("delta", mesher.delta, above=0)
    ticks = [
        np.arange(low, high, max(delta, (high - low) / _MOST_SAMPLES))
        for low, high in mesher.limits[:2]
    ]
    x, y = np.meshgrid(*ticks)
    with contextlib.closing(Costs(mesher.func, {}, n_processes)) as costs:
        z = costs(np.column_stack([x.ravel(), y.ravel()]))
    return x, y, _style.drawable(z).reshape(x.shape)


def _animate(
    ax: Any,
    axes: str,
    frames: Floats,
    title: str,
    mark: Any,
    designer: Designer,
    animator: Animator,
    style: dict[str, Any],
) -> Any:
    if mark is not None:
        ax.scatter(*mark[: len(axes)], color="red", marker="x", zorder=4)
    colour = {} if {"c", "color"} & style.keys() else {"color": "black"}
    dots = ax.scatter(*frames[0].T, **{"alpha": 0.6, "zorder": 3, **colour, **style})
    ax.set(**{f"{axis}lim": pair for axis, pair in zip(axes, designer.limits, strict=False)})
    _label(ax, axes, title, designer)

    def show(k: int) -> None:
        dots.set_offsets(frames[k, :, :2])
        if "z" in axes:
            dots.set_3d_properties(frames[k, :, 2], "z")

    pace = {"interval": animator.interval, "repeat_delay": animator.repeat_delay or 0}
    animation = require("matplotlib.animation", "plot", "plotting")
    return animation.FuncAnimation(ax.figure, show, len(frames), repeat=animator.repeat, **pace)
