"""The user's callback, and recognising the one that ended a saved run."""

import functools
import hashlib
import types
from typing import Any

from fastpso._inputs import checks
from fastpso._run import report
from fastpso._run.run import Run


class Callback:
    def __init__(self, function: Any) -> None:
        checks.function("callback", function, "result")
        self._function = function
        self._at_first = self._mark()

    def stops(self, run: Run) -> bool:
        try:
            return bool(self._function(report.result(run)))
        except StopIteration:
            return True

    def sign(self, run: Run) -> None:
        """Note that it has ended the run. Its own state may have changed on the way."""
        run.notes["stopped_by"] = f"{self._at_first} {self._mark()}"

    def has_stopped(self, run: Run) -> bool:
        """Return whether it ended the saved run, or would have."""
        marks = run.notes.get("stopped_by")
        return marks is not None and (self._at_first in str(marks) or self.stops(run))

    def _mark(self) -> str:
        return hashlib.sha256(ascii(_likeness(self._function, 4)).encode()).hexdigest()[:16]


def _likeness(value: Any, depth: int) -> Any:
    """Return a callable's code, and the plain values that it holds or names."""
    if value is None or isinstance(value, bool | int | float | str | bytes):
        return value
    parts: Any = ()
    if isinstance(value, types.FunctionType):
        code = value.__code__
        cells = [c.cell_contents for c in value.__closure__ or () if "empty" not in repr(c)[-7:]]
        named = [value.__globals__.get(name) for name in code.co_names]
        parts = code.co_code, *code.co_names, *code.co_consts, *(value.__defaults__ or ())
        parts = *parts, *cells, *(one for one in named if isinstance(one, int | float))
    elif isinstance(value, types.MethodType):
        parts = value.__func__, value.__self__
    elif isinstance(value, functools.partial):
        parts = value.func, *value.args, *value.keywords.values()
    elif not isinstance(value, type | types.ModuleType):
        parts = getattr(value, "__dict__", {}).values()
    return type(value).__name__, [_likeness(part, depth - 1) for part in parts if depth]
