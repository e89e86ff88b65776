"""Versions of the methods and the classic problems in plain NumPy.

They are a baseline for speed, an oracle for the tests, and a readable statement of each method.
"""

from fastpso.reference._minimize import minimize
from fastpso.reference._pareto import minimize_pareto
from fastpso.reference._problems import problem

__all__ = ["minimize", "minimize_pareto", "problem"]
