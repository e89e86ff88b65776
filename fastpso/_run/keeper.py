"""Keeping a checkpoint up to date."""

import contextlib
import os
import time
from collections.abc import Iterator
from typing import BinaryIO

from fastpso._files.lock import locked
from fastpso._files.paths import remove_leftovers, replacing
from fastpso._run import journal, saving
from fastpso._run.block import Block
from fastpso._run.run import Run

# The state is due after this many seconds, or later if writing it would take too much of the time.
_SAVE_EVERY = 1.0
_SAVE_SHARE = 0.03
# Evaluations that took this long together are worth an entry in the journal.
WORTH_AN_ENTRY = 0.002
# A larger state, as with a long record, is written again only when the journal has outgrown it.
_SMALL_STATE = 2**18


class Keeper:
    """The only writer of a checkpoint, until it is closed.

    Attributes
    ----------
    behind : bool
        Whether the run has made evaluations that the journal has not had.
    """

    def __init__(self, path: str) -> None:
        self.path, self.target = path, os.path.realpath(path)
        self.behind = False
        self._stack = contextlib.ExitStack()
        self._file: BinaryIO | None = None
        self._unwritten: list[Block] = []
        self._worth = self._due = self._sync_due = self._entry_due = 0.0
        self._state_size = self._journal_size = 0
        with self._explaining():
            self._stack.enter_context(locked(self.target))

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno is None:
                raise
            reason = f"cannot write checkpoint: {error.strerror}"
            raise OSError(error.errno, reason, self.path) from None

    def save(self, run: Run, *asked: object) -> None:
        """Replace the file with the run's state."""
        started = time.monotonic()
        if not self._state_size:
            remove_leftovers(self.target)
        self._close_journal()
        self.behind = True
        with self._explaining(), replacing(self.target) as file:
            saving.write(file, run, *asked)  # type: ignore[arg-type]
            self._state_size, self._journal_size = file.tell(), 0
        self._unwritten, self._worth, self.behind = [], 0, False
        now = time.monotonic()
        self._due = now + max(_SAVE_EVERY, (now - started) / _SAVE_SHARE)

    def note(self, run: Run, block: Block) -> None:
        self._unwritten.append(block)
        self._worth += block.seconds.sum()
        if not self._worth < WORTH_AN_ENTRY or time.monotonic() >= self._entry_due:
            self.flush(run)

    def flush(self, run: Run) -> None:
        """Append to the journal. What the system has been given survives `kill -9`."""
        blocks, self._unwritten, self._worth = self._unwritten, [], 0
        if not blocks:
            return
        with self._explaining():
            self._file = self._file or open(self.target, "ab")  # noqa: SIM115
            self._journal_size += self._file.write(journal.entry(run, blocks))
            self._file.flush()
            self._entry_due = (started := time.monotonic()) + _SAVE_EVERY
            if started >= self._sync_due:  # and this a loss of power
                os.fsync(self._file.fileno())
                self._sync_due = started + 4 * (time.monotonic() - started) / _SAVE_SHARE

    def save_if_due(self, run: Run) -> None:
        large = self._state_size > max(_SMALL_STATE, self._journal_size)
        if time.monotonic() >= self._due and (self.behind or (self._journal_size and not large)):
            self.save(run)

    def _close_journal(self) -> None:
        file, self._file = self._file, None
        with contextlib.suppress(OSError):  # the write has reported it
            file and file.close()

    def close(self) -> None:
        self._close_journal()
        self._stack.close()
