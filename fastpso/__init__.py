"""Particle swarm optimization on a vectorised C core. Start with `minimize`."""

import importlib as _importlib
import typing as _typing

from fastpso import _core  # noqa: F401  (an unbuilt copy says so at once)
from fastpso._version import __version__

if _typing.TYPE_CHECKING:
    from fastpso import batch, compat, fuzzy, indicators, methods, plot, problems, reference
    from fastpso._build_info import build_info
    from fastpso._inputs.variables import Choice, Integer, Real
    from fastpso._minimize import minimize
    from fastpso._minimize_pareto import minimize_pareto
    from fastpso._optimizer import Optimizer
    from fastpso._pareto_optimizer import ParetoOptimizer
    from fastpso._profile import profile
    from fastpso._result import Evaluations, History, ParetoResult, Result
    from fastpso._scipy_method import scipy_method
    from fastpso._stability import Stability, stability
    from fastpso.batch import Study, run_batch, tune_strategy

__all__ = [
    "Choice",
    "Evaluations",
    "History",
    "Integer",
    "Optimizer",
    "ParetoOptimizer",
    "ParetoResult",
    "Real",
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

# Each name is loaded on first use. Those that are not listed here are modules.
_HOMES = {
    **dict.fromkeys(["Choice", "Integer", "Real"], "_inputs.variables"),
    **dict.fromkeys(["Evaluations", "History", "ParetoResult", "Result"], "_result"),
    **dict.fromkeys(["Stability", "stability"], "_stability"),
    **dict.fromkeys(["Study", "run_batch", "tune_strategy"], "batch"),
    "Optimizer": "_optimizer",
    "ParetoOptimizer": "_pareto_optimizer",
    "build_info": "_build_info",
    "minimize": "_minimize",
    "minimize_pareto": "_minimize_pareto",
    "profile": "_profile",
    "scipy_method": "_scipy_method",
}

if not _typing.TYPE_CHECKING:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'fastpso' has no attribute {name!r}")
        module = _importlib.import_module(f"fastpso.{_HOMES.get(name, name)}")
        globals()[name] = getattr(module, name) if name in _HOMES else module
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *__all__})
