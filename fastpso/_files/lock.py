"""One writer for a file. The system holds the lock, so that it ends with its process."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator

from fastpso._files.paths import beside

_PATIENCE = 1.0  # seconds, in which a single save by another writer ends

# The system's locks do not keep out the same process, and end when it closes any copy of the file.
_held: dict[tuple[object, ...], object] = {}


class InUseError(RuntimeError, ValueError):
    """Another run is writing the file."""


@contextlib.contextmanager
def locked(target: str) -> Iterator[None]:
    """Be the only writer of `target`, a path without symbolic links."""
    path, ticket = f"{beside(target)}lock", object()
    folder = os.stat(os.path.dirname(path))
    key = os.getpid(), folder.st_dev, folder.st_ino, os.path.basename(path)
    deadline = time.monotonic() + _PATIENCE
    with contextlib.ExitStack() as stack:
        stack.callback(lambda: _held.get(key) is ticket and _held.pop(key))
        while _held.setdefault(key, ticket) is not ticket or not _acquire(path, stack):
            if time.monotonic() > deadline:
                raise InUseError(
                    f"the checkpoint {target!r} is in use by another run; give each its own path"
                )
            time.sleep(0.02)
        yield


def _acquire(path: str, stack: contextlib.ExitStack) -> bool:
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EROFS):
            return True  # nothing can be written here, but a finished run can be read
        raise
    try:
        _lock(descriptor)
        # Its last holder may have removed the file since we opened it.
        ours = os.path.samestat(os.fstat(descriptor), os.stat(path))
    except OSError as error:  # some network file systems have no locks
        ours = error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)
    if ours:
        stack.callback(_release, descriptor, path)
    else:
        os.close(descriptor)
    return ours


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int, path: str) -> None:
        os.close(descriptor)
        with contextlib.suppress(OSError):  # it fails if the next writer has the file open
            os.unlink(path)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)  # unlike flock, forks lack it

    def _release(descriptor: int, path: str) -> None:
        with contextlib.suppress(OSError):
            os.unlink(path)
        os.close(descriptor)
