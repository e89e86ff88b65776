"""What the plots share: figures, colours, legends and scales."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso.batch._table import printable

SCALES = ("auto", "linear", "log")

_COLOURS = (*(f"C{k}" for k in range(10)), "black", "goldenrod")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))
_MARKERS = "os^vDPX"
# Values that span a larger ratio than this get a logarithmic scale.
_WIDE = 100
# The scales of matplotlib overflow beyond this, and below 1e-260.
_LIMIT = 1e150


def pyplot() -> Any:
    return require("matplotlib.pyplot", "plot", "plotting")


def panels(count: int, height: float = 4.0) -> list[Any]:
    """Return the axes of a new figure."""
    columns = min(count, 4 if count > 9 else 3 if count > 4 else 2)
    rows = math.ceil(count / columns)
    size = (7.5, height) if count == 1 else (4.2 * columns + 1.5, 0.8 * height * rows)
    figure = pyplot().figure(figsize=size, layout="constrained")
    return [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def stack(count: int) -> list[Any]:
    """Return the axes of a new figure, one above the other."""
    figure = pyplot().figure(figsize=(7.5, 1.5 + 1.4 * count), layout="constrained")
    return list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])


def colour(k: int) -> str:
    return _COLOURS[k % len(_COLOURS)]


def line(k: int) -> dict[str, Any]:
    """Return a style that differs from the other lines' even without colour."""
    return {"color": colour(k), "linestyle": _DASHES[k % len(_DASHES)], "linewidth": 1.6}


def dots(k: int) -> dict[str, Any]:
    return {"color": colour(k), "marker": _MARKERS[k % len(_MARKERS)], "linestyle": "none"}


def plain(name: str) -> str:
    """Return a user's name such that matplotlib shows it as it is."""
    return textwrap.fill(printable(name), 32).replace("$", r"\$")


def legend(axes: list[Any], handles: Mapping[str, Any]) -> None:
    """Put the legend beside the data, where it hides nothing."""
    if not any(handles):
        return
    # Older matplotlib drops a label that starts with an underscore.
    labels = [" " * label.startswith("_") + plain(label) for label in handles]
    entries, options = (list(handles.values()), labels), {"frameon": False, "fontsize": "small"}
    if len(axes) == 1:
        axes[0].legend(*entries, loc="upper left", bbox_to_anchor=(1.01, 1), **options)
    else:
        axes[0].figure.legend(*entries, loc="outside right upper", **options)


def drawable(values: Floats) -> Floats:
    """Return the values with NaN for those that are not finite, and the extreme ones tamed."""
    tamed = np.clip(values, -_LIMIT, _LIMIT)
    return np.where(np.isfinite(values), np.where(np.abs(tamed) < 1e-260, 0, tamed), np.nan)


def set_scale(ax: Any, axis: str, values: Floats, scale: str) -> None:
    """Choose a scale that shows every value: a logarithmic one keeps room for 0 and below."""
    values = values[np.isfinite(values)]
    if scale == "linear" or not values.any():
        return
    low, high = float(values.min()), float(values.max())
    nearest = abs(low) or float(values[values > 0].min())
    if scale == "auto" and high <= _WIDE * nearest:
        return
    if low > 0:
        getattr(ax, f"set_{axis}scale")("log")
        return
    if low < 0 and high <= _WIDE * nearest:  # asked for, on values that are mostly negative
        nearest = float(np.abs(values[values != 0]).min())
    last = math.ceil(math.log10(max(high, -low)))
    first = max(math.floor(math.log10(nearest)), last - 200)  # a wider span overflows
    step = max(math.ceil((last - first) / 6), 1)
    first -= first % step  # so that 1 has a tick
    getattr(ax, f"set_{axis}scale")("symlog", linthresh=10.0**first, linscale=0.7 * step)
    powers = 10.0 ** np.arange(first, last + 1, step)
    ticks = [*(-powers[powers <= -low][::-1]), 0, *powers[powers <= high]]
    getattr(ax, f"{axis}axis").set_major_locator(pyplot().FixedLocator(ticks))
    getattr(ax, f"{axis}axis").set_minor_locator(pyplot().NullLocator())
    # Margins are added on the scale, so the limits must be found again.
    ax.autoscale(axis=axis)
    if low > -(10.0**first) / 2:
        getattr(ax, f"set_{axis}lim")(-(10.0**first) / 2, None)
