"""The bytes of a checkpoint: a JSON header and named arrays.

docs/architecture.md has the layout.
"""

import contextlib
import glob
import hashlib
import json
import os
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.checks import show

Path: TypeAlias = str | os.PathLike[str]

FORMAT_VERSION = 2
_MAGIC = b"\x89fastpso run\r\n\x1a\n"
_PREAMBLE = struct.Struct("<16sIQ")  # the magic, the version and the header's length
_DIGEST_SIZE = 32


def as_path(name: str, path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a path, got {show(path)}")
    if not (text := os.fsdecode(path)):
        raise ValueError(f"{name} must be a path, got an empty string")
    return text


def encode(header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> bytes:
    index, blobs = {}, []
    for name, array in arrays.items():
        little = array.astype(array.dtype.newbyteorder("<"), copy=False)
        blobs.append(little.tobytes().rstrip(b"\0"))  # a history is mostly unused rows
        index[name] = {"type": little.dtype.str, "shape": array.shape, "bytes": len(blobs[-1])}
    text = json.dumps({**header, "arrays": index}, allow_nan=False).encode()
    body = b"".join([_PREAMBLE.pack(_MAGIC, FORMAT_VERSION, len(text)), text, *blobs])
    return body + hashlib.sha256(body).digest()


@dataclass(frozen=True)
class Contents:
    """A decoded file. Nothing in it is trusted until the reader has checked it."""

    header: dict[str, Any]
    blobs: dict[str, memoryview]
    version: int

    def shape(self, name: str) -> tuple[int, ...]:
        return tuple(self.header["arrays"][name]["shape"])

    def array(self, name: str, dtype: Any, shape: tuple[int, ...]) -> NDArray[Any]:
        """Return the named array, which must have the type and shape that the reader expects."""
        little = np.dtype(dtype).newbyteorder("<")
        if self.header["arrays"][name]["type"] != little.str or self.shape(name) != shape:
            raise ValueError(f"the array {name!r} must hold {little.name} in the shape {shape}")
        array = np.zeros(shape, little)
        blob = np.frombuffer(self.blobs[name], np.uint8)
        if len(blob) > array.nbytes:
            raise ValueError(f"the array {name!r} is longer than its shape")
        array.reshape(-1).view(np.uint8)[: len(blob)] = blob
        return array.astype(dtype, copy=False)


def _check_preamble(start: bytes, source: str) -> int:
    if not start or not _MAGIC.startswith(start[: len(_MAGIC)]):
        raise ValueError(f"{source} is not a fastpso checkpoint" + ": it is empty" * (not start))
    if len(start) < _PREAMBLE.size:
        raise ValueError(f"{source} is a truncated checkpoint")
    _, version, header_size = _PREAMBLE.unpack_from(start)
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{source} has checkpoint format {version}, which is newer than this fastpso reads "
            f"({FORMAT_VERSION}); upgrade fastpso"
        )
    return int(header_size)


def decode(data: bytes, source: str) -> Contents:
    end = _PREAMBLE.size + _check_preamble(data[: _PREAMBLE.size], source)
    body = memoryview(data)[:-_DIGEST_SIZE]
    if hashlib.sha256(body).digest() != data[-_DIGEST_SIZE:]:
        raise ValueError(f"{source} is a truncated or altered checkpoint: its checksum is wrong")
    try:
        header = json.loads(bytes(body[_PREAMBLE.size : end]))
        blobs = {}
        for name, entry in header["arrays"].items():
            if type(entry["bytes"]) is not int or entry["bytes"] < 0:
                raise ValueError(f"the array {name!r} has no length")
            blobs[name] = body[end : end + entry["bytes"]]
            end += entry["bytes"]
        if end != len(body):
            raise ValueError("its arrays do not add up to its length")
    except MALFORMED as error:
        raise damaged(source, error) from None
    return Contents(header, blobs, _PREAMBLE.unpack_from(data)[1])


# What reading arbitrary JSON as a header can raise.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def damaged(source: str, error: Exception) -> ValueError:
    reason = f"it lacks {error}" if isinstance(error, KeyError) else error
    return ValueError(f"{source} is a damaged checkpoint: {reason}")


def read(path: str) -> Contents:
    with open(path, "rb") as file:
        start = file.read(_PREAMBLE.size)
        _check_preamble(start, repr(path))  # before a large foreign file is read
        return decode(start + file.read(), repr(path))


def _temporary_prefix(target: str) -> str:
    folder, name = os.path.split(target)
    return os.path.join(folder, f".fastpso-{hashlib.sha256(os.fsencode(name)).hexdigest()[:16]}-")


def remove_leftovers(path: str) -> None:
    """Delete what killed processes had half written for this path."""
    for leftover in glob.glob(f"{glob.escape(_temporary_prefix(os.path.realpath(path)))}*.tmp"):
        with contextlib.suppress(OSError):
            os.unlink(leftover)


def write(path: str, data: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one whole."""
    target = os.path.realpath(path)
    temporary = f"{_temporary_prefix(target)}{os.urandom(6).hex()}.tmp"
    try:
        with open(temporary, "xb") as file:
            with contextlib.suppress(OSError):
                os.chmod(temporary, os.stat(target).st_mode & 0o777)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.errno is not None:
            raise OSError(error.errno, f"cannot write checkpoint: {error.strerror}", path) from None
        raise
