"""The regions of the weights in which a swarm comes to rest."""

import functools
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from fastpso import _stability
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso._result import Record
from fastpso.methods._base import Method, as_method
from fastpso.methods._weights import paths_of
from fastpso.plot import _style

_SHADES = {"converges": "#cfe5d3", "erratic": "#fdf0c8", "diverges": "#ffffff"}


def stability(data: Any = (), *, method: Any = None, ax: Any = None) -> Any:
    """Plot the verdicts of `fastpso.stability` over w and c1 + c2, with weights drawn on them.

    The regions are those for the data's ratio of c1 to c2, or for c1 = c2 if it has several.

    Parameters
    ----------
    data
        A method or its name, a triple ``(w, c1, c2)``, a `Stability` or the result of a run; or a
        list of these, or a dict of them by label. A method shows the range of its inertia rule,
        and a run the path that it took, with a marker at the end.
    method : str or Method, optional
        The method that made the results. It supplies c1 and c2, which most histories lack.
    ax : matplotlib Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> import fastpso
    >>> result = fastpso.minimize(fastpso.problems.get("sphere"), method="a-mspso", max_iter=200)
    >>> ax = stability(["pso", "fshpso-e-aa", (0.9, 2, 2), result], method="a-mspso")
    """
    if isinstance(data, Mapping):
        entries = [(str(label), item) for label, item in data.items()]
    else:
        several = isinstance(data, list | tuple) and not _is_triple(data)
        entries = [("", item) for item in (data if several else [data])]
    paths: dict[str, Floats] = {}
    for label, item in entries:
        for name, rows in _paths(label, item, method):
            paths[f"{name} ({len(paths) + 1})" if name in paths else name] = rows
    everything = _style.drawable(np.concatenate([np.empty((0, 3)), *paths.values()]))
    shares = {round(_stability.share_of_c1(*row), 6) for row in everything[:, 1:].tolist()}
    share = shares.pop() if len(shares) == 1 else 0.5

    ax = _style.panels(1)[0] if ax is None else ax
    handles = _draw_regions(ax, share)
    for k, (label, rows) in enumerate(paths.items()):
        w, c1, c2 = _style.drawable(rows).T
        style = _style.dots(k) | (_style.line(k) if np.ptp(w) or np.ptp(c1 + c2) else {})
        style["linewidth"] = 0.6 if np.ptp(c1 + c2) else 1.6  # a path that wanders would be a blot
        handles[label] = ax.plot(w, c1 + c2, **style, markevery=[-1])[0]
    w, pull = everything[:, 0], everything[:, 1:].sum(axis=1)
    ax.set_xlim(w.min(initial=0.05) - 0.05, w.max(initial=1.15) + 0.05)
    ax.set_ylim(0, 1.05 * pull.max(initial=5.5))
    ratio = "c1 = c2" if share == 0.5 else f"c1 : c2 = {share:.2f} : {1 - share:.2f}"
    ax.set(xlabel="inertia weight w", ylabel="c1 + c2", title=f"Stability for {ratio}")
    _style.legend([ax], handles)
    return ax


def _is_triple(item: Any) -> bool:
    if isinstance(item, np.ndarray):
        return bool(item.shape == (3,))
    return isinstance(item, list | tuple) and len(item) == 3 and isinstance(item[0], Real)


def _paths(label: str, item: Any, method: Any) -> list[tuple[str, Floats]]:
    if _is_triple(item):
        item = _stability.stability(*item)
    if isinstance(item, _stability.Stability):
        weights = item.w, item.c1, item.c2
        return [(label or "w, c1, c2 = {:g}, {:g}, {:g}".format(*weights), np.array([weights]))]
    if isinstance(item, str | Method):
        method, history = as_method(item), None
    elif isinstance(item, Record) and hasattr(item, "history"):
        history = item.history
        if method is None and "c1" not in history:
            raise ValueError("a result does not hold c1 and c2: pass its method too, as method=")
        method = as_method("csapso" if "c1" in history else method)
    else:
        raise TypeError(
            "data must be methods, triples (w, c1, c2) or results, alone or in a list or dict; "
            f"got {checks.show(item)}"
        )
    label = label or (method.name if history is None else f"a run of {method.name}")
    return [(f"{label}: {part}" if part else label, r) for part, r in paths_of(method, history)]


def _draw_regions(ax: Any, share: float) -> dict[str, Any]:
    w, pull, rates = _map_of_typical_rates(share)
    ax.set_facecolor(_SHADES["diverges"])
    ax.contourf(w, pull, rates, levels=[0, 1], colors=[_SHADES["erratic"]])
    w = np.cos(np.linspace(0, np.pi, 200))
    ax.fill_between(w, _stability.c_limit(w, share), color=_SHADES["converges"], linewidth=0)
    box = functools.partial(_style.pyplot().Rectangle, (0, 0), 1, 1, edgecolor="0.6")
    handles = {verdict: box(facecolor=shade) for verdict, shade in _SHADES.items()}
    ax.plot([-1, 1, 1], [0, 8, 0], color="0.5", linestyle=":", linewidth=1)
    return {**handles, "limit for the mean": ax.lines[-1]}


@functools.lru_cache(maxsize=8)
def _map_of_typical_rates(share: float) -> tuple[Floats, Floats, Floats]:
    w, pull = np.meshgrid(np.cos(np.linspace(0, np.pi, 41)), np.linspace(0.01, 7, 29))
    rates = _stability.typical_rates(1 + w, w, share * pull, (1 - share) * pull, 32, 500)
    return w, pull, rates
