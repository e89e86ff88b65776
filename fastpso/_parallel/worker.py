"""The life of one of our worker processes, and the end of the processes that it starts."""

import contextlib
import os
import signal
import sys
import threading
import time
from typing import Any

from fastpso._parallel.parcel import Parcel, answer, inherit
from fastpso._parallel.transport import PortableError

READY, STARTED = "ready", "started"
_is_worker = False


def serve(
    connection: Any, parent: int, announce_starts: bool, inherited: Parcel | None = None
) -> None:
    """Answer letters until None comes."""
    global _is_worker
    _is_worker = True
    if inherited is not None:
        inherit(inherited)
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    else:
        os.setsid()  # leaves Ctrl-C to the parent, and marks all that this process starts
        os.set_inheritable(connection.fileno(), False)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        connection.send(READY)
        while (letter := connection.recv()) is not None:
            reply: Any
            try:
                reply = answer(letter, lambda: announce_starts and connection.send(STARTED))
            except BaseException as error:
                reply = PortableError(error)
            for stream in (sys.stdout, sys.stderr):
                with contextlib.suppress(OSError, ValueError, AttributeError):
                    stream.flush()
            connection.send(reply)
        return
    end_family(os.getpid())


def _end_with(parent: int) -> None:
    """After `kill -9`, nobody else would end this process."""
    if sys.platform == "win32":
        import psutil

        with contextlib.suppress(psutil.Error):
            psutil.Process(parent).wait()
    else:
        while os.getppid() == parent:
            time.sleep(0.1)
    end_family(os.getpid())


def end_family(worker: int, since: float | None = None) -> None:
    """Kill a worker and all that it has started; or only what it has started `since` a moment."""
    with contextlib.suppress(ImportError):  # psutil also finds those that have left the group
        import psutil

        family = []
        with contextlib.suppress(psutil.Error):
            family = psutil.Process(worker).children(recursive=True)
        for pid in psutil.pids() if sys.platform != "win32" else ():
            with contextlib.suppress(psutil.Error, OSError):
                if pid != worker and os.getsid(pid) == worker:
                    member = psutil.Process(pid)
                    family += [member, *member.children(recursive=True)]
        for process in family:
            with contextlib.suppress(psutil.Error):
                if since is None or _age(process) <= time.monotonic() - since + 0.02:
                    process.kill()
    if since is None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                os.kill(worker, signal.SIGTERM)
            else:
                os.killpg(worker, signal.SIGKILL)


def _age(process: Any) -> float:
    if sys.platform == "linux":  # there create_time counts from a boot time in whole seconds
        import psutil

        started = process.create_time() - psutil.boot_time()
        return float(time.clock_gettime(time.CLOCK_BOOTTIME) - started)
    return float(time.time() - process.create_time())


def end_strays(since: float) -> None:
    """In a worker of ours, kill the processes that a failed job has left behind."""
    if _is_worker:
        end_family(os.getpid(), since)
