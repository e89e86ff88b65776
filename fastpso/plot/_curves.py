"""Convergence, final values, and adapted parameters."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso.batch._run import Run
from fastpso.batch._study import Metric, Study, _measure
from fastpso.methods import Auto
from fastpso.plot import _data, _style

_MAX_POINTS = 600
_Curves: TypeAlias = list[tuple[Any, Floats]]  # each run's evaluations, and its values there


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
    _style.legend(axes, handles, _key(len(runs) for g in problems.values() for runs in g.values()))
    return _data.finished(axes)


def _key(counts: Iterable[int]) -> list[Any]:
    """Return legend entries that say what line and band are, given the runs behind each."""
    if (sizes := set(counts)) <= {1}:
        return []
    runs = " to ".join(map(str, sorted({min(sizes), max(sizes)})))
    return [_style.key_line(f"median of {runs} runs"), _style.key_patch("25th to 75th percentile")]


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


def _grid(curves: _Curves) -> Floats:
    grid: Floats = np.unique(np.concatenate([nfev for nfev, _ in curves]))
    if len(grid) > _MAX_POINTS:
        grid = np.unique(np.linspace(grid[0], grid[-1], _MAX_POINTS).round())
    return grid


def _draw_band(ax: Any, curves: _Curves, k: int, count: int) -> tuple[Any, Floats]:
    """Draw the median and quartiles of step functions. Return the line and the values drawn."""
    grid = _grid(curves)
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
    names = [_style.plain(f"{method} (9 failed)").split("\n") for method in methods]
    height = max(3, 1.2 + (0.11 + 0.2 * max(map(len, names))) * len(methods))
    margin = 0.08 * max(len(line) - 10 for lines in names for line in lines)
    axes = _data.axes_for(problems, ax, height=height, margin=margin)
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
        _space_ticks(panel)
        panel.set_yticks(range(len(labels)), labels)
        name = metric if isinstance(metric, str) else getattr(metric, "__name__", "")
        name = _value_name(groups) if metric == "error" else name.replace("<lambda>", "")
        panel.set(xlabel=_style.plain(name), ylim=(len(labels) - 0.4, -0.6))
        panel.grid(axis="x", alpha=0.25)
    key = [
        _style.key_line("median", color="black", marker="|", mew=2, ms=10, linestyle="none"),
        _style.key_patch("25th to 75th percentile"),
        _style.key_line("best to worst run", linewidth=1),
    ]
    _style.legend(axes, {}, key if ax is None else [])
    return _data.finished(axes)


def _space_ticks(ax: Any) -> None:
    """Keep few enough numbers on the x axis that they stay apart in a narrow panel."""
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=3)
        ax.ticklabel_format(axis="x", scilimits=(-3, 4))
    elif ax.get_xscale() == "log":
        low, high = np.log10(ax.get_xlim())
        if high - low < 2:  # or matplotlib would label the ticks between the powers
            ax.set_xlim(10 ** np.floor(low), 10 ** np.ceil(high))
        ax.locator_params(axis="x", numticks=5)
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    else:
        ticks = ax.get_xticks()
        step = -(-len(ticks) // 5)
        ax.set_xticks(ticks[np.count_nonzero(ticks < 0) % step :: step])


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

    For ``auto`` it shows which subswarm worked when, as bars whose thickness is the share of the
    runs. Otherwise several runs show as their median and quartiles. ``names`` chooses among
    ``history.adapted``; each gets a panel, unless ``ax`` is to hold them all. The rest is as
    for `convergence`, but a study must have one problem, or ``problem`` must choose one.
    """
    problems = _data.by_problem(data, problem, several_objectives=None)
    (title, groups), *others = problems.items()
    if others:
        raise ValueError(f"problem must choose one of {checks.show(list(problems))}")
    runs = [run for results in groups.values() for run in results]
    known = list(dict.fromkeys(name for run in runs for name in run.history.adapted))
    if not known:
        raise ValueError("data must hold a run whose method adapts something, but has none")
    if names is None:
        names = [name for name in known if ax is None or name != "subswarm"] or known
    names = [names] if isinstance(names, str) else list(names)
    if not names or not set(names) <= set(known):
        raise ValueError(f"names must be among {known}, got {checks.show(names)}")
    axes = _style.stack(len(names)) if ax is None else [ax]
    shared = len(axes) < len(names)
    if shared and "subswarm" in names:
        raise ValueError("subswarm needs a panel of its own: leave out ax, or the other names")
    styles, handles, counts = dict[str, int](), {}, []
    for k, name in enumerate(names):
        panel = axes[0 if shared else k]
        panel.set_ylabel("" if shared else _style.plain(name))
        for method, results in groups.items():
            curves = [(r.history.nfev, r.history[name]) for r in results if name in r.history]
            if not curves:
                continue
            label = (f"{method}: {name}" if len(groups) > 1 else name) if shared else method
            style = styles.setdefault(label, len(styles))
            if name == "subswarm":
                handles[label] = _draw_turns(panel, curves, style)
            else:
                handles[label], _ = _draw_band(panel, curves, style, len(groups))
                counts.append(len(curves))
    if title:
        axes[0].set_title(_style.plain(title))
    axes[-1].set_xlabel("evaluations")
    _style.legend(axes, handles, _key(counts))
    return _data.finished(axes)


def _draw_turns(ax: Any, curves: _Curves, k: int) -> Any:
    """Draw a row for each subswarm, as thick as the share of the runs in which it is at work."""
    grid = np.append(0, _grid(curves))
    turns = np.array([np.append(who, np.nan)[np.searchsorted(nfev, grid)] for nfev, who in curves])
    style = {"step": "pre", "color": _style.colour(k), "alpha": 0.7, "linewidth": 0}
    for row in range(len(Auto._SUBSWARMS)):
        half = 0.45 * (turns == row).mean(axis=0)
        handle = ax.fill_between(grid, row - half, row + half, **style)
    ax.set_yticks(range(row + 1), Auto._SUBSWARMS)
    ax.set_ylim(row + 0.6, -0.6)
    if len(curves) > 1:
        ax.set_ylabel(f"subswarm at work\n(share of {len(curves)} runs)")
    ax.grid(alpha=0.25)
    ax.ticklabel_format(axis="x", scilimits=(-3, 4))
    return handle
