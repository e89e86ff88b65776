"""The state of a swarm."""

from fastpso.compat.pyswarms._swarm import Swarm

__all__ = ["Swarm"]
