"""What makes two stored runs the same run."""

import dataclasses
import json
from typing import Any, NamedTuple

from fastpso.batch._labels import default_of
from fastpso.batch._plan import Task
from fastpso.methods._base import Method, Settings
from fastpso.methods._describe import describe


class Identity(NamedTuple):
    """A task or a method as a store knows it."""

    key: str  # JSON
    name: str
    f_opt: float | None
    code: Any  # the user's code in it, if any; the key then holds the name


def of_task(task: Task) -> Identity:
    details, fun = task.details(), task.problem.fun
    code: Any = None
    if not task.built_in and task.name in ("<lambda>", type(fun).__name__):
        raise ValueError(
            f"store needs a name for the objective {task.name!r}, to tell it from others: "
            "pass Problem(fun, bounds, name=...), or problems as a dict of labels"
        )
    if not task.built_in or "constraints" in task.options:
        details["label"] = task.name
        code = None if task.built_in else fun, task.options.get("constraints")
        code += (task.problem.args,) if task.problem.args else ()
        code += task.objective.space.objects()
    return Identity(_key(details), task.name, task.problem.f_opt, code)


def of_method(method: Method, name: str) -> Identity:
    description = describe(method)
    if not _has_code(description):
        return Identity(_key(description), name, None, None)
    return Identity(_key({**description, "label": name}), name, None, _code(method))


def _key(data: Any) -> str:
    return json.dumps(data, sort_keys=True, separators=(",", ":"))


def _has_code(data: Any) -> bool:
    if isinstance(data, list):
        return any(map(_has_code, data))
    if not isinstance(data, dict):
        return False
    return data.get("class") not in Settings._classes or _has_code(list(data["fields"].values()))


def _code(value: Any) -> list[Any]:
    """Return the callables and the user's own classes within settings."""
    if isinstance(value, tuple):
        return [code for item in value for code in _code(item)]
    if not isinstance(value, Settings):
        return [value] if callable(value) else []
    kind: Any = type(value)
    own = [] if Settings._classes.get(kind.__name__) is kind else [kind]
    return own + _code(tuple(getattr(value, field.name) for field in dataclasses.fields(kind)))


def current_key(stored: str) -> str:
    """Return a stored key as this release would write it.

    A key holds every parameter, so that a changed default is noticed. A parameter that
    is newer than the key takes its default.
    """
    return _key(_completed(json.loads(stored)))


def _completed(data: Any) -> Any:
    if isinstance(data, list):
        return [_completed(item) for item in data]
    if not isinstance(data, dict) or "fields" not in data:
        return data
    fields = {name: _completed(item) for name, item in data["fields"].items()}
    kind: Any = Settings._classes.get(data["class"])
    for field in dataclasses.fields(kind) if kind else ():
        if field.name not in fields and (default := default_of(field)) is not dataclasses.MISSING:
            fields[field.name] = describe(default)
    return {**data, "fields": fields}
