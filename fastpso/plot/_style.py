"""What the plots share: figures, colours, legends, fonts and scales."""

import contextlib
import math
import textwrap
from collections.abc import Iterable, Mapping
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


def panels(count: int, height: float = 4.0, margin: float = 0.0) -> list[Any]:
    """Return the axes of a new figure, each with a `margin` of so many inches for its labels."""
    columns = min(count, 4 if count > 9 else 3 if count > 4 else 2)
    rows = math.ceil(count / columns)
    width, height = (7.5, height) if count == 1 else (4.2 * columns + 1.5, 0.8 * height * rows)
    figure = pyplot().figure(figsize=(width + margin * columns, height), layout="constrained")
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


def legend(axes: list[Any], handles: Mapping[str, Any], key: Iterable[Any] = ()) -> None:
    """Put the legend beside the data, where it hides nothing. `key` explains the marks."""
    # Older matplotlib drops a label that starts with an underscore.
    entries = [(h, " " * name.startswith("_") + plain(name)) for name, h in handles.items() if name]
    entries += [(mark, mark.get_label()) for mark in key]
    if not entries:
        return
    parts, options = zip(*entries, strict=True), {"frameon": False, "fontsize": "small"}
    if len(axes) == 1:
        axes[0].legend(*parts, loc="upper left", bbox_to_anchor=(1.01, 1), **options)
    else:
        axes[0].figure.legend(*parts, loc="outside right upper", **options)


def key_line(label: str, **style: Any) -> Any:
    return pyplot().Line2D([], [], label=label, **{"color": "0.3", **style})


def key_patch(label: str) -> Any:
    return pyplot().Rectangle((0, 0), 1, 1, label=label, color="0.3", alpha=0.3, linewidth=0)


def find_fonts(ax: Any) -> None:
    """Let each label fall back on installed fonts for the signs that its own font lacks."""
    legends = filter(None, [ax.get_legend(), *ax.figure.legends])
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *(t for box in legends for t in box.texts)]
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(axis.get_major_locator(), pyplot().FixedLocator):
            texts += axis.get_ticklabels()
    for text in texts:
        if text.get_text().isascii():
            continue
        fonts = require("matplotlib.font_manager", "plot", "plotting")
        own = fonts.get_font(fonts.findfont(text.get_fontproperties()))
        lacking = {ord(sign) for sign in text.get_text().replace("\n", "")}
        lacking -= own.get_charmap().keys()
        for entry in sorted(fonts.fontManager.ttflist, key=lambda entry: entry.name):
            if lacking and entry.style == "normal" and "Last Resort" not in entry.name:
                with contextlib.suppress(OSError, RuntimeError):  # removed, or a bitmap font
                    font = fonts.get_font(entry.fname)
                    if found := set(filter(font.get_char_index, lacking)):
                        text.set_fontfamily([*text.get_fontfamily(), entry.name])
                        lacking -= found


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
