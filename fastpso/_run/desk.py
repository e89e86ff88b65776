"""Points that are handed out in any number, and come back in any order.

The method still thinks in batches. A result counts at once, and when enough have come they take
the places of the pending batch's rows. csrc/engine/loose.c has the core's part.
"""

import math
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from fastpso._inputs.stop import CORE_STATUSES
from fastpso._inputs.types import Floats
from fastpso._run.block import Block
from fastpso._run.run import Run

# A point that comes back rounded to six digits is still the one that was asked for.
_ROUNDING = 1e-5
# The places of a point that nobody asked for, and of one from before the method started afresh.
_UNASKED, _OUTDATED = -1, -2


class Slip(NamedTuple):
    place: int  # the row of the batch for which the method proposed it, or one of the above
    coordinates: Floats


class _Arrival(NamedTuple):
    slip: Slip
    violation: float
    values: Floats


class Desk:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._out: dict[bytes, list[Slip]] = {}  # by the bytes of their rows
        self._stock: deque[Slip] = deque()
        self._stocked = False  # whether the pending batch's own rows have been offered
        self._arrivals: list[_Arrival] = []
        self._arrived: set[bytes] = set()  # the bytes of their rows
        run.desk = self
        run.loosen(max(run.read("crowd").item(), 1))

    def outstanding(self) -> list[Slip]:
        return [slip for slips in self._out.values() for slip in slips]

    def forget_outstanding(self) -> None:
        self._out.clear()

    def is_outstanding(self, row: Floats) -> bool:
        return _key(row) in self._out

    def ask(self, count: int, crowd: int | None = None) -> Floats:
        """Return rows of new points: fewer only if the budget or the points run out."""
        run, outstanding = self._run, sum(map(len, self._out.values()))
        run.loosen(crowd or max(outstanding + count, 1))
        slips: list[Slip] = []
        while len(slips) < min(count, run.budget_left - outstanding) and run.ready():
            if not self._stock:
                self._restock()
            slips.append(self._stock.popleft())
        points = np.reshape([slip.coordinates for slip in slips], (-1, run.setup.space.dim))
        if not run.setup.noisy:  # which repeats points on purpose
            points = self._made_new(points)
        if slips and not len(points) and not self._out:
            run.write({"status": CORE_STATUSES.index("exhausted")})
        return self._hand_out([slip.place for slip in slips], points)

    def _made_new(self, points: Floats) -> Floats:
        """Move the points that repeat any that is cached, outstanding or has just arrived."""
        run = self._run
        points = run.set_apart(points, 0)
        keys = set(map(_key, run.decode(points)))
        if keys.isdisjoint(self._arrived) and not any(key in self._out for key in keys):
            return points
        slips = self.outstanding() + [arrival.slip for arrival in self._arrivals]
        return run.set_apart(np.vstack([*(slip.coordinates for slip in slips), points]), len(slips))

    def _restock(self) -> None:
        if self._stocked:
            rows = self._run.propose_more()
            places = list(range(len(rows)))
        if not self._stocked or not len(rows):
            rows, places = self._run.pending()
        self._stock, self._stocked = deque(map(Slip, places, rows)), True

    def _hand_out(self, places: list[int], coordinates: Floats) -> Floats:
        rows = self._run.decode(coordinates)
        for row, slip in zip(rows, map(Slip, places, coordinates), strict=False):
            self._out.setdefault(_key(row), []).append(slip)
        return rows

    def adopt(self, count: int) -> None:
        """Count the first waiting points as handed out already."""
        self._restock()
        slips = [self._stock.popleft() for _ in range(count)]
        self._hand_out([s.place for s in slips], np.array([s.coordinates for s in slips]))

    def tell(self, block: Block, asked: bool = False) -> bool:
        """Take in results, and return whether an iteration has ended."""
        self.note(block, asked)
        return self._settle()

    def note(self, block: Block, asked: bool) -> None:
        """Points that are not outstanding cost no budget, unless they were `asked` for earlier."""
        run, space, points = self._run, self._run.setup.space, block.points
        slips = [self._redeem(_key(row)) for row in points]
        foreign = [i for i, slip in enumerate(slips) if slip is None]
        run.pin(points[foreign])
        encoded = iter(space.encode(points[foreign]) if foreign else ())
        run.keep(block)
        for slip, row, values, violation in zip(
            slips, points, block.padded_values(run.n_values), block.violations.tolist(), strict=True
        ):
            found = slip or self._redeem(self._nearest(row))
            slip = slip or Slip(found.place if found else _UNASKED, next(encoded))
            violation = violation if run.setup.constrained else 0
            run.note(slip.coordinates, max(slip.place, 0), values, violation, asked or bool(found))
            if slip.place != _OUTDATED:
                self._arrivals.append(_Arrival(slip, violation, values))
                self._arrived.add(_key(row))

    def _redeem(self, key: bytes) -> Slip | None:
        if not (slips := self._out.get(key)):
            return None
        if len(slips) == 1:
            del self._out[key]
        return slips.pop(0)

    def _nearest(self, row: Floats) -> bytes:
        keys = list(self._out)
        rows = np.frombuffer(b"".join(keys)).reshape(-1, len(row))
        misses = (np.abs(rows - row) / np.maximum(np.abs(rows), 1e-300)).max(axis=1)
        return keys[misses.argmin()] if keys and misses.min() <= _ROUNDING else b""

    def _settle(self) -> bool:
        """Fill the pending batch if there are enough results. Of too many, it gets the best."""
        run, arrivals = self._run, self._arrivals
        if not run.ready() or len(arrivals) < run.wanted:
            return False
        places = run.pending()[1]
        if len(arrivals) > len(places):  # for several objectives the archive has the best already
            arrivals = (
                arrivals[::-1] if run.setup.several_objectives else sorted(arrivals, key=_rank)
            )
            arrivals = arrivals[: len(places)]
        chosen: dict[int, _Arrival | None] = dict.fromkeys(places)
        others = deque[_Arrival]()
        for arrival in arrivals:
            if chosen.get(arrival.slip.place, arrival) is None:
                chosen[arrival.slip.place] = arrival
            else:
                others.append(arrival)
        batch = [arrival or others.popleft() for arrival in chosen.values()]
        self._arrivals, self._arrived, self._stock, self._stocked = [], set(), deque(), False
        points = [arrival.slip.coordinates for arrival in batch]
        ended = run.fill(points, self._values(batch), [arrival.violation for arrival in batch])
        for slips in self._out.values() if run.starts_afresh else ():
            slips[:] = [slip._replace(place=_OUTDATED) for slip in slips]
        return ended

    def _values(self, arrivals: list[_Arrival]) -> Floats:
        values = np.full((len(arrivals), self._run.n_values), np.nan)
        for row, arrival in zip(values, arrivals, strict=True):
            row[: len(arrival.values)] = arrival.values
        return values

    # Saving

    def state(self) -> dict[str, Floats]:
        def table(slips: Any) -> Floats:
            rows = [(slip.place, *slip.coordinates) for slip in slips]
            return np.array(rows, float).reshape(-1, 1 + self._run.setup.space.dim)

        violations = np.array([arrival.violation for arrival in self._arrivals], float)
        return {
            "out": table(self.outstanding()),
            "stock": table(self._stock),
            "stocked": np.array([float(self._stocked)]),
            "arrived": table(arrival.slip for arrival in self._arrivals),
            "results": np.column_stack([violations, self._values(self._arrivals)]),
        }

    def restore(self, state: dict[str, Floats]) -> None:
        def slips(name: str) -> list[Slip]:
            self._run.decode(state[name][:, 1:])  # refuses what lies outside the box
            return [Slip(int(np.clip(row[0], _OUTDATED, 2**31)), row[1:]) for row in state[name]]

        self._hand_out([slip.place for slip in slips("out")], state["out"][:, 1:])
        self._stock, self._stocked = deque(slips("stock")), bool(state["stocked"].item())
        results = state["results"].reshape(len(state["arrived"]), 1 + self._run.n_values)
        pairs = zip(slips("arrived"), results, strict=True)
        self._arrivals = [_Arrival(slip, row[0], row[1:]) for slip, row in pairs]
        self._arrived = set(map(_key, self._run.decode(state["arrived"][:, 1:])))


def _key(row: Floats) -> bytes:
    return (row + 0.0).tobytes()


def _rank(arrival: _Arrival) -> tuple[float, float]:
    value = math.inf if arrival.violation < 0 else float(arrival.values[0])
    if not value < math.inf:
        return math.inf, abs(arrival.violation) if arrival.violation < 0 else math.inf
    return arrival.violation, value
