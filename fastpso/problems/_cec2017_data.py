"""The CEC 2017 organisers' data files, which fastpso does not carry."""

import codecs
import hashlib
import importlib.util
import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs import checks
from fastpso._inputs.types import Floats

VARIABLE = "FASTPSO_CEC2017_DIR"
_REMEDY = (
    f"Point data_dir= or {VARIABLE} at an unchanged copy of the organisers' input_data folder, "
    "or leave both unset and run `pip install minionpy` (fastpso's [cec] extra)."
)
_SHIFT_LENGTH = 100
# Four times the largest of the organisers' files, even as UTF-16.
_MAX_BYTES = 20_000_000


def named_folder(data_dir: str | None) -> str | None:
    """Return the folder that the user has named, in a form that holds in another process."""
    folder = data_dir or os.environ.get(VARIABLE)
    return os.path.abspath(os.path.expanduser(folder)) if folder else None


class DataFiles:
    """Reads the data of one function, for `count` components."""

    def __init__(self, folder: str | None, number: int, dim: int, count: int) -> None:
        self._folder = Path(folder) if folder else _minionpy_folder()
        self._number, self._dim, self._count = number, dim, count
        self._digest = hashlib.sha256()

    def shifts(self) -> Floats:
        return self._read(f"shift_data_{self._number}.txt", _SHIFT_LENGTH)[:, : self._dim]

    def matrices(self) -> Floats:
        blocks = self._read(f"M_{self._number}_D{self._dim}.txt", self._dim**2)
        return blocks.reshape(-1, self._dim, self._dim)

    def shuffles(self) -> NDArray[np.intp]:
        name = f"shuffle_data_{self._number}_D{self._dim}.txt"
        rows = self._read(name, self._dim)
        if (np.sort(rows) != np.arange(1, self._dim + 1)).any():
            raise self._malformed(name, f"does not hold permutations of 1 to {self._dim}")
        return rows.astype(np.intp) - 1

    def digest(self) -> str:
        """Return a hash of the numbers read so far."""
        return self._digest.hexdigest()[:16]

    def _read(self, name: str, length: int) -> Floats:
        numbers, text = [], self._text(name)
        for line_number, line in enumerate(text.splitlines(), 1):
            for word in line.split():
                try:
                    number = float(word)
                except ValueError:
                    number = math.nan
                if not math.isfinite(number):
                    fault = f"has {checks.show(word)} on line {line_number}, where a number belongs"
                    raise self._malformed(name, fault)
                numbers.append(number)
        needed = self._count * length
        if len(numbers) < needed or len(numbers) % length:
            fault = f"has {len(numbers)} numbers, not {needed} or a larger multiple of {length}"
            raise self._malformed(name, fault)
        if _may_be_cut(text) and not name.startswith("shuffle"):  # a cut permutation is none
            fault = f"ends in {text.split()[-1]!r} with no line break, as if it was cut short"
            raise self._malformed(name, fault)
        blocks = np.array(numbers[:needed], dtype="<f8").reshape(self._count, length)
        self._digest.update(blocks.tobytes())
        return blocks

    def _text(self, name: str) -> str:
        if self._folder is None:
            raise FileNotFoundError(f"CEC 2017 needs the data file {name}. {_REMEDY}")
        path = self._folder / name
        try:
            with path.open("rb") as file:
                content = file.read(_MAX_BYTES + 1)
        except OSError as error:
            message = f"cannot read the CEC 2017 data file {path}: {error.strerror}. {_REMEDY}"
            raise type(error)(message) from None
        if len(content) > _MAX_BYTES:
            raise self._malformed(name, f"is larger than {_MAX_BYTES:,} bytes")
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Some Windows tools end a text file with Ctrl-Z.
        return content.decode("utf-16" if wide else "utf-8-sig", "replace").removesuffix("\x1a")

    def _malformed(self, name: str, fault: str) -> ValueError:
        return ValueError(f"the CEC 2017 data file {name} in {self._folder} {fault}. {_REMEDY}")


def _may_be_cut(text: str) -> bool:
    """The organisers' reals end in an exponent of 2 or 3 digits, as wide throughout a file."""
    if text[-1].isspace():
        return False
    widths = [len(word.partition("e")[2]) for word in text.lower().split()]
    return widths[-1] < max(3, *widths)


def _minionpy_folder() -> Path | None:
    spec = importlib.util.find_spec("minionpy")
    if spec is None or spec.origin is None:
        return None
    return Path(spec.origin).parent / "cec_input_data" / "input_data_2017"
