"""Running NumPy code on the engine's own random numbers, so that whole runs can be compared."""

import numpy as np

import fastpso
from fastpso._inputs.seeds import seed_words
from fastpso._inputs.stop import StopRules
from fastpso._run.setup import Setup
from fastpso.reference._minimize import TWINS
from fastpso.reference._run import Run

# Uneven, off-centre, with a fixed variable and a row that needs padding.
BOX = np.array([(-5, 5), (0.5, 3.7), (-9, 2), (1, 1), (-1, 30), (-2, 0.3)], dtype=float)


def bowl(points):
    return ((points - 0.25) ** 2 * np.arange(1, points.shape[-1] + 1)).sum(axis=-1)


LANDSCAPES = {
    "positive": bowl,
    "both signs": lambda points: bowl(points) - 100,
    "holes": lambda points: np.where(points[:, 0] > 1, np.nan, bowl(points)),
}


def _stream(words, counter=1):
    stream = np.random.SFC64()
    stream.state = {**stream.state, "state": {"state": np.array([*words, counter], np.uint64)}}
    stream.random_raw(12)
    return stream


class EngineDraws:
    """The part of `numpy.random.Generator` that twins use, on the streams of a run.

    As in the engine, whole rows come from four lanes, and single numbers from a fifth stream.
    The odd rows of a move come from four more, and in a move each draw serves two vectors.
    """

    def __init__(self, seed):
        words = seed_words(seed, 15).reshape(5, 3)
        self._scalar, *self._lanes = map(_stream, words)
        self._odd_lanes = [_stream(three, 0x9E3779B97F4A7C15) for three in words[1:]]

    def _vectors(self, shape, odd=False):
        count = int(np.prod(shape[:-1])) * -(-shape[-1] // 4)
        lanes = self._odd_lanes if odd else self._lanes
        return np.column_stack([lane.random_raw(count) for lane in lanes])

    def _rows(self, vectors, shape):
        return vectors.reshape(*shape[:-1], -1)[..., : shape[-1]]

    def uniform(self, low, high, shape):
        return low + self._rows((self._vectors(shape) >> 12) * 2.0**-52, shape) * (high - low)

    def random(self, shape=()):
        if len(shape) < 3:
            bits = self._scalar.random_raw(int(np.prod(shape))).reshape(shape)
            return (((bits >> np.uint64(12)) + 0.5) * 2.0**-52)[()]
        draws = np.empty(shape)
        for odd in range(min(2, shape[-2])):
            rows = draws[..., odd::2, :]
            count, vectors = int(np.prod(rows.shape[1:-1])), -(-shape[-1] // 4)
            bits = self._vectors((count, 4 * -(-vectors // 2)), odd)
            turned = bits << np.uint64(16) | bits >> np.uint64(48)
            bits = np.hstack([bits, turned]).reshape(count, -1, 4)[:, :vectors].reshape(-1, 4)
            halves = bits.astype("<u8").view("<u4") * 2.0**-32
            rows[:] = [
                self._rows(halves[:, k], rows.shape[1:]) for k in ([0, 1, 4, 5], [2, 3, 6, 7])
            ]
        return draws

    def integers(self, count):
        return (int(self._scalar.random_raw()) >> 24) * int(count) >> 40


def _spy(fun, batches):
    def spied(points):
        batches.append(points.copy())
        return fun(points)

    return spied


def engine_batches(method, fun=bowl, bounds=BOX, seed=7, **rules):
    """Return the batches that the C method proposes, and its result."""
    batches = []
    options = {"method": method, "seed": seed, "vectorized": True, **rules}
    return batches, fastpso.minimize(_spy(fun, batches), bounds, **options)


def assert_same_run(method, twin=None, fun=bowl, bounds=BOX, seed=7, **rules):
    """Require every point and the history of the C method to match a generator in NumPy."""
    rules = rules or {"max_iter": 25}
    batches, result = engine_batches(method, fun, bounds, seed, **rules)
    setup = Setup.checked(bounds, method, seed, StopRules(**rules), None, None, False, False)
    expected = []
    run = Run(setup, _spy(fun, expected), EngineDraws(seed))
    history = run.drive((twin or TWINS[method._core])(method, run)).history

    assert list(map(len, batches)) == list(map(len, expected))
    np.testing.assert_allclose(np.vstack(batches), np.vstack(expected), rtol=0, atol=1e-9)
    assert list(result.history) == list(history)
    whole = len(history.nit) - ("max_evals" in rules)  # the last row may be from a cut iteration
    for name in history:
        ours, theirs = result.history[name][:whole], history[name][:whole]
        np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-9, err_msg=name)
    return result


def prepared(method, bounds, first_values, state, **rules):
    """Return an optimizer after its first batch, with pieces of its state replaced."""
    optimizer = fastpso.Optimizer(bounds, method=method, seed=7, **rules)
    optimizer.ask()
    optimizer.tell(first_values)
    optimizer._run.write({name: np.array(value, dtype=float) for name, value in state.items()})
    return optimizer
