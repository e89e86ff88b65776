"""Test functions, plots, searches over options, and the reporter."""

from fastpso.compat.pyswarms.utils import decorators, functions, plotters, reporter, search
from fastpso.compat.pyswarms.utils.reporter import Reporter

__all__ = ["Reporter", "decorators", "functions", "plotters", "reporter", "search"]
