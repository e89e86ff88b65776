"""Plots of runs and studies. They need matplotlib, which is imported on first use."""

from fastpso.plot._animation import animate
from fastpso.plot._curves import adapted, boxplot, convergence
from fastpso.plot._pareto import pareto
from fastpso.plot._stability import stability

__all__ = ["adapted", "animate", "boxplot", "convergence", "pareto", "stability"]
