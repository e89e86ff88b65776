"""Paths, locks, atomic writes and the bytes of a checkpoint."""
