"""Test functions."""

from fastpso.compat.pyswarms.utils.functions import single_obj

__all__ = ["single_obj"]
