"""``fastpso list``: the methods and the built-in problems."""

import argparse
import inspect
import re
import textwrap
from typing import Any

from fastpso import methods, problems

_ADVICE = """
Use auto for an answer with nothing to tune, and pso for the least time per evaluation. The others
are for comparisons and for repeating their papers. On a real problem, give mspso, a-mspso and tpme
the parameter invariant=true."""


def add_command(subparsers: Any) -> None:
    subparsers.add_parser("list", help="show methods and problems").set_defaults(command=_list)


def _list(options: argparse.Namespace) -> None:
    print("Methods:")
    width = max(map(len, methods.names()))
    kinds = {name: type(methods.get(name)) for name in methods.names()}
    names = {kind.__name__: name for name, kind in kinds.items()}
    for name in sorted(kinds, key=lambda name: name != "auto"):
        summary = (inspect.getdoc(kinds[name]) or "").partition("\n")[0]
        summary = re.sub(r"`+([^`]+)`+", lambda word: names.get(word[1], word[1]), summary)
        print(f"  {name:<{width}}  {summary}")
    print(_ADVICE)
    print("\nProblems:")
    print(
        textwrap.fill(" ".join(problems.names()), 98, initial_indent="  ", subsequent_indent="  ")
    )
