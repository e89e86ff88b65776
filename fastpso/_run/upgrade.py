"""From the state in a checkpoint of format 1 to today's."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastpso._core.engine import Run
from fastpso._files.checkpoint import Contents
from fastpso._inputs import checks
from fastpso.methods._base import Method

_MOST_NUMBERS = 2**31  # the 16 GiB that a state may have


def upgraded_state(contents: Contents, fresh: Run, method: Method) -> dict[str, NDArray[Any]]:
    """Lay the file's arrays over those of a new run. What the file lacks starts afresh."""
    state = fresh.state()
    old = {name: _stored(contents, name) for name in contents.blobs if "setup." not in name}
    state["history.table"][:] = np.nan  # for quantities that were not traced then
    for name in old.keys() & state.keys():
        rows, width = np.minimum(old[name].shape, state[name].shape)
        if old[name].dtype == state[name].dtype:
            state[name][:rows, :width] = old[name][:rows, :width]
    points = fresh.arrays_of_points()
    pending = [name for name in old if name in points][old["batch.field"].item()]
    state["batch.field"][:] = points.index(pending)
    method._upgrade(old, state)
    return state


def _stored(contents: Contents, name: str) -> NDArray[Any]:
    rows, width = (checks.integer(f"the size of {name!r}", n) for n in contents.shape(name))
    checks.integer(f"the size of {name!r}", rows * width, 0, _MOST_NUMBERS)
    types = {"<f8": np.float64, "<i8": np.int64, "<u8": np.uint64}
    return contents.array(name, types[contents.header["arrays"][name]["type"]], (rows, width))
