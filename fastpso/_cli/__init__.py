"""The command line. Each command is a module with ``add_command``."""

import argparse
import importlib
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from fastpso._version import __version__

_COMMANDS = ("run", "compare", "report", "profile", "stability", "list")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. A mistake prints one line."""
    parser = _Parser(prog="fastpso", description="Particle swarm optimization.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"fastpso {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    words = sys.argv[1:] if argv is None else argv
    for name in [word for word in words[:1] if word in _COMMANDS] or _COMMANDS:
        importlib.import_module(f"{__name__}._{name}").add_command(subparsers)
    for subparser in subparsers.choices.values():
        subparser.allow_abbrev = False  # or every new flag could break a script
    # A leading space keeps argparse from taking -5:5 or -1e3 for a flag.
    options = parser.parse_args([re.sub(r"^(?=-([\d.]|inf))", " ", word) for word in words])
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files and pipes get UTF-8, as from to_csv, since a code page lacks most scripts.
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status: int | None = options.command(options)
        sys.stdout.flush()
        return status or 0
    except KeyboardInterrupt:
        print("fastpso: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has gone, so the flush at exit must go nowhere
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if os.environ.get("FASTPSO_TRACEBACK") == "1":
            raise
        print(f"fastpso: error: {' '.join(_explain(error).split())}", file=sys.stderr)
        return 1


def _is_users(file: str) -> bool:
    package = os.path.dirname(os.path.dirname(__file__))
    return not file.startswith((package + os.sep, "fastpso/", "<", sys.prefix, sys.base_prefix))


def _show_warning(
    message: Any, category: Any, filename: str, lineno: int, file: Any = None, line: Any = None
) -> None:
    place = f" ({filename}, line {lineno})" if _is_users(filename) else ""
    print(f"fastpso: warning: {message}{place}", file=sys.stderr)


def _explain(error: Exception) -> str:
    """Return the message, and for an error in the user's own code, its kind and place."""
    trace, place = error.__traceback__, None
    while trace is not None and place is None:
        file = trace.tb_frame.f_code.co_filename
        place = f"{file}, line {trace.tb_lineno}" if _is_users(file) else None
        trace = trace.tb_next
    if place is None and isinstance(error, ValueError | TypeError | OSError | ImportError):
        return str(error)
    return f"{type(error).__name__}: {error}" + (f" ({place})" if place else "")
