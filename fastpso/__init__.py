"""Particle swarm optimization on a vectorised C core."""

from fastpso import batch, compat, fuzzy, indicators, methods, plot, problems, reference
from fastpso._build_info import build_info
from fastpso._minimize import minimize
from fastpso._minimize_pareto import minimize_pareto
from fastpso._optimizer import Optimizer
from fastpso._pareto_optimizer import ParetoOptimizer, ParetoResult
from fastpso._profile import profile
from fastpso._result import History, Result
from fastpso._scipy_method import scipy_method
from fastpso._stability import Stability, stability
from fastpso._version import __version__
from fastpso.batch import Study, run_batch, tune_strategy

__all__ = [
    "History",
    "Optimizer",
    "ParetoOptimizer",
    "ParetoResult",
    "Result",
    "Stability",
    "Study",
    "__version__",
    "batch",
    "build_info",
    "compat",
    "fuzzy",
    "indicators",
    "methods",
    "minimize",
    "minimize_pareto",
    "plot",
    "problems",
    "profile",
    "reference",
    "run_batch",
    "scipy_method",
    "stability",
    "tune_strategy",
]
