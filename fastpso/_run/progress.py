"""The progress bar."""

import time
from typing import Any

from fastpso._inputs.libraries import require
from fastpso._run import report
from fastpso._run.run import Run


def open_bar(**options: Any) -> Any:
    """Return a tqdm bar that suits a terminal or a notebook."""
    return require("tqdm.auto", "progress", "progress=True").tqdm(**options)


class RunBar:
    """Shows the spent share of a run's budgets."""

    def __init__(self) -> None:
        self._due = 0.0
        self._bar = open_bar(
            total=1.0, miniters=0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
        )

    def show(self, run: Run) -> None:
        if run.done or time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.02
            nfev, text = report.progress(run)
            share = 1.0 if run.done else max(run.share, nfev / (run.nfev + run.budget_left))
            self._bar.set_postfix_str(text, refresh=False)
            self._bar.update(share - self._bar.n)

    def close(self) -> None:
        self._bar.close()
