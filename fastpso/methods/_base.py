"""What every method's dataclass shares."""

import dataclasses
import difflib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from fastpso._core.engine import Run
from fastpso._inputs import checks

_BY_NAME: dict[str, type["Method"]] = {}


class Settings:
    """Base of frozen dataclasses that configure a run, and so can be stored and rebuilt."""

    _classes: ClassVar[dict[str, type["Settings"]]] = {}

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("fastpso."):
            Settings._classes[cls.__name__] = cls

    def _put(self, name: str, value: object) -> None:
        """Replace a field with its checked form, from __post_init__."""
        object.__setattr__(self, name, value)

    def _check_numbers(self, *names: str, **limits: Any) -> None:
        for name in names:
            self._put(name, checks.number(name, getattr(self, name), **limits))

    def _check_integer(self, name: str, low: int = 0, high: int = checks.MAX_COUNT) -> None:
        self._put(name, checks.integer(name, getattr(self, name), low, high))

    def _check_choice(self, name: str, options: tuple[str, ...]) -> None:
        self._put(name, checks.choice(name, getattr(self, name), options))

    def _check_flag(self, name: str) -> None:
        self._put(name, checks.flag(name, getattr(self, name)))


@dataclass(frozen=True)
class Method(Settings):
    """Base of the methods' settings. It is for type annotations and ``isinstance``.

    Attributes
    ----------
    name : str
        The name under which ``minimize`` knows the method with its defaults.
    """

    name: ClassVar[str]
    _core: ClassVar[str]  # the name in the C table

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" in vars(cls) and cls.__module__.startswith("fastpso."):
            _BY_NAME[cls.name] = cls

    def _check_swarm_size(self, least: int = 1) -> None:
        self._check_integer("swarm_size", least, checks.MAX_SWARM_SIZE)

    def _core_name(self, several_objectives: bool) -> str:
        """Return the C table that serves this kind of run."""
        if several_objectives:
            raise ValueError(
                f"method {self.name!r} takes one objective; for several, use 'auto' or 'csapso'"
            )
        return self._core

    def _parameters(self, dim: int) -> dict[str, float | str]:
        """Return what C reads: every field, nested ones under dotted names."""
        return dict(self._plain_leaves)

    @functools.cached_property
    def _plain_leaves(self) -> dict[str, float | str]:
        return {
            key: "callable" if callable(value) else value
            for key, value in leaves(self)
            if value is not None
        }

    def _upgrade(self, old: dict[str, Any], state: dict[str, Any]) -> None:
        """Mend `state`, which has been filled by name from the `old` arrays of a format 1 file."""

    def _control(self, run: Run) -> dict[str, Any]:
        """Return new values for pieces of state, when C asks for its controller.

        A controller keeps no state of its own, so that checkpoints hold the whole run.
        This one supplies the weights of callable inertia.
        """
        t = run.iteration
        horizon = t / run.share
        if abs(horizon - round(horizon)) < 1e-12 * horizon:
            horizon = round(horizon)
        return {
            f"{key}.w": checks.number(f"the value of {key}({t}, {horizon:g})", rule(t, horizon))
            for key, rule in leaves(self)
            if callable(rule)
        }


def for_core(method: Method, dim: int) -> tuple[str, dict[str, float | str]]:
    """Return the name of the C table for one objective, and its parameters."""
    return method._core_name(False), method._parameters(dim)


def control(method: Method, run: Run) -> dict[str, Any]:
    """Return what the method's controller sets."""
    return method._control(run)


def upgrade(method: Method, old: dict[str, Any], state: dict[str, Any]) -> None:
    """Let the method mend the state from a checkpoint of format 1."""
    method._upgrade(old, state)


def leaves(settings: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each plain value under its dotted name; a tuple also yields its ``count``."""
    items: Any
    if isinstance(settings, tuple):
        yield f"{prefix}count", len(settings)
        items = enumerate(settings)
    else:
        items = ((f.name, getattr(settings, f.name)) for f in dataclasses.fields(settings))
    for name, value in items:
        if isinstance(value, tuple | Settings):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def names() -> list[str]:
    """Return the names that ``method=`` accepts.

    Examples
    --------
    >>> "pso" in names()
    True
    """
    return sorted(_BY_NAME)


def get(name: str, **parameters: Any) -> Method:
    """Return the method of that name, with any parameters changed from its defaults.

    Examples
    --------
    >>> get("PSO", swarm_size=20).swarm_size
    20
    """
    if not isinstance(name, str):
        raise TypeError(
            f"method must be a name, or an instance of a class in fastpso.methods such as PSO(); "
            f"got {checks.show(name)}"
        )
    kind = _BY_NAME.get(name.lower())
    if kind is None:
        close = difflib.get_close_matches(name.lower(), _BY_NAME, n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        raise ValueError(
            f"method must be one of {', '.join(names())}; got {checks.show(name)}{hint}"
        )
    if not parameters:
        return _default(kind.name)
    known = [field.name for field in dataclasses.fields(kind)]
    if unknown := sorted(set(parameters) - set(known)):
        raise TypeError(
            f"method {kind.name!r} has no parameter {unknown[0]!r}; it has {', '.join(known)}"
        )
    return kind(**parameters)


@functools.cache
def _default(name: str) -> Method:
    return _BY_NAME[name]()


def as_method(method: Any) -> Method:
    return method if isinstance(method, Method) and hasattr(method, "name") else get(method)
