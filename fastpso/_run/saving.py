"""What a checkpoint holds: a run's setup and its state."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from fastpso._core.engine import Run
from fastpso._files import checkpoint
from fastpso._files.checkpoint import MALFORMED, Contents, damaged
from fastpso._inputs import checks
from fastpso._inputs.seeds import as_seed
from fastpso._inputs.stop import CORE_STATUSES, StopRules
from fastpso._run.setup import Setup
from fastpso._run.upgrade import upgraded_state
from fastpso._version import __version__
from fastpso.methods._base import Method, as_method, leaves
from fastpso.methods._describe import NeedsCallable, describe, rebuild


def encode(setup: Setup, run: Run, notes: Mapping[str, Any], waiting: bool) -> bytes:
    """Return a checkpoint. `notes` is what is known of the objective and the constraints."""
    header = {
        "written_by": __version__,
        "method": describe(setup.method),
        "seed": hex(setup.seed),
        "rules": dataclasses.asdict(setup.rules),
        "constrained": setup.constrained,
        "several_objectives": setup.several_objectives,
        "archive_size": setup.archive_size,
        "notes": dict(notes),
        "waiting": waiting,
    }
    given = {"bounds": setup.bounds, "x0": setup.x0, "integrality": setup.integrality}
    arrays = {f"setup.{name}": array for name, array in given.items() if array is not None}
    return checkpoint.encode(header, {**arrays, **run.state()})


def read_setup(contents: Contents, source: str, method: Any, callables: Mapping[str, Any]) -> Setup:
    """Return the saved setup. Any code in it comes from `method` or `callables`."""
    header = contents.header
    given = None if method is None else as_method(method)
    try:
        dim = checks.integer("dimension", contents.shape("setup.bounds")[0], 1, checks.MAX_DIM)
        x0 = mask = None
        if "setup.x0" in contents.blobs:
            count = checks.integer("x0's length", contents.shape("setup.x0")[0], 1, 2**28 // dim)
            x0 = contents.array("setup.x0", np.float64, (count, dim))
        if "setup.integrality" in contents.blobs:
            mask = contents.array("setup.integrality", np.bool_, (dim,))
        checks.flag("waiting", header["waiting"])
        notes = header["notes"]
        checks.integer("constraints", notes["constraints"])
        checks.number("eq_tol", notes["eq_tol"], 0)
        checks.flag("vectorized", notes["vectorized"])
        saved = _saved_method(header["method"], given, callables)
        setup = Setup.checked(
            contents.array("setup.bounds", np.float64, (dim, 2)),
            saved,
            as_seed(int(header["seed"], 16)),
            StopRules(**header["rules"]),
            x0,
            mask,
            checks.flag("constrained", header["constrained"]),
            checks.flag("several_objectives", header["several_objectives"]),
            header.get("archive_size"),
        )
        if setup.constrained != bool(notes["constraints"]):
            raise ValueError("it disagrees with itself on the constraints")
    except NeedsCallable as error:
        raise TypeError(f"{source}: {error}") from None
    except _OtherMethod:
        raise another_run(source, "method") from None
    except MALFORMED as error:
        raise damaged(source, error) from None
    if unused := set(callables) - {key for key, value in leaves(saved) if callable(value)}:
        raise TypeError(f"{source} has no callable named {min(unused)!r}")
    return setup


class _OtherMethod(Exception):
    pass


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
            raise _OtherMethod
    return given


def restore(contents: Contents, source: str, setup: Setup, reopen: bool = False) -> Run:
    """Return the saved run. With `reopen`, one that met its target or tol goes on."""
    try:
        run = setup.start()
        if contents.version == 1:
            state = upgraded_state(contents, run, setup.method)
        else:
            state = {name: contents.array(name, *form) for name, form in run.layout().items()}
            if extra := [n for n in contents.blobs if n not in state and "setup." not in n]:
                raise ValueError(f"the method has no state named {extra[0]!r}")
        if reopen and state["status"].item() in map(CORE_STATUSES.index, ("target", "tol")):
            max_evals, max_iter = setup.rules.for_core(len(setup.bounds))[:2]
            status = "max_iter" if state["iteration"].item() > max_iter else "running"
            status = "max_evals" if state["nfev"].item() >= max_evals else status
            state["status"][:] = CORE_STATUSES.index(status)
        run.restore(state)
    except MALFORMED as error:
        raise damaged(source, error) from None
    return run


def resume(
    contents: Contents, source: str, wanted: Setup, notes: Mapping[str, Any], seeded: bool
) -> tuple[Setup, Run]:
    """Go on with the saved run if it is the wanted one, under the wanted target and tol."""
    saved = read_setup(contents, source, wanted.method, {})
    saved_notes = contents.header["notes"]
    problems = [known.get("problem") for known in (saved_notes, notes)]
    agreements = {
        "number of objectives": saved.several_objectives == wanted.several_objectives,
        "archive_size": saved.archive_size == wanted.archive_size,
        "bounds": np.array_equal(saved.bounds, wanted.bounds),
        "integrality": np.array_equal(saved.integrality, wanted.integrality),  # type: ignore[arg-type]
        "seed": saved.seed == wanted.seed or not seeded,
        "constraints": saved_notes["constraints"] == notes["constraints"],
        "eq_tol": saved_notes["eq_tol"] == notes["eq_tol"] or not wanted.constrained,
        "problem": problems[0] == problems[1] or None in problems,
    }
    for budget in ("max_evals", "max_iter", "max_time"):
        agreements[budget] = getattr(saved.rules, budget) == getattr(wanted.rules, budget)
    if differences := [name for name, same in agreements.items() if not same]:
        raise another_run(source, ", ".join(differences))
    setup = dataclasses.replace(saved, rules=wanted.rules)
    return setup, restore(contents, source, setup, reopen=saved.rules != wanted.rules)


def another_run(source: str, differences: str) -> ValueError:
    return ValueError(
        f"{source} is the checkpoint of another run (it differs in: {differences}); "
        "repeat that run's arguments, or give another path"
    )
