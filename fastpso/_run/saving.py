"""What a checkpoint holds: a run's setup, its state, and the evaluations since."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np

from fastpso._files import checkpoint
from fastpso._files.checkpoint import MALFORMED, Contents, damaged
from fastpso._inputs import checks
from fastpso._inputs.seeds import as_seed
from fastpso._inputs.space import Space
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso._inputs.variables import NeedsChoices
from fastpso._run import journal
from fastpso._run.block import Block, Log
from fastpso._run.constraints import Constraints
from fastpso._run.desk import Desk
from fastpso._run.run import Run
from fastpso._run.setup import Setup
from fastpso._run.task import Task
from fastpso._run.upgrade import fill_from_format_1
from fastpso._version import __version__
from fastpso.methods._base import Method, as_method, leaves
from fastpso.methods._describe import NeedsCallable, describe, rebuild

_OTHERS = ("setup.", "desk.", "run.")  # the arrays that are not the core's state
_BUDGETS = ("max_evals", "max_iter", "max_time")


def write(file: BinaryIO, run: Run, asked: Floats | None = None, repeats: bool = False) -> None:
    """`asked` and `repeats` are what ask and tell must remember."""
    setup, space = run.setup, run.setup.space
    header = {
        "written_by": __version__,
        "method": describe(setup.method),
        "seed": hex(setup.seed),
        "rules": dataclasses.asdict(setup.rules),
        "variables": space.describe(),
        "constrained": setup.constrained,
        "several_objectives": setup.several_objectives,
        "archive_size": setup.archive_size,
        "noisy": setup.noisy,
        "cache": setup.cached,
        "notes": {**run.notes, **_of_constraints(run.task.constraints)},
        "waiting": repeats and asked is not None,
    }
    arrays = {
        "setup.bounds": space.bounds,
        "setup.x0": setup.x0,
        "setup.integrality": None if space.declared else space.whole,
        "setup.scale": setup.scale,
        **run.state(),
        "run.cache": run.cached(),
        "run.pinned": run.pinned[0 if setup.x0 is None else len(setup.x0) :],
        "run.asked": asked,
        **({f"desk.{name}": array for name, array in run.desk.state().items()} if run.desk else {}),
    }
    if run.log is not None:
        rows = run.log.rows()
        arrays["run.record"], header["errors"] = rows.table, list(rows.errors.items())
    checkpoint.write(file, header, {name: a for name, a in arrays.items() if a is not None})
    if run.ahead:
        file.write(journal.entry(run, run.ahead))


def _of_constraints(constraints: Constraints) -> dict[str, Any]:
    return {
        "constraints": len(constraints),
        "eq_tol": constraints.eq_tol,
        "vectorized": constraints.vectorized,
        "feasible_only": constraints.feasible_only,
        "jit": constraints.jit,
    }


def _constraints(given: Any, space: Space, notes: dict[str, Any]) -> Constraints:
    flags = notes["vectorized"], notes.get("feasible_only", False), notes.get("jit", False)
    return Constraints(given, space, notes["eq_tol"], *flags)


def load(
    contents: Contents, method: Any, bounds: Any, constraints: Any, callables: Mapping[str, Any]
) -> Run:
    """Return the saved run, for ask and tell. Any code in it comes from the other arguments."""
    source, given = contents.source, None if bounds is None else Space(bounds)
    setup = _read_setup(contents, None if method is None else as_method(method), given, callables)
    if given is not None and not given.declared and setup.space.whole is not None:
        given = given.with_integers(setup.space.whole) if given.dim == setup.space.dim else given
    if given is not None and not np.array_equal(given.bounds, setup.bounds):
        raise _another_run(source, "bounds")
    notes = contents.header["notes"]
    checked = _constraints(constraints, setup.space, notes)
    if len(checked) != notes["constraints"]:
        raise TypeError(
            f"{source} holds a run with {notes['constraints']} constraints, and files hold no "
            f"code: pass the same ones as constraints=; got {len(checked)}"
        )
    return _restore(contents, setup, Task(None, checked), keep_ahead=False)


def read_asked(contents: Contents, run: Run) -> tuple[Floats | None, bool]:
    """Return what `write` got as `asked` and `repeats`."""
    repeats = contents.header["waiting"]
    try:
        if "run.asked" not in contents:
            return run.waiting() if repeats and run.ready() else None, repeats
        rows = run.setup.space.inside("its points", contents.array("run.asked"))
        in_turn = run.desk is None and not run.task.has_guards
        if in_turn and not (run.ready() and np.array_equal(rows, run.waiting())):
            raise ValueError("it has asked for points that are not waiting")
        return rows, repeats
    except MALFORMED as error:
        raise damaged(contents.source, error) from None


def resume(contents: Contents, wanted: Setup, task: Task, problem: Any, seeded: bool) -> Run:
    """Go on with the saved run if it is the wanted one, under the wanted stop rules."""
    saved = _read_setup(contents, wanted.method, wanted.space, {})
    notes, ours = contents.header["notes"], _of_constraints(task.constraints)
    agreements = {
        "number of objectives": saved.several_objectives == wanted.several_objectives,
        "archive_size": saved.archive_size == wanted.archive_size,
        "bounds": np.array_equal(saved.bounds, wanted.bounds),
        "integrality": np.array_equal(saved.space.whole, wanted.space.whole),  # type: ignore[arg-type]
        "seed": saved.seed == wanted.seed or not seeded,
        "noisy": saved.noisy == wanted.noisy,
        "cache": saved.cached == wanted.cached,
        "constraints": notes["constraints"] == ours["constraints"],
        "eq_tol": notes["eq_tol"] == ours["eq_tol"] or not wanted.constrained,
        "feasible_only": notes.get("feasible_only", False) == ours["feasible_only"]
        or not wanted.constrained,
        "problem": notes.get("problem") == problem or None in (notes.get("problem"), problem),
    }
    old, new = (setup.rules.for_core(wanted.space.dim) for setup in (saved, wanted))
    for k, budget in enumerate(_BUDGETS):  # a run without any takes the first that it is given
        agreements[f"{budget}, which may only grow"] = new[k] >= old[k] or old[-1]
    if differences := [name for name, same in agreements.items() if not same]:
        raise _another_run(contents.source, ", ".join(differences))
    run = _restore(contents, saved, task, keep_ahead=True)
    if run.nfev + sum(map(len, run.ahead)) > new[0]:
        raise _another_run(contents.source, "max_evals, which it has passed")
    if new != old:
        run.setup = dataclasses.replace(saved, rules=wanted.rules)
        run.change_rules(new)
    if new[:3] != old[:3]:
        run.notes.pop("stopped_by", None)
    if wanted.record and run.log is None:
        run.log = Log(Block.blank(0, run.pinned[:0], 0))
    return run


def _read_setup(
    contents: Contents, method: Method | None, space: Space | None, callables: Mapping[str, Any]
) -> Setup:
    header, source = contents.header, contents.source
    try:
        saved = {name: contents.array(name) for name in contents if name.startswith("setup.")}
        notes = header["notes"]
        checks.flag("waiting", header["waiting"])
        checks.integer("constraints", notes["constraints"])
        checks.integer("timeouts", notes.get("timeouts", 0))
        space = _saved_space(header.get("variables"), saved["setup.bounds"], space)
        _constraints((), space, notes)
        x0 = saved.get("setup.x0")
        setup = Setup.checked(
            space,
            _saved_method(header["method"], method, callables),
            as_seed(int(header["seed"], 16)),
            StopRules(**header["rules"]),
            None if x0 is None else space.points(space.inside("x0", x0)),
            saved.get("setup.integrality"),
            checks.flag("constrained", header["constrained"]),
            checks.flag("several_objectives", header["several_objectives"]),
            header.get("archive_size"),
            noisy=header.get("noisy", False),
            cache=header.get("cache", False),
            record="run.record" in contents,
        )
        if (scale := saved.get("setup.scale")) is not None:
            setup = dataclasses.replace(setup, scale=np.nan_to_num(scale).clip(0, 1e300))
        if setup.constrained != bool(notes["constraints"]):
            raise ValueError("it disagrees with itself on the constraints")
    except (NeedsCallable, NeedsChoices) as error:
        raise TypeError(f"{source}: {error}") from None
    except _Other as other:
        raise _another_run(source, str(other)) from None
    except MALFORMED as error:
        raise damaged(source, error) from None
    if unused := set(callables) - {key for key, value in leaves(setup.method) if callable(value)}:
        raise TypeError(f"{source} has no callable named {min(unused)!r}")
    return setup


class _Other(Exception):
    """The named argument is not the saved one."""


def _saved_space(description: Sequence[Any] | None, bounds: Floats, given: Space | None) -> Space:
    if given is not None and given.describe() != description:
        raise _Other("bounds")
    if description is None:
        return Space(bounds)
    return given or Space.rebuild(description)


def _saved_method(description: Any, given: Method | None, callables: Mapping[str, Any]) -> Method:
    if given is None:
        method = rebuild(description, callables)
        if not isinstance(method, Method):
            raise ValueError("it names no method")
        return method
    if describe(given) != description:
        # Rebuilding fills in the parameters that were added since the file was written.
        try:
            same = describe(rebuild(description, dict(leaves(given)))) == describe(given)
        except NeedsCallable:
            same = False
        if not same:
            raise _Other("method")
    return given


def _restore(contents: Contents, setup: Setup, task: Task, keep_ahead: bool) -> Run:
    try:
        run, space = Run(setup, task), setup.space
        run.notes = contents.header["notes"]
        if contents.version == 1:
            fill_from_format_1(contents, run)
            run.restore(run.cached())
            return run
        state = run.state()
        for name, array in state.items():
            contents.fill(name, array)
        if extra := [n for n in contents if n not in state and not n.startswith(_OTHERS)]:
            raise ValueError(f"the method has no state named {extra[0]!r}")
        run.pin(space.inside("its points", contents.array("run.pinned")))
        run.restore(contents.array("run.cache"))
        if setup.record:
            errors = {int(row): str(text) for row, text in contents.header["errors"]}
            run.log = Log(journal.checked(run, contents.array("run.record"), errors))
        if desk := {name[5:]: contents.array(name) for name in contents if name[:5] == "desk."}:
            Desk(run).restore(desk)
        journal.replay(run, contents, keep_ahead)
    except MALFORMED as error:
        raise damaged(contents.source, error) from None
    return run


def _another_run(source: str, differences: str) -> ValueError:
    return ValueError(
        f"{source} is the checkpoint of another run (it differs in: {differences}); "
        "repeat that run's arguments, or give another path"
    )
