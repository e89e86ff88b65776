"""The parts for a loop of your own, which work on NumPy arrays."""

from fastpso.compat.pyswarms.backend import generators, handlers, operators, swarms, topology
from fastpso.compat.pyswarms.backend.generators import (
    create_swarm,
    generate_discrete_swarm,
    generate_swarm,
    generate_velocity,
)
from fastpso.compat.pyswarms.backend.handlers import (
    BoundaryHandler,
    HandlerMixin,
    OptionsHandler,
    VelocityHandler,
)
from fastpso.compat.pyswarms.backend.operators import (
    compute_objective_function,
    compute_pbest,
    compute_position,
    compute_velocity,
)
from fastpso.compat.pyswarms.backend.swarms import Swarm

__all__ = [
    "BoundaryHandler",
    "HandlerMixin",
    "OptionsHandler",
    "Swarm",
    "VelocityHandler",
    "compute_objective_function",
    "compute_pbest",
    "compute_position",
    "compute_velocity",
    "create_swarm",
    "generate_discrete_swarm",
    "generate_swarm",
    "generate_velocity",
    "generators",
    "handlers",
    "operators",
    "swarms",
    "topology",
]
