"""Side-by-side timing, and the tables that the benchmarks print."""

import contextlib
import gc
import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

import fastpso
from fastpso import _core


def median_times(
    runs: Mapping[str, Callable[[], object]],
    rounds: int = 7,
    at_least: float = 0.1,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """Return each run's time in seconds, as the median over the rounds.

    The runs take turns, so that all meet the same noise. In a turn, a run repeats until
    `at_least` seconds have passed. The shortest time would favour the quicker runs, which fit
    into more of a shared machine's quiet moments. For runs on one thread, `time.process_time` as
    the `clock` leaves out the time given to other programs.
    """
    times = {name: [] for name in runs}
    for _ in range(rounds):
        for name, run in runs.items():
            gc.collect()
            started, repeats = clock(), 0
            while not repeats or clock() - started < at_least:
                run()
                repeats += 1
            times[name].append((clock() - started) / repeats)
    return {name: float(np.median(turns)) for name, turns in times.items()}


@contextlib.contextmanager
def kernel(name: str):
    """Use the named kernel for a while. Yields the one in use, the fastest if there is no such."""
    before = _core.kernel()
    try:
        yield _core.choose_kernel(name)
    finally:
        _core.choose_kernel(before)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n"


def machine() -> str:
    """Return a line on the hardware and software that are being measured."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{fastpso.build_info()['kernel']} kernel, Python {platform.python_version()}, "
        f"NumPy {np.__version__}\n"
    )
