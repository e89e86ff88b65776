"""pyswarms 1.3, with its optimizers on fastpso's engine.

Examples
--------
>>> import fastpso.compat.pyswarms as ps
>>> optimizer = ps.single.GlobalBestPSO(20, 2, {"c1": 1.5, "c2": 1.5, "w": 0.7})
>>> cost, pos = optimizer.optimize(lambda x: ((x - 3) ** 2).sum(axis=1), 200, verbose=False)
>>> pos.round(3)
array([3., 3.])
"""

from fastpso.compat.pyswarms import backend, base, discrete, single, utils
from fastpso.compat.pyswarms._aliases import install
from fastpso.compat.pyswarms.discrete import BinaryPSO, binary
from fastpso.compat.pyswarms.single import (
    GeneralOptimizerPSO,
    GlobalBestPSO,
    LocalBestPSO,
    general_optimizer,
    global_best,
    local_best,
)
from fastpso.compat.pyswarms.utils.decorators import cost

__version__ = "1.3.0"  # of the interface

__all__ = [
    "BinaryPSO",
    "GeneralOptimizerPSO",
    "GlobalBestPSO",
    "LocalBestPSO",
    "backend",
    "base",
    "binary",
    "cost",
    "discrete",
    "general_optimizer",
    "global_best",
    "install",
    "local_best",
    "single",
    "utils",
]
