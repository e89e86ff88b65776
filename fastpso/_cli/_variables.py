"""The command line's spelling of variables: ``[NAME=]VALUES[:OPTION]...``."""

import re
from typing import Any

from fastpso._inputs.variables import Choice, Integer, Real

_FORMS = "LOW:HIGH, LOW..HIGH or A,B,C, and then any of :log, :step=S, :size=N or :ordered"


def parse_value(text: str) -> Any:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            pass
    return {"true": True, "false": False, "none": None}.get(text.lower(), text)


def parse_variables(words: list[str]) -> Any:
    """Return a dict if the variables have names, and otherwise a list."""
    parts = [re.fullmatch(r"(?:([^=:,]*)=)?(.*)", word.strip(), re.DOTALL) for word in words]
    pairs = [((part[1] or "").strip(), _parse(part[2], part[0])) for part in parts if part]
    names = [name for name, _ in pairs]
    if not any(names):
        return [variable for _, variable in pairs]
    if not all(names) or len(set(names)) < len(names):
        raise ValueError(f"--variables must each have a name of their own, or none; got {names}")
    return dict(pairs)


def _parse(text: str, word: str) -> Real | Integer | Choice:
    first, *rest = (part.strip() for part in text.split(":"))
    kind: Any
    if "," in first:
        kind, ends = Choice, [[parse_value(v.strip()) for v in first.split(",") if v.strip()]]
    elif ".." in first:
        kind, ends = Integer, [parse_value(end) for end in first.split("..")]
    else:
        kind, ends = Real, [parse_value(end) for end in (first, *rest[:1])]
        rest = rest[1:]
    options = {}
    for name, equals, value in (option.partition("=") for option in rest):
        options[name.strip().lower()] = parse_value(value.strip()) if equals else True
    try:
        variable: Real | Integer | Choice = kind(*ends, **options)
    except TypeError:
        raise ValueError(f"a variable must be {_FORMS}; got {word!r}") from None
    return variable
