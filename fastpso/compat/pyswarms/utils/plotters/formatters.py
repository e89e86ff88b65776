"""The settings of the plots."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fastpso._inputs.types import Floats
from fastpso.compat.pyswarms._evaluation import Costs

__all__ = ["Animator", "Designer", "Mesher"]


@dataclass
class Designer:
    """The figure. ``label`` and ``limits`` have an entry per axis."""

    figsize: tuple[float, float] = (10, 8)
    title_fontsize: str | float = "large"
    text_fontsize: str | float = "medium"
    legend: str = "Cost"
    label: Sequence[str] = field(default_factory=lambda: ["x-axis", "y-axis", "z-axis"])
    limits: Sequence[Any] = field(default_factory=lambda: [(-1, 1)] * 3)
    colormap: Any = "viridis"


@dataclass
class Animator:
    """The pace of an animation, in milliseconds."""

    interval: int = 80
    repeat_delay: int | None = None
    repeat: bool = True


@dataclass
class Mesher:
    """The landscape of ``func``, sampled ``delta`` apart but at most 500 times along an axis."""

    func: Callable[..., Any]
    delta: float = 0.001
    limits: Sequence[Any] = field(default_factory=lambda: [(-1, 1)] * 2)
    levels: Any = field(default_factory=lambda: np.arange(-2, 2, 0.07))
    alpha: float = 0.3

    def compute_history_3d(self, pos_history: Any, n_processes: int | None = None) -> Floats:
        """Return the positions with their costs as a further coordinate, for `plot_surface`."""
        with contextlib.closing(Costs(self.func, {}, n_processes)) as costs:
            return np.array([np.hstack([x, costs(np.array(x, float))]) for x in pos_history])
