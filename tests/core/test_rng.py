"""The core's generator against NumPy's SFC64."""

import numpy as np

from fastpso import Optimizer, methods
from fastpso._core import KERNELS
from fastpso._inputs.seeds import seed_words


def sfc64(words):
    generator = np.random.SFC64()
    generator.state = {**generator.state, "state": {"state": np.array([*words, 1], np.uint64)}}
    generator.random_raw(12)
    return generator


def test_the_first_swarm_is_numpys_streams_in_lanes(use_kernel):
    lanes = [sfc64(words).random_raw(100) for words in seed_words(5, 15).reshape(5, 3)[1:]]
    expected = (np.transpose(lanes) >> np.uint64(12)) * 2.0**-52
    for kernel in KERNELS:
        use_kernel(kernel)
        points = Optimizer([(0, 1)] * 8, method=methods.PSO(swarm_size=50), seed=5).ask()
        np.testing.assert_array_equal(points.ravel(), expected.ravel())
