"""From the state in a checkpoint of format 1 to today's."""

import numpy as np

from fastpso._files.checkpoint import Contents
from fastpso._run.run import Run
from fastpso.methods._base import upgrade


def fill_from_format_1(contents: Contents, fresh: Run) -> None:
    """Lay the file's arrays over those of a new run. What the file lacks starts afresh."""
    views = fresh.state()
    state = dict(views)
    old = {name: contents.array(name) for name in contents if "setup." not in name}
    state["history.table"][:] = np.nan  # for quantities that were not traced then
    state["varied"][:] = 1
    for name in old.keys() & state.keys():
        rows, width = np.minimum(old[name].shape, state[name].shape)
        if old[name].dtype == state[name].dtype:
            state[name][:rows, :width] = old[name][:rows, :width]
    points = fresh.arrays_of_points()
    pending = [name for name in old if name in points][old["batch.field"].item()]
    state["batch.field"][:] = points.index(pending)
    upgrade(fresh.setup.method, old, state)
    for name, view in views.items():
        view[...] = state[name]
