"""The forms in which the plots take results."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from fastpso._inputs import checks
from fastpso._result import Record
from fastpso.batch._run import FAILED, Run
from fastpso.batch._study import Study
from fastpso.plot import _style

Groups: TypeAlias = dict[str, list[Any]]  # results by method


def by_problem(
    data: Any, problem: str | None, several_objectives: bool | None, failed: bool = False
) -> dict[str, Groups]:
    """Return results by problem and method, of one kind, and those that raised if `failed`."""
    if problem is not None:
        if not isinstance(data, Study):
            raise TypeError(f"problem applies to a Study, but data is {checks.show(data)}")
        data = data.select(problem)
    found: dict[str, Groups] = {}
    others = 0
    for label, results in data.items() if isinstance(data, Mapping) else [(None, data)]:
        for result in _each(results):
            if result.status == FAILED and not failed:
                continue
            if several_objectives in (None, not isinstance(result.fun, float)):
                place = (result.problem, result.method) if isinstance(result, Run) else ("", "")
                method = place[1] if label is None else str(label)
                found.setdefault(place[0], {}).setdefault(method, []).append(result)
            else:
                others += 1
    if not found:
        kind = " with several objectives" if several_objectives else " with one objective"
        raise ValueError(f"data must hold a finished run{kind if others else ''}, but has none")
    return found


def _each(results: Any) -> list[Any]:
    single = isinstance(results, Record | str) or not isinstance(results, Iterable)
    items = [results] if single else list(results)
    for item in items:
        if not (isinstance(item, Record) and hasattr(item, "history")):
            raise TypeError(
                "data must be a Study, results, or a dict of results by label; "
                f"got {checks.show(item)}"
            )
    return items


def methods_of(problems: Mapping[str, Groups]) -> dict[str, int]:
    """Number the methods, so that each has one style in all panels."""
    labels = dict.fromkeys(method for groups in problems.values() for method in groups)
    return {label: k for k, label in enumerate(labels)}


def axes_for(problems: Mapping[str, Groups], ax: Any, **options: Any) -> list[Any]:
    """Return titled axes, one for each problem."""
    if ax is not None and len(problems) > 1:
        raise ValueError(
            f"ax can show one problem: choose among {checks.show(list(problems))} with problem="
        )
    axes = _style.panels(len(problems), **options) if ax is None else [ax]
    for panel, name in zip(axes, problems, strict=True):
        if name:
            panel.set_title(_style.plain(name))
    return axes


def finished(axes: list[Any]) -> Any:
    for ax in axes:
        _style.find_fonts(ax)
    return axes[0] if len(axes) == 1 else axes
