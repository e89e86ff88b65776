"""Searches for the `options` with which an optimizer does best. Each tries a setting once."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso.compat import _global_random
from fastpso.compat.pyswarms._aliases import stand_for

__all__ = ["GridSearch", "RandomSearch", "SearchBase"]


class SearchBase:
    """Runs the class `optimizer` with each of the options from a subclass's ``generate_grid``.

    The default `velocity_clamp` is that of pyswarms, and lets particles move only upward.
    """

    def __init__(
        self,
        optimizer: Any,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        objective_func: Callable[..., Any],
        iters: int,
        bounds: Any = None,
        velocity_clamp: Any = (0, 1),
    ) -> None:
        self.optimizer, self.n_particles, self.dims = optimizer, n_particles, dimensions
        self.options, self.objective_func, self.iters = options, objective_func, iters
        self.bounds, self.vclamp = bounds, velocity_clamp
        self.assertions()

    def assertions(self) -> None:
        """Check the arguments."""
        if not hasattr(self.optimizer, "optimize"):
            raise TypeError(
                f"optimizer must be a class such as LocalBestPSO, got {checks.show(self.optimizer)}"
            )

    def generate_grid(self) -> list[dict[str, Any]]:
        """Return the options to try."""
        raise NotImplementedError("use GridSearch or RandomSearch, or override generate_grid")

    def generate_score(self, options: dict[str, Any]) -> Any:
        """Return the best cost of one run."""
        arguments = [self.n_particles, self.dims, options]
        arguments += [] if self.bounds is None else [self.bounds]
        optimizer = self.optimizer(*arguments, velocity_clamp=self.vclamp)
        return optimizer.optimize(self.objective_func, self.iters)[0]

    def search(self, maximum: bool = False) -> tuple[Any, dict[str, Any]]:
        """Return the lowest score, or the highest, and the options that gave it."""
        if not (grid := self.generate_grid()):
            raise ValueError(f"options leave nothing to try: {checks.show(self.options)}")
        scores = [self.generate_score(options) for options in grid]
        best = np.argsort(np.negative(scores) if maximum else scores, kind="stable")[0]
        self.best_score, self.best_options = scores[best], grid[best]
        return self.best_score, self.best_options


class GridSearch(SearchBase):
    """Tries every combination. Each of the `options` is one value, or a list of them."""

    def generate_grid(self) -> list[dict[str, Any]]:
        axes = [value if np.ndim(value) else [value] for value in self.options.values()]
        return [dict(zip(self.options, row, strict=True)) for row in itertools.product(*axes)]


class RandomSearch(SearchBase):
    """Tries `n_selection_iters` settings. Each option is one value, or a range [low, high)."""

    def __init__(
        self,
        optimizer: Any,
        n_particles: int,
        dimensions: int,
        options: dict[str, Any],
        objective_func: Callable[..., Any],
        iters: int,
        n_selection_iters: int,
        bounds: Any = None,
        velocity_clamp: Any = (0, 1),
    ) -> None:
        self.n_selection_iters = checks.integer("n_selection_iters", n_selection_iters, 1)
        shared = optimizer, n_particles, dimensions, options, objective_func, iters
        super().__init__(*shared, bounds, velocity_clamp)

    def generate_grid(self) -> list[dict[str, Any]]:
        columns = [self._draw(name, given) for name, given in self.options.items()]
        return [dict(zip(self.options, row, strict=True)) for row in zip(*columns, strict=True)]

    def _draw(self, name: str, given: Any) -> Any:
        count = self.n_selection_iters
        if not np.ndim(given):
            return [given] * count
        if np.shape(given) != (2,):
            raise ValueError(
                f"options[{name!r}] must be a number or [low, high], got {checks.show(given)}"
            )
        low, high = given
        if name in ("k", "r"):
            return _global_random.integers(low, high, (count,))
        return low + (high - low) * _global_random.uniform(count)


stand_for(__name__, "base_search", "grid_search", "random_search")
