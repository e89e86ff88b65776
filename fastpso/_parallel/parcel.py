"""Work that goes to each worker once, with warnings of what copying or sharing it does."""

import functools
import os
import pickle
import threading
import types
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from fastpso._inputs import checks
from fastpso._parallel import transport

# It gets a job, and a function that says whether the result is no longer wanted.
Work: TypeAlias = Callable[[Any, Callable[[], bool]], Any]

_SMALL = 8192  # bytes that may as well travel with every job
_WATCHED_JOBS = 50
_KEPT = 2


class Parcel:
    """`label` names the work in messages. `objects` are the user's, whose attributes it watches."""

    def __init__(self, work: Work, label: str, objects: Iterable[object] = ()) -> None:
        self.work, self.label, self.token = work, label, os.urandom(16)
        self.cancelled = threading.Event()
        self.sent = 0
        self.inherited = False  # whether the workers have it through a fork
        self._threads: set[int] = set()
        self._before = [(one, dict(vars(one))) for one in _with_state(objects)]

    @functools.cached_property
    def pickled(self) -> bytes:
        generators: list[object] = []
        try:
            data = transport.dumps(self.work, generators)
        except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
            raise TypeError(
                f"{self.label} must go to other processes, but cannot be pickled ({error}); "
                "use one worker, or a ThreadPoolExecutor"
            ) from error
        if generators:
            checks.warn(
                f"there is a random generator in {self.label}. Each process gets a copy, so they "
                "all draw the same numbers; create it inside the function instead"
            )
        return data

    def __call__(self, job: Any) -> Any:
        self._threads.add(threading.get_ident())
        return self.work(job, self.cancelled.is_set)

    def check_sharing(self) -> None:
        """Warn if threads change an object that they share."""
        if len(self._threads) < 2:
            return
        for one, before in self._before:
            for name, value in list(vars(one).items()):
                if name not in before or before[name] is not value:
                    self._before = []
                    checks.warn(
                        f"several threads share one {type(one).__name__}, and it changes its "
                        f"attribute {name!r} as it is called, so they may spoil each other's "
                        "values. Use processes, which get a copy each, or keep the state local"
                    )
                    return
        if self.sent > _WATCHED_JOBS:
            self._before = []


def _with_state(objects: Iterable[object]) -> Iterable[object]:
    for one in objects:
        if isinstance(one, functools.partial):
            yield from _with_state([one.func, *one.args, *one.keywords.values()])
        elif isinstance(one, types.MethodType):
            yield from _with_state([one.__self__])
        elif type(one).__module__.startswith(("numba.", "pandas", "scipy.", "fastpso.")):
            continue  # these change only their caches
        elif hasattr(one, "__dict__") and not isinstance(one, type | types.ModuleType):
            yield one


class Reply(NamedTuple):
    result: Any
    lacks_parcel: bool = False


class Letter:
    """A job and its parcel. Unless it is `full`, a large parcel is pickled as its token."""

    def __init__(self, parcel: Any, job: Any, full: bool) -> None:
        self.parcel, self.job, self.full = parcel, job, full

    def __reduce__(self) -> tuple[Any, ...]:
        parcel = self.parcel
        if isinstance(parcel, Parcel) and parcel.inherited:
            parcel = parcel.token, None
        elif isinstance(parcel, Parcel):
            data = parcel.pickled
            parcel = parcel.token, data if self.full or len(data) <= _SMALL else None
        return Letter, (parcel, self.job, self.full)


_unpacked = threading.local()  # each thread has its own copy, since the work may keep state


def inherit(parcel: Parcel) -> None:
    """In a forked worker, have the work at hand for the letters that name it."""
    kept: dict[Any, Work] = vars(_unpacked)
    kept[parcel.token] = parcel.work


def answer(letter: Letter, on_start: Callable[[], object] = bool) -> Reply:
    """Do a job, in whichever worker it has reached."""
    if isinstance(letter.parcel, Parcel):
        return Reply(letter.parcel(letter.job))
    (token, data), kept = letter.parcel, vars(_unpacked)
    if (work := kept.pop(token, None)) is None:
        if data is None:
            return Reply(None, lacks_parcel=True)
        work = pickle.loads(data)
    kept[token] = work
    if len(kept) > _KEPT:
        del kept[next(iter(kept))]
    on_start()
    return Reply(work(letter.job, bool))
