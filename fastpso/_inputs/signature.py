"""A long signature that `help` shows by purpose."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# Each heading, under the first argument of its group.
_HEADINGS = {
    "args": "The function",
    "x0": "The variables",
    "constraints": "Constraints",
    "method": "The search",
    "max_evals": "When to stop",
    "workers": "Slow and failing functions",
    "callback": "Watching",
}


class _Grouped(inspect.Signature):
    def __str__(self) -> str:
        groups: list[list[str]] = [[]]
        lines, starred = [], False
        for parameter in self.parameters.values():
            if parameter.kind is parameter.KEYWORD_ONLY and not starred:
                groups[-1].append("*")
                starred = True
            groups += [[]] * (parameter.name in _HEADINGS)
            groups[-1].append(str(parameter.replace(annotation=parameter.empty)))
        for group in filter(None, groups):
            heading = _HEADINGS.get(group[0].partition("=")[0])
            lines += [f"# {heading}"] * bool(heading) + textwrap.wrap(", ".join(group) + ",", 72)
        return "(\n" + "".join(f"    {line}\n" for line in lines) + ")"

    def format(self, **_: Any) -> str:  # `help` calls this from Python 3.13 on
        return str(self)


def grouped(function: F) -> F:
    function.__signature__ = _Grouped.from_callable(function)  # type: ignore[attr-defined]
    return function
