"""What the tests of built-in objectives share."""

import numpy as np

from fastpso import _core


def on_both_kernels(function, x):
    """Return function(x), and insist that all kernels give identical results."""
    before = _core.kernel()
    try:
        _core.choose_kernel("portable")
        portable = function(x)
        for kernel in _core.KERNELS[1:]:
            _core.choose_kernel(kernel)
            np.testing.assert_array_equal(function(x), portable)
    finally:
        _core.choose_kernel(before)
    return portable
