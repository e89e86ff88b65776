"""The kinds of variable that users declare.

They are checked when a run gets them, since only then do they have names for the errors.
"""

import dataclasses
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.bounds import LARGEST_BOUND


@dataclass(frozen=True)
class Real:
    """A real variable from `low` to `high`, both included.

    Parameters
    ----------
    low, high : float
        The limits. With ``x0``, the default method takes infinite ones too.
    log : bool
        Search its logarithm, so that each factor of ten gets the same attention.
    step : float, optional
        Allow only ``low``, ``low + step`` and so on. It must lead to ``high``.
    size : int, optional
        Make this an array of so many variables.

    Examples
    --------
    >>> import fastpso
    >>> space = {"rate": Real(1e-6, 1, log=True), "share": Real(0, 1, step=0.1)}
    >>> def loss(p):
    ...     return math.log(p["rate"] / 1e-4) ** 2 + abs(p["share"] - 0.33)
    >>> best = fastpso.minimize(loss, space, seed=1).x
    >>> round(best["rate"], 8), best["share"]
    (0.0001, 0.3)
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False
    step: float | None = None
    size: int | None = None


@dataclass(frozen=True)
class Integer:
    """A whole number from `low` to `high`, both included. The options are those of `Real`.

    Examples
    --------
    >>> import fastpso
    >>> bits = {"keep": Integer(0, 1, size=4)}
    >>> fastpso.minimize(lambda p: p["keep"] @ [1, -1, -1, 1], bits).x
    {'keep': array([0, 1, 1, 0])}
    """

    low: int
    high: int
    _: KW_ONLY
    log: bool = False
    step: int = 1
    size: int | None = None


@dataclass(frozen=True)
class Choice:
    """One of several values.

    Parameters
    ----------
    values : sequence
        Any objects if the variables have names, and otherwise numbers.
    ordered : bool
        Whether neighbours in `values` are alike, as sizes of a pipe are.

    Examples
    --------
    >>> import fastpso
    >>> fastpso.minimize(lambda p: len(p["word"]), {"word": Choice(["three", "two", "four"])}).x
    {'word': 'two'}
    """

    values: Any
    _: KW_ONLY
    ordered: bool = False

    def __post_init__(self) -> None:
        values = self.values.tolist() if isinstance(self.values, np.ndarray) else self.values
        is_set = isinstance(values, set | frozenset)
        if isinstance(values, Iterable) and not is_set and not isinstance(values, str | bytes):
            object.__setattr__(self, "values", tuple(values))


Variable: TypeAlias = Real | Integer | Choice
_KINDS: dict[str, Any] = {kind.__name__: kind for kind in (Real, Integer, Choice)}
_LARGEST_WHOLE = 2**53


def checked(label: str, given: Any) -> Variable:
    """Return a declaration, or a (low, high) pair, as a variable with plain fields."""
    if isinstance(given, Choice):
        return _checked_choice(label, given)
    if not isinstance(given, Real | Integer):
        pair = isinstance(given, tuple | list) or np.ndim(given) == 1
        if not pair or len(given) != 2 or any(isinstance(end, str | bool) for end in given):
            raise TypeError(
                f"{label} must be a (low, high) pair, a Real, an Integer or a Choice, "
                f"got {checks.show(given)}"
            )
        given = Real(*given)
    whole = isinstance(given, Integer)
    low = _limit(f"low of {label}", given.low, whole, -math.inf)
    high = _limit(f"high of {label}", given.high, whole, math.inf)
    log = checks.flag(f"log of {label}", given.log)
    size = given.size
    if size is not None:
        size = checks.integer(f"size of {label}", size, 1, checks.MAX_DIM)
    if low > high:
        raise ValueError(f"{label} has low above high: {low} and {high}")
    if log and low <= 0:
        raise ValueError(f"{label} has a logarithmic scale, so low must be above 0; got {low}")
    step: Any = given.step
    if whole:
        step = checks.integer(f"step of {label}", step, 1)
    elif step is not None:
        step = checks.number(f"step of {label}", step, above=0)
    if step is not None and not (whole and step == 1 and not log):
        steps = (high - low) / step
        if not steps < _LARGEST_WHOLE or not math.isclose(steps, round(steps), rel_tol=1e-12):
            raise ValueError(f"{label} cannot go from {low} to {high} in whole steps of {step}")
    return (Integer if whole else Real)(low, high, log=log, step=step, size=size)


def _limit(name: str, value: Any, whole: bool, infinity: float) -> Any:
    if value is None or (isinstance(value, float) and value == infinity):
        return infinity
    if whole:
        return checks.integer(name, value, -_LARGEST_WHOLE, _LARGEST_WHOLE)
    return checks.number(name, value, -LARGEST_BOUND, LARGEST_BOUND)


def _checked_choice(label: str, given: Choice) -> Choice:
    values = given.values
    if not isinstance(values, tuple):
        why = ", since a set's order would not repeat" * isinstance(values, Set)
        raise TypeError(f"{label} must have a list of choices{why}; got {checks.show(values)}")
    if not values:
        raise ValueError(f"{label} must have at least one choice")
    seen = set()
    for value in values:
        if (key := (type(value), value if is_plain(value) else id(value))) in seen:
            raise ValueError(f"{label} has the choice {checks.show(value)} twice")
        seen.add(key)
    return Choice(values, ordered=checks.flag(f"ordered of {label}", given.ordered))


def position(label: str, choice: Choice, value: Any) -> int:
    """Return the number of a value among the choices. True is not taken for 1 if both are there."""
    for exact in (True, False):
        for k, other in enumerate(choice.values):
            if other is value or ((type(other) is type(value) or not exact) and _eq(other, value)):
                return k
    raise ValueError(
        f"{label} must be one of {checks.show(list(choice.values))}, got {checks.show(value)}"
    )


def _eq(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return (same := a == b) is True or same is np.True_


def is_plain(value: object) -> bool:
    finite = type(value) is float and math.isfinite(value)
    return finite or value is None or type(value) in (bool, int, str)


def in_words(value: Any) -> str:
    """Return a choice as text that is the same in every process."""
    named = callable(value) and hasattr(value, "__name__")
    return str(value.__name__) if named else re.sub(" at 0x[0-9a-fA-F]+", "", str(value))


def describe(variable: Variable) -> dict[str, Any]:
    """Return a checked variable as JSON data, with a mark for each choice that JSON cannot hold."""
    fields = {field.name: getattr(variable, field.name) for field in dataclasses.fields(variable)}
    if isinstance(variable, Choice):
        values = (v.item() if isinstance(v, np.generic) else v for v in variable.values)
        fields["values"] = [v if is_plain(v) else {"object": in_words(v)} for v in values]
    fields = {k: None if isinstance(v, float) and math.isinf(v) else v for k, v in fields.items()}
    return {"kind": type(variable).__name__, **fields}


class NeedsChoices(TypeError):
    """A description has a mark where an object must be passed again."""


class _Words(str):
    """Stands for a choice that a file could not hold."""


def rebuild(label: str, data: Mapping[str, Any], in_words_will_do: bool) -> Variable:
    """Undo `describe`."""
    fields = {key: value for key, value in data.items() if key != "kind"}
    if any(isinstance(value, dict) for value in fields.get("values", ())):
        if not in_words_will_do:
            raise NeedsChoices(
                f"{label} has choices that a file cannot hold: pass the variables again as bounds="
            )
        marks = fields["values"]
        fields["values"] = [_Words(v["object"]) if isinstance(v, dict) else v for v in marks]
    variable: Variable = _KINDS[data["kind"]](**fields)
    return variable


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | np.bool_) and abs(float(value)) <= LARGEST_BOUND
