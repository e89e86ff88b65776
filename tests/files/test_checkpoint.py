"""The loader, on files that are damaged, foreign, newer or forged."""

import hashlib
import json
import os
import pickle
import random
import struct

import numpy as np
import pytest
from hypothesis import settings

from fastpso import Optimizer, minimize
from tests.support import sphere

ROUNDS = 4 * settings.default.max_examples
BOX = [(1, 5)] * 3


def saved(path, method="pso", steps=3, **options):
    optimizer = Optimizer(BOX, method=method, seed=1, max_evals=100_000, **options)
    for _ in range(steps):
        optimizer.tell(sphere(optimizer.ask()))
    optimizer.ask()
    optimizer.save(path)
    return path.read_bytes()


def split(data):
    """The documented layout, read independently: the header, and each array's words."""
    (length,) = struct.unpack_from("<Q", data, 20)
    header, at, arrays = json.loads(data[28 : 28 + length]), 28 + length, {}
    for name, entry in header["arrays"].items():
        size = np.dtype(entry["type"]).itemsize * int(np.prod(entry["shape"]))
        raw = data[at : at + entry["bytes"]].ljust(size, b"\0")
        arrays[name] = np.frombuffer(raw, entry["type"]).copy()
        at += entry["bytes"]
        entry["bytes"] = size
    return header, arrays


def forge(data, header, arrays):
    """A file with a right checksum, whatever it holds."""
    text = json.dumps(header).encode()
    body = data[:20] + struct.pack("<Q", len(text)) + text + b"".join(map(bytes, arrays.values()))
    return body + hashlib.sha256(body).digest()


def survives(path, data, steps=10, **code):
    """Whether the file loads. If it does, the run must go on with valid points."""
    path.write_bytes(data)
    try:
        optimizer = Optimizer.load(path, **code)
    except (ValueError, TypeError) as error:
        assert path.name in str(error)  # noqa: PT017
        return False
    low, high = optimizer._run.setup.bounds.T
    for _ in range(steps):
        optimizer.result()
        if not optimizer.done:
            points = optimizer.ask()
            assert ((low <= points) & (points <= high)).all()
            optimizer.tell(np.abs(points).max(axis=1))
    return True


def test_any_truncation_or_flipped_bit_is_refused(tmp_path):
    path, rng = tmp_path / "run", random.Random(0)
    data = saved(path)
    for at in [*range(40), *rng.sample(range(len(data)), ROUNDS), len(data) - 1]:
        flipped = data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        assert not survives(path, flipped)
        assert not survives(path, data[:at])
    assert survives(path, forge(data, *split(data)))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_a_foreign_or_newer_file_is_explained_and_kept(tmp_path):
    path = tmp_path / "run"
    data = saved(path)
    files = {
        b"": "it is empty",
        b"x,fun\n1,2\n": "not a fastpso checkpoint",
        pickle.dumps(Trap(str(tmp_path / "sprung"))): "not a fastpso checkpoint",
        data[:16] + struct.pack("<I", 99) + data[20:]: "format 99.*upgrade",
    }
    for content, words in files.items():
        path.write_bytes(content)
        with pytest.raises(ValueError, match=words):
            Optimizer.load(path)
        with pytest.raises(ValueError, match=words):
            minimize(sphere, BOX, checkpoint=path)
        assert path.read_bytes() == content
    assert os.listdir(tmp_path) == ["run"]


def slots(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


ODD_JSON = [None, True, -1, 0, 1, 7, 10**4, 2**63, 10**30, 0.5, np.nan, "", "Method", "<f4", [], {}]


def test_a_forged_header_is_refused_or_runs(tmp_path, method_name):
    path, rng = tmp_path / "run", random.Random(method_name)
    data = saved(path, method_name, x0=[2, 2, 2], integrality=[1, 0, 0])
    outcomes = set()
    for _ in range(ROUNDS // 2):
        header, arrays = split(data)
        index = header.pop("arrays")
        candidates = list(slots(index if rng.random() < 0.3 else header))
        header["arrays"] = index
        node, key = rng.choice(candidates)
        node[key] = rng.choice(ODD_JSON)
        if rng.random() < 0.1:
            del node[key]
        outcomes.add(survives(path, forge(data, header, arrays), steps=3))
    assert False in outcomes


ODD_REALS = [np.nan, np.inf, -np.inf, 1.7e308, -1e300, 5e-324, 0, -1, 2.5, 1e18]
ODD_INDICES = [0, 1, 2, 3, 7, 29, 30, 39, 40, 1023, 2**31, 2**62, 2**63 - 1]


@pytest.mark.parametrize("constraints", [(), lambda x: x[0] - 2], ids=["free", "constrained"])
def test_a_forged_state_is_refused_or_runs(tmp_path, method_name, constraints):
    path, rng = tmp_path / "run", random.Random(method_name)
    files = [saved(path, method_name, steps, constraints=constraints) for steps in (0, 2, 7)]
    outcomes = set()
    for _ in range(ROUNDS // 2):
        data = rng.choice(files)
        header, arrays = split(data)
        for array in rng.sample([a for a in arrays.values() if a.size], rng.randint(1, 3)):
            where = rng.choice([rng.randrange(array.size), slice(None)])
            array[where] = rng.choice(ODD_REALS if array.dtype.kind == "f" else ODD_INDICES)
        outcomes.add(survives(path, forge(data, header, arrays), 5, constraints=constraints))
    assert outcomes == {False, True}
