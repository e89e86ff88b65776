"""Reaching a study's file. Only SQLite may open it: any other close drops the process's locks."""

import contextlib
import os
import pathlib
import sqlite3
import threading

APPLICATION_ID = int.from_bytes(b"fPSO", "big")
_LOCK_SECONDS = 60

# A child that is forked during a transaction would believe that it holds the parent's locks.
busy = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: busy.acquire(),
        after_in_parent=lambda: busy.release(),
        after_in_child=lambda: globals().update(busy=threading.RLock()),
    )


def connect(path: str, options: str) -> sqlite3.Connection:
    address = f"{pathlib.Path(os.path.realpath(path)).as_uri()}?{options}"
    return sqlite3.connect(
        address, timeout=_LOCK_SECONDS, isolation_level=None, check_same_thread=False, uri=True
    )


def is_study(path: str) -> bool:
    """Return whether a file has a study's header. It takes no lock and plays back no journal."""
    with busy, contextlib.closing(connect(path, "mode=ro&immutable=1")) as db:
        # Within a commit, the header may count pages that are not there yet. This allows it.
        db.execute("PRAGMA writable_schema = ON")
        try:
            return bool(db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID)
        except sqlite3.DatabaseError as error:
            return "not a database" not in str(error)
