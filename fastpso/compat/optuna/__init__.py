"""A sampler for Optuna, whose studies, databases and dashboard then work with fastpso's methods."""

from fastpso._inputs.libraries import require as _require

_require("optuna", "optuna", "fastpso.compat.optuna")

from fastpso.compat.optuna._sampler import Sampler  # noqa: E402

__all__ = ["Sampler"]
