"""SciPy's `differential_evolution`, on fastpso's default method."""

from fastpso.compat.scipy._evolution import differential_evolution

__all__ = ["differential_evolution"]
