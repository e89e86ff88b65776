"""Paths, and replacing a file in one step."""

import contextlib
import glob
import hashlib
import os
import time
from collections.abc import Iterator
from typing import Any, BinaryIO, TypeAlias

from fastpso._inputs.checks import show

Path: TypeAlias = str | os.PathLike[str]


def as_path(name: str, path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a path, got {show(path)}")
    if not (text := os.fsdecode(path)):
        raise ValueError(f"{name} must be a path, got an empty string")
    return text


def beside(target: str) -> str:
    """Return how the names of a file's temporary companions begin, whatever its letter case."""
    folder, name = os.path.split(target)
    mark = hashlib.sha256(os.fsencode(name.casefold())).hexdigest()[:16]
    return os.path.join(folder, f".fastpso-{mark}-")


def remove_leftovers(target: str) -> None:
    """Delete what killed processes had half written. The caller must hold the lock."""
    for leftover in glob.glob(f"{glob.escape(beside(target))}*.tmp"):
        with contextlib.suppress(OSError):
            os.unlink(leftover)


@contextlib.contextmanager
def replacing(target: str) -> Iterator[BinaryIO]:
    """Write a new file, so that a crash or a full disk leaves the old one whole."""
    temporary = f"{beside(target)}{os.urandom(6).hex()}.tmp"
    try:
        with open(temporary, "xb") as file:
            with contextlib.suppress(OSError):
                os.chmod(temporary, os.stat(target).st_mode & 0o777)
            yield file
            file.flush()
            os.fsync(file.fileno())
        for _ in range(100 if os.name == "nt" else 0):  # Windows refuses while someone reads
            with contextlib.suppress(PermissionError):
                return os.replace(temporary, target)
            time.sleep(0.05)
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise
