"""NumPy's global random state, through which users of these libraries seed their runs."""

import numpy as np
from numpy.typing import NDArray

from fastpso._inputs.types import Floats


def uniform(*shape: int) -> Floats:
    return np.asarray(np.random.random_sample(shape))  # noqa: NPY002


def seed() -> int:
    return int(np.random.randint(2**63, dtype=np.uint64))  # noqa: NPY002


def integers(low: int, high: int, shape: tuple[int, ...]) -> NDArray[np.int64]:
    return np.random.randint(low, high, shape, np.int64)  # noqa: NPY002
