"""A logger and a progress bar, for an optimizer of your own."""

import contextlib
import importlib
import logging
import os
import pprint
from collections.abc import Iterable
from typing import Any

from fastpso._run.progress import open_bar
from fastpso.compat.pyswarms._aliases import HOME, stand_for

__all__ = ["Reporter"]


class Reporter:
    """Logs through `logger`, and changes the setup of logging only if it is given a path.

    Parameters
    ----------
    log_path : path, optional
        A file to which the logger writes, from the level INFO up.
    config_path : path, optional
        A YAML file for ``logging.config.dictConfig``. Reading it needs PyYAML.
    """

    t: Any = None  # the last bar

    def __init__(
        self, log_path: Any = None, config_path: Any = None, logger: Any = None, printer: Any = None
    ) -> None:
        self.log_path, self.printer = log_path, printer
        self.logger = logger or logging.getLogger(HOME)
        if config_path is not None:
            with open(config_path, "rb") as file:
                config = importlib.import_module("yaml").safe_load(file)
            importlib.import_module("logging.config").dictConfig(config)
        elif log_path is not None:
            self._write_to(os.path.abspath(log_path))

    def _write_to(self, path: str) -> None:
        if all(getattr(one, "baseFilename", None) != path for one in self.logger.handlers):
            handler = logging.FileHandler(path, encoding="utf-8")
            handler.setFormatter(logging.Formatter("%(asctime)s - %(levelname)s - %(message)s"))
            self.logger.addHandler(handler)
            self.logger.setLevel(min(self.logger.getEffectiveLevel(), logging.INFO))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "t": None}

    def log(self, msg: object, lvl: int = logging.INFO, *args: Any, **kwargs: Any) -> None:
        """Log the message at that level."""
        self.logger.log(lvl, msg, *args, **kwargs)

    def print(self, msg: object, verbosity: int, threshold: int = 0) -> None:
        """Print the message if `verbosity` is above `threshold`."""
        if verbosity > threshold:
            (self.printer or pprint).pprint(msg)

    def pbar(self, iters: int, desc: str | None = None) -> Iterable[int]:
        """Return ``range(iters)``, with a progress bar if tqdm is installed."""
        self.t = None
        with contextlib.suppress(ImportError):
            self.t = open_bar(iterable=range(iters), desc=desc)
        return range(iters) if self.t is None else self.t

    def hook(self, *args: Any, **kwargs: Any) -> None:
        """Show these values beside the bar."""
        if self.t is not None:
            self.t.set_postfix(*args, **{"refresh": False, **kwargs})


stand_for(__name__, "reporter")
