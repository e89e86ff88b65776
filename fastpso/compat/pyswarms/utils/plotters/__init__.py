"""Plots of the histories. They need matplotlib, which is imported on first use."""

from fastpso.compat.pyswarms.utils.plotters import formatters, plotters
from fastpso.compat.pyswarms.utils.plotters.plotters import (
    plot_contour,
    plot_cost_history,
    plot_surface,
)

__all__ = ["formatters", "plot_contour", "plot_cost_history", "plot_surface", "plotters"]
