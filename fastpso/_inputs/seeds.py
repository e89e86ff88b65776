"""From the user's seed to one integer that repeats the run."""

import hashlib
import numbers
import os
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.checks import show

Seed: TypeAlias = "int | np.integer | np.random.SeedSequence | np.random.Generator | None"

_MAX_BITS = 4096


def as_seed(seed: object, rng: object = None) -> int:
    """Return the run's seed. Those that we draw fit in a signed 64-bit integer."""
    name = "seed"
    if rng is not None:
        if seed is not None:
            raise TypeError("seed and rng are two spellings of one argument; give only one")
        name, seed = "rng", rng
    if type(seed) is int and 0 <= seed < 2**64:
        return seed
    if seed is None:
        return int.from_bytes(os.urandom(8), "little") >> 1
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    if isinstance(seed, np.random.SeedSequence):
        if isinstance(seed.entropy, int) and not seed.spawn_key and seed.pool_size == 4:
            return as_seed(seed.entropy)
        return int(seed.generate_state(1, np.uint64)[0]) >> 1
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise TypeError(f"{name} must be an int, a SeedSequence or a Generator, got {show(seed)}")
    if int(seed) < 0 or int(seed).bit_length() > _MAX_BITS:
        raise ValueError(f"{name} must be from 0 to 2**{_MAX_BITS} - 1, got {show(seed)}")
    return int(seed)


def seed_words(seed: int, count: int) -> NDArray[np.uint64]:
    """Expand a seed into well-mixed words. A SeedSequence would take ten times as long."""
    return np.frombuffer(hashlib.shake_128(b"%x" % seed).digest(8 * count), "<u8")
