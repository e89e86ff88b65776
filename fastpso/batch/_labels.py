"""Names for problems and methods in tables."""

import dataclasses
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from fastpso.methods._base import Method


def method_name(method: Method) -> str:
    """Return a name that shows what differs from the defaults, as in ``pso(c1=2.0)``."""
    changes = []
    for field in dataclasses.fields(method):
        value = getattr(method, field.name)
        if value != default_of(field):
            changes.append(f"{field.name}={_brief(value)}")
    return f"{method.name}({', '.join(changes)})" if changes else method.name


def default_of(field: "dataclasses.Field[Any]") -> Any:
    """Return a field's default, or `dataclasses.MISSING`."""
    factory = field.default_factory
    return field.default if factory is dataclasses.MISSING else factory()


def _brief(value: object) -> str:
    if callable(value):
        return str(getattr(value, "__name__", type(value).__name__))
    text = str(value)
    return text if len(text) <= 24 else f"#{zlib.crc32(text.encode(errors='replace')):08x}"


def distinguish(names: Sequence[str], details: Sequence[Mapping[str, Any]]) -> list[str]:
    """Return unique labels: where names clash, each gains the details that set it apart."""
    groups = defaultdict(list)
    for i, name in enumerate(names):
        groups[name].append(i)
    labels = list(names)
    for name, group in groups.items():
        if len(group) == 1:
            continue
        keys = sorted({key for i in group for key in details[i]})
        differing = [
            key for key in keys if len({json.dumps(details[i].get(key)) for i in group}) > 1
        ]
        if "dim" in differing or "name" in differing:  # these imply the others
            differing = [key for key in differing if key not in ("bounds", "variables", "data")]
        for i in group:
            shown = [f"{k}={_brief(details[i][k])}" for k in differing if k in details[i]]
            labels[i] = f"{name}({', '.join(shown)})" if shown else name
    return _numbered(labels)


def _numbered(labels: list[str]) -> list[str]:
    taken: dict[str, None] = {}
    last: dict[str, int] = defaultdict(lambda: 1)
    reserved = set(labels)
    for label in labels:
        unique = label
        while unique in taken or (unique != label and unique in reserved):
            last[label] += 1
            unique = f"{label} #{last[label]}"
        taken[unique] = None
    return list(taken)
