"""Writing a table where it harms nothing."""

import importlib.util
import os

from fastpso._files.paths import Path, as_path


def exported(text: str, path: Path | None) -> str:
    """Return the text, and write it as UTF-8 if given a path."""
    if path is not None:
        check_destination(path := as_path("path", path))
        with open(path, "wb") as file:
            file.write((text if text.endswith("\n") else text + "\n").encode())
    return text


def check_destination(path: str, checkpoint: str | None = None) -> None:
    """Refuse a path that a table cannot go to, or must not."""
    real = os.path.realpath(as_path("path", path))
    if os.path.isdir(real) or not os.path.isdir(os.path.dirname(real)):
        kind = IsADirectoryError if os.path.isdir(real) else FileNotFoundError
        raise kind(f"{path!r} must name a file in a folder that exists")
    same = checkpoint is not None and os.path.realpath(checkpoint) == real
    if what := "checkpoint" if same else _precious(path):
        raise FileExistsError(f"{path!r} is a {what}, and is left as it is: give another path")


def _precious(path: str) -> str | None:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return None
    if importlib.util.find_spec("_sqlite3"):  # an optional part of Python
        from fastpso._files.database import is_study

        if is_study(path):
            return "study's store"
    with open(path, "rb") as file:
        return "checkpoint" if file.read(8) == b"\x89fastpso" else None
