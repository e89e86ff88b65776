"""What the methods are in a run with several objectives."""

from fastpso._inputs import checks
from fastpso.methods._auto import Auto
from fastpso.methods._base import Method

DEFAULT_ARCHIVE_SIZE = 100
_MAX_ARCHIVE_SIZE = 100_000
_AUTO_SWARM_SIZE = 50


def as_archive_size(value: object) -> int:
    return checks.integer("archive_size", value, 1, _MAX_ARCHIVE_SIZE)


def for_several_objectives(
    method: Method, dim: int, archive_size: int
) -> tuple[str, dict[str, float | str]]:
    """Return the name of the C table, and its parameters."""
    parameters = {**method._parameters(dim), "archive_size": archive_size}
    if isinstance(method, Auto):
        return "pareto-auto", {"swarm_size": _AUTO_SWARM_SIZE, **parameters}
    return method._core_name(True), parameters
