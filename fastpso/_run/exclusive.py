"""One user at a time for an optimizer."""

import threading


class Exclusive:
    """Refuses a second user, where a lock would make it wait or deadlock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError(
                "this optimizer is in use by another thread, or by a function that it is calling"
            )

    def __exit__(self, *_: object) -> None:
        self._lock.release()
