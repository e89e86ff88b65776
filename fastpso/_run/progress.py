"""The progress bar."""

from typing import Any

from fastpso._inputs.libraries import require


def open_bar(**options: Any) -> Any:
    """Return a tqdm bar that suits a terminal or a notebook."""
    return require("tqdm.auto", "progress", "progress=True").tqdm(**options)


class RunBar:
    """Shows the spent share of a run's budgets."""

    def __init__(self) -> None:
        self._bar = open_bar(
            total=1.0, miniters=0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}"
        )

    def show(self, share: float, text: str) -> None:
        self._bar.set_postfix_str(text, refresh=False)
        self._bar.update(share - self._bar.n)

    def close(self) -> None:
        self._bar.close()
