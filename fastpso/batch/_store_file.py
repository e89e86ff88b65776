"""The SQLite file of a study. docs/architecture.md describes the format."""

import contextlib
import functools
import json
import math
import os
import sqlite3
import stat
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fastpso._files import database
from fastpso._result.history import History, history_data
from fastpso.batch._chunk import Fields
from fastpso.batch._run import FAILED

FORMAT_VERSION = 2

_ENTRY = "id INTEGER PRIMARY KEY, key TEXT, name TEXT, f_opt REAL, code TEXT, checksum INTEGER"
_TABLES = {
    "problems": f"CREATE TABLE problems ({_ENTRY})",
    "methods": f"CREATE TABLE methods ({_ENTRY})",
    "runs": (
        "CREATE TABLE runs (problem INTEGER, method INTEGER, seed TEXT, status TEXT, "
        "message TEXT, success INTEGER, nfev INTEGER, nit INTEGER, version TEXT, traceback TEXT, "
        "layout TEXT, numbers BLOB, checksum INTEGER, UNIQUE (problem, method, seed))"
    ),
}
_PLAIN = ("status", "message", "success", "nfev", "nit", "version", "traceback")
_REAL = ("elapsed", "fun", "constr_violation", "x")
_OPTIONAL = ("nfailed", "fun_error")


class Entry(NamedTuple):
    """A row of `problems` or `methods`."""

    id: int
    key: str
    name: str
    f_opt: float | None
    code: str  # the accepted fingerprints, separated by spaces


class _Damaged(Exception):
    pass


class StoreFile:
    """An open store, for one thread at a time. Use it within `transaction`.

    Only SQLite may open the file: closing any other handle drops all the process's locks on it.
    """

    def __init__(self, path: str, create: bool) -> None:
        self.path = path
        with self._explained():
            self._check_file(create)
            self._db = database.connect(path, "mode=rwc" if create else "mode=rw")

    def close(self) -> None:
        with database.busy:
            self._db.close()

    def _check_file(self, create: bool) -> None:
        """Refuse a foreign file before it is opened for writing, which can change it."""
        if create and not os.path.exists(self.path):
            if not os.path.isdir(os.path.dirname(os.path.realpath(self.path))):
                raise FileNotFoundError(f"store {self.path!r} is in a folder that does not exist")
            return
        status = os.stat(self.path)
        if not stat.S_ISREG(status.st_mode):
            raise ValueError(f"store {self.path!r} is not a file")
        if status.st_size and not database.is_study(self.path):
            raise ValueError(f"{self.path!r} is not a fastpso study; it is left as it is")
        if create and status.st_nlink > 1:
            raise ValueError(
                f"store {self.path!r} has {status.st_nlink} hard links, and SQLite cannot recover "
                "from a kill under another name: use a copy, or a symbolic link"
            )

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, _Damaged, UnicodeDecodeError) as error:
            outside = ("locked", "readonly", "disk is full", "I/O", "unable to open")
            if isinstance(error, sqlite3.OperationalError) and any(
                words in str(error)[:40] for words in outside
            ):
                raise OSError(f"cannot use the store {self.path!r}: {error}") from error
            raise ValueError(
                f"{self.path!r} is damaged ({str(error)[:100]!r}); it is left as it is"
            ) from error

    @contextlib.contextmanager
    def transaction(self, write: bool) -> Iterator[None]:
        with database.busy, self._explained(), self._db:
            self._db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield

    def check_or_create(self, create: bool) -> bool:
        """Return whether it has tables. It has none before its first batch's first commit."""
        found = dict(self._db.execute("SELECT name, sql FROM sqlite_master"))
        version = self._db.execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise ValueError(
                f"{self.path!r} has format version {version}, and this fastpso reads up to "
                f"{FORMAT_VERSION}: upgrade fastpso. The file is left as it is"
            )
        if not found and version == 0:
            if not create:
                return False
            self._db.execute(f"PRAGMA application_id = {database.APPLICATION_ID}")
            self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            for statement in _TABLES.values():
                self._db.execute(statement)
        elif version < 1 or any(found.get(t) != sql for t, sql in _TABLES.items()):
            raise _Damaged(f"its tables are not those of format {version}")
        elif (verdict := self._db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise _Damaged(verdict)
        elif create and version < FORMAT_VERSION:  # format 2 only adds to what a row may hold
            self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        return True

    def entries(self, table: str) -> list[Entry]:
        return [Entry(*row) for row in self._rows(table)]

    def put_entry(self, table: str, entry: Entry) -> None:
        f_opt = None if entry.f_opt is None else entry.f_opt + 0.0  # SQLite drops the sign of 0
        row = entry._replace(name=storable(entry.name), f_opt=f_opt)
        self._db.execute(f"REPLACE INTO {table} VALUES (?,?,?,?,?,?)", (*row, _checksum(row)))

    def runs(self) -> Iterator[tuple[int, int, Fields]]:
        """Yield the ids of each run's problem and method, and its fields."""
        problems, methods = ({e.id for e in self.entries(t)} for t in ("problems", "methods"))
        for row in self._rows("runs"):
            if row[0] not in problems or row[1] not in methods:
                raise _Damaged("a run's problem or method is missing")
            try:
                yield row[0], row[1], _decode(row)
            except (ValueError, TypeError, LookupError) as error:
                raise _Damaged(f"a run cannot be read: {error}") from error

    def put_runs(self, runs: list[tuple[int, int, Fields]]) -> None:
        """Add runs. A finished one, which another batch may have put there, stays."""
        rows = [_encode(*run) for run in runs]
        self._db.executemany(
            "DELETE FROM runs WHERE problem = ? AND method = ? AND seed = ? AND status = ?",
            [(*row[:3], FAILED) for row in rows],
        )
        self._db.executemany(
            f"INSERT OR IGNORE INTO runs VALUES ({','.join('?' * 13)})",
            [(*row, _checksum(row)) for row in rows],
        )

    def _rows(self, table: str) -> Iterator[tuple[Any, ...]]:
        for row in self._db.execute(f"SELECT * FROM {table} ORDER BY rowid"):
            try:
                intact = _checksum(row[:-1]) == row[-1]
            except TypeError:
                intact = False
            if not intact:
                raise _Damaged(f"a row of {table} does not match its checksum")
            yield row[:-1]


def storable(text: str) -> str:
    """Spell out lone surrogates, which UTF-8 cannot hold."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _checksum(row: tuple[Any, ...]) -> int:
    if isinstance(row[-1], bytes):
        return zlib.crc32(row[-1], _checksum(row[:-1]))
    return zlib.crc32(json.dumps(row).encode())


def _encode(problem: int, method: int, fields: Fields) -> tuple[Any, ...]:
    names, table = history_data(fields["history"])
    arrays = [np.asarray(fields[name], "<f8") for name in _REAL]
    layout = _layout(tuple([array.shape for array in arrays]), names)
    more = {name: fields[name] for name in _OPTIONAL if fields.get(name)}
    if record := fields.get("evaluations"):
        more |= {"record": record[0].shape, "errors": list(record[1].items())}
        arrays.append(np.asarray(record[0], "<f8"))
    layout = json.dumps(json.loads(layout) | more) if more else layout
    arrays.append(np.asarray(table, "<f8"))
    traceback = fields["traceback"] and storable(fields["traceback"])
    return (
        *(problem, method, str(fields["seed"]), fields["status"], storable(fields["message"])),
        *(int(fields["success"]), fields["nfev"], fields["nit"], fields["version"], traceback),
        *(layout, b"".join([array.tobytes() for array in arrays])),
    )


@functools.lru_cache(maxsize=256)
def _layout(shapes: tuple[tuple[int, ...], ...], names: tuple[str, ...]) -> str:
    return json.dumps({**dict(zip(_REAL, shapes, strict=True)), "history": names})


_parse_layout = functools.lru_cache(maxsize=256)(json.loads)


def _decode(row: tuple[Any, ...]) -> Fields:
    fields = dict(zip(_PLAIN, row[3:10], strict=True))
    fields["seed"], fields["success"] = int(row[2]), bool(fields["success"])
    layout, numbers = _parse_layout(row[10]), np.frombuffer(row[11], "<f8")
    start = 0
    for name in _REAL:
        end = start + math.prod(shape := layout[name])
        fields[name] = (
            numbers[start:end].reshape(shape).astype(float) if shape else numbers.item(start)
        )
        start = end
    fields |= {name: layout[name] for name in _OPTIONAL if name in layout}
    if shape := layout.get("record"):
        end = start + math.prod(shape)
        fields["evaluations"] = numbers[start:end].reshape(shape), dict(layout["errors"])
        start = end
    table = numbers[start:].reshape(-1, len(layout["history"])).astype(float)
    fields["history"] = History(layout["history"], table)
    return fields
