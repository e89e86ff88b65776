"""Convergence, final values, and adapted parameters."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.batch._run import Run
from fastpso.batch._study import Metric, Study, _measure
from fastpso.plot import _data, _style

_MAX_POINTS = 600


def convergence(
    data: Any, problem: str | None = None, *, scale: str = "auto", ax: Any = None
) -> Any:
    """Plot each method's median best value over the evaluations, with its quartiles as a band.

    Parameters
    ----------
    data : Study, Result, several results, or a dict of results by label
        A study shows the error, where a problem's optimum is known. Runs that raised are
        left out, and one that ended early keeps its last value.
    problem : str, optional
        The label of one problem in a study. By default each gets a panel.
    scale : {"auto", "linear", "log"}
        A logarithmic scale is linear near zero if it has to show zero or negative values.
    ax : matplotlib Axes, optional
        By default a new figure is made.

    Returns
    -------
    Axes, or a list of them for several problems

    Examples
    --------
    >>> import fastpso
    >>> study = fastpso.run_batch("step", "pso", seeds=5, max_evals=2000)
    >>> convergence(study).get_title()
    'step'
    """
    scale = checks.choice("scale", scale, _style.SCALES)
    problems = _data.by_problem(data, problem, several_objectives=False)
    methods, axes, handles = _data.methods_of(problems), _data.axes_for(problems, ax), {}
    for panel, groups in zip(axes, problems.values(), strict=True):
        shown = []
        for method, results in groups.items():
            curves = [(result.history.nfev, _best_so_far(result)) for result in results]
            handles[method], values = _draw_band(panel, curves, methods[method], len(groups))
            shown.append(values)
        _style.set_scale(panel, "y", np.concatenate(shown), scale)
        panel.set(xlabel="evaluations", ylabel=_value_name(groups))
    _style.legend(axes, handles)
    return _data.returned(axes)


def _f_opt(result: Any) -> float | None:
    return result.f_opt if isinstance(result, Run) else None


def _value_name(groups: _data.Groups) -> str:
    if any(np.ndim(results[0].fun) for results in groups.values()):
        return "IGD"
    known = any(_f_opt(results[0]) is not None for results in groups.values())
    return "error" if known else "best value"


def _best_so_far(result: Any) -> Floats:
    history = result.history
    usable = (history.constr_violation == 0) & ~np.isnan(history.fun)
    return np.where(usable, history.fun - (_f_opt(result) or 0), np.inf)


def _draw_band(ax: Any, curves: list[tuple[Any, Floats]], k: int, count: int) -> tuple[Any, Floats]:
    """Draw the median and quartiles of step functions. Return the line and the values drawn."""
    grid = np.unique(np.concatenate([nfev for nfev, _ in curves]))
    if len(grid) > _MAX_POINTS:
        grid = np.unique(np.linspace(grid[0], grid[-1], _MAX_POINTS).round())
    table = [
        np.append(np.inf, values)[np.searchsorted(nfev, grid, "right")] for nfev, values in curves
    ]
    ordered = _style.drawable(np.sort(table, axis=0))
    low, median, high = bands = [_quantile(ordered, share) for share in (0.25, 0.5, 0.75)]
    if len(curves) > 1:
        alpha = 0.22 if count <= 4 else 0.1
        ax.fill_between(grid, low, high, color=_style.colour(k), alpha=alpha, linewidth=0)
    (handle,) = ax.plot(grid, median, marker="o" if len(grid) == 1 else None, **_style.line(k))
    ax.grid(alpha=0.25)
    ax.ticklabel_format(axis="x", scilimits=(-3, 4))
    return handle, np.concatenate(bands)


def _quantile(ordered: Floats, share: float) -> Floats:
    """Unlike NumPy's, this lets runs without a value rank last."""
    place = share * (len(ordered) - 1)
    below, above = ordered[int(place)], ordered[int(np.ceil(place))]
    between: Floats = below + place % 1 * (above - below)
    return between


def boxplot(
    data: Any,
    problem: str | None = None,
    *,
    metric: Metric = "error",
    scale: str = "auto",
    ax: Any = None,
) -> Any:
    """Plot each method's final values as a box, with whiskers out to the best and worst run.

    ``metric`` is as for `Study.summary`, and the rest as for `convergence`.
    """
    scale = checks.choice("scale", scale, _style.SCALES)
    kind = None if isinstance(data, Study) or callable(metric) else False
    problems = _data.by_problem(data, problem, kind, failed=True)
    methods = _data.methods_of(problems)
    axes = _data.axes_for(problems, ax, height=max(3, 1.2 + 0.33 * len(methods)))
    for panel, groups in zip(axes, problems.values(), strict=True):
        shown, labels = [], []
        for place, (method, results) in enumerate(groups.items()):
            plain = metric == "error" and not isinstance(results[0], Run)
            values = _style.drawable(
                np.array(list(map(_measure("fun" if plain else metric), results)))
            )
            shown.append(values[~np.isnan(values)])
            _draw_box(panel, shown[-1], place, _style.colour(methods[method]))
            missing = len(values) - len(shown[-1])
            labels.append(_style.plain(method + f" ({missing} failed)" * bool(missing)))
        _style.set_scale(panel, "x", np.concatenate(shown), scale)
        if panel.get_xscale() == "linear":
            panel.locator_params(axis="x", nbins=4)
        panel.set_yticks(range(len(labels)), labels)
        name = metric if isinstance(metric, str) else getattr(metric, "__name__", "")
        name = _value_name(groups) if metric == "error" else name.replace("<lambda>", "")
        panel.set(xlabel=_style.plain(name), ylim=(len(labels) - 0.4, -0.6))
        panel.grid(axis="x", alpha=0.25)
    return _data.returned(axes)


def _draw_box(ax: Any, values: Floats, place: int, colour: str) -> None:
    if not len(values):
        return
    least, low, median, high, most = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    ax.plot([least, most], [place] * 2, "|-", color=colour, linewidth=1)
    top, bottom = [place - 0.3] * 2, [place + 0.3] * 2
    ax.fill_between([low, high], top, bottom, color=colour, alpha=0.45)
    ax.plot([median] * 2, [top[0], bottom[0]], color="black", linewidth=2)


def adapted(
    data: Any,
    problem: str | None = None,
    *,
    names: str | Iterable[str] | None = None,
    ax: Any = None,
) -> Any:
    """Plot what a method adapted during its run, such as the inertia ``w``.

    Several runs show as their median and quartiles. ``names`` chooses among
    ``history.adapted``; each gets a panel, unless ``ax`` is to hold them all. The rest is as
    for `convergence`, but a study must have one problem, or ``problem`` must choose one.
    """
    problems = _data.by_problem(data, problem, several_objectives=None)
    (title, groups), *others = problems.items()
    if others:
        raise ValueError(f"problem must choose one of {checks.show(list(problems))}")
    known = list(
        dict.fromkeys(name for runs in groups.values() for name in runs[0].history.adapted)
    )
    names = known if names is None else [names] if isinstance(names, str) else list(names)
    if not known:
        raise ValueError("data must hold a run whose method adapts something, but has none")
    if not names or not set(names) <= set(known):
        raise ValueError(f"names must be among {known}, got {checks.show(names)}")
    axes = _style.stack(len(names)) if ax is None else [ax]
    shared = len(axes) < len(names)
    styles, handles = dict[str, int](), {}
    for k, name in enumerate(names):
        panel = axes[0 if shared else k]
        for method, results in groups.items():
            if name in results[0].history:
                label = (f"{method}: {name}" if len(groups) > 1 else name) if shared else method
                curves = [(result.history.nfev, result.history[name]) for result in results]
                style = styles.setdefault(label, len(styles))
                handles[label], _ = _draw_band(panel, curves, style, len(groups))
        panel.set_ylabel("" if shared else name)
    if title:
        axes[0].set_title(_style.plain(title))
    axes[-1].set_xlabel("evaluations")
    _style.legend(axes, handles)
    return _data.returned(axes)
