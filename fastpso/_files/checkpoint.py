"""The bytes of a checkpoint: a JSON header, named arrays, and a journal that grows at the end.

Arrays are streamed, so that a large state is never in memory twice. docs/architecture.md has the
layout.
"""

import hashlib
import json
import math
import os
import struct
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.types import Floats

FORMAT_VERSION = 2
_MAGIC = b"\x89fastpso run\r\n\x1a\n"
_PREAMBLE = struct.Struct("<16sIQ")  # the magic, the version and the header's length
_ENTRY = struct.Struct("<IIQI")  # the length of its JSON, its table's width and rows, and a CRC-32
_DIGEST_SIZE = 32
_CHUNK_BYTES = 2**22
_MOST_NUMBERS = 2**31  # the 16 GiB that a state may have

# What reading arbitrary JSON as a header can raise.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def damaged(source: str, error: Exception) -> ValueError:
    reason = f"it lacks {error}" if isinstance(error, KeyError) else error
    return ValueError(f"{source} is a damaged checkpoint: {reason}")


def _chunks(array: NDArray[Any]) -> list[NDArray[Any]]:
    rows = max(_CHUNK_BYTES // max(array[:1].nbytes, 1), 1)
    return [array[start : start + rows] for start in range(0, len(array), rows)]


def _as_bytes(array: NDArray[Any]) -> bytes:
    return array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()


def _stored_length(array: NDArray[Any]) -> int:
    """Leave out the zeros at the end: a history is mostly unused rows."""
    end = array.nbytes
    for chunk in reversed(_chunks(array)):
        end -= chunk.nbytes
        if chunk.view(f"u{chunk.itemsize}").any():
            return int(end + len(_as_bytes(chunk).rstrip(b"\0")))
    return 0


def write(file: BinaryIO, header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
    lengths = {name: _stored_length(array) for name, array in arrays.items()}
    index = {
        name: {"type": a.dtype.newbyteorder("<").str, "shape": a.shape, "bytes": lengths[name]}
        for name, a in arrays.items()
    }
    text = json.dumps({**header, "arrays": index}, allow_nan=False).encode()
    digest = hashlib.sha256(start := _PREAMBLE.pack(_MAGIC, FORMAT_VERSION, len(text)) + text)
    file.write(start)
    for name, left in lengths.items():
        for chunk in _chunks(arrays[name]):
            data = _as_bytes(chunk)[:left] if left else b""
            digest.update(data)
            left -= file.write(data)
    file.write(digest.digest())


def journal_entry(notes: Mapping[str, Any], table: Floats) -> bytes:
    text = json.dumps(notes).encode()
    body = text + _as_bytes(table)
    return _ENTRY.pack(len(text), table.shape[1], len(table), zlib.crc32(body)) + body


class Contents:
    """An open file whose checksum is right. Nothing in it is trusted until it has been checked."""

    def __init__(self, file: BinaryIO, source: str) -> None:
        self._file, self.source = file, source
        start = file.read(_PREAMBLE.size)
        if not start or not _MAGIC.startswith(start[: len(_MAGIC)]):
            raise ValueError(f"{source} is not a fastpso checkpoint{': it is empty' * (not start)}")
        if len(start) < _PREAMBLE.size:
            raise ValueError(f"{source} is a truncated checkpoint")
        _, self.version, length = _PREAMBLE.unpack(start)
        if self.version > FORMAT_VERSION:
            raise ValueError(
                f"{source} has checkpoint format {self.version}, which is newer than this fastpso "
                f"reads ({FORMAT_VERSION}); upgrade fastpso"
            )
        self._size = file.seek(0, os.SEEK_END)
        try:
            self.header: dict[str, Any] = json.loads(self._read(_PREAMBLE.size, length))
            self._starts, self._end = {}, _PREAMBLE.size + length
            for name, entry in self.header["arrays"].items():
                self._starts[name] = self._end
                self._end += checks.integer("a length", entry["bytes"], 0, self._size)
        except MALFORMED:
            self._end = self._size
        digest = hashlib.sha256()
        for at in range(0, min(self._end, self._size), _CHUNK_BYTES):
            digest.update(self._read(at, min(_CHUNK_BYTES, self._end - at)))
        if digest.digest() != self._read(self._end, _DIGEST_SIZE):
            raise ValueError(
                f"{source} is a truncated or altered checkpoint: its checksum is wrong"
            )

    def _read(self, start: int, count: int) -> bytes:
        self._file.seek(min(start, self._size))
        return self._file.read(max(min(count, self._size - start), 0))

    def __iter__(self) -> Iterator[str]:
        return iter(self._starts)

    def fill(self, name: str, array: NDArray[Any]) -> None:
        """Overwrite `array` with the named one, which must have its type and shape."""
        entry, little = self.header["arrays"][name], array.dtype.newbyteorder("<")
        if entry["type"] != little.str or tuple(entry["shape"]) != array.shape:
            raise ValueError(f"{name!r} must hold {little.name} in the shape {array.shape}")
        if entry["bytes"] > array.nbytes:
            raise ValueError(f"the array {name!r} is longer than its shape")
        at, end = self._starts[name], self._starts[name] + int(entry["bytes"])
        for chunk in _chunks(array):
            data = self._read(at, min(chunk.nbytes, end - at)).ljust(chunk.nbytes, b"\0")
            chunk[...] = np.frombuffer(data, little).reshape(chunk.shape)
            at += chunk.nbytes

    def array(self, name: str) -> NDArray[Any]:
        """Return an array whose size only the file knows."""
        entry = self.header["arrays"][name]
        shape = [checks.integer(f"the size of {name!r}", n) for n in entry["shape"]]
        checks.integer(f"the size of {name!r}", math.prod(n or 1 for n in shape), 0, _MOST_NUMBERS)
        types = {"<f8": np.float64, "<i8": np.int64, "<u8": np.uint64, "|b1": np.bool_}
        array: NDArray[Any] = np.empty(shape, types[entry["type"]])
        self.fill(name, array)
        return array

    def journal(self) -> Iterator[tuple[Any, Floats]]:
        """Yield the whole entries. A kill may have left the last one unfinished."""
        at = self._end + _DIGEST_SIZE
        while len(head := self._read(at, _ENTRY.size)) == _ENTRY.size:
            length, width, rows, checksum = _ENTRY.unpack(head)
            body = self._read(at + _ENTRY.size, length + 8 * width * rows)
            at += _ENTRY.size + length + 8 * width * rows
            if at > self._size:
                return
            if not length or zlib.crc32(body) != checksum:
                checks.warn(f"the end of {self.source} is damaged; its last evaluations are lost")
                return
            table = np.frombuffer(body, "<f8", offset=length).reshape(rows, width)
            yield json.loads(body[:length]), table.astype(np.float64)
