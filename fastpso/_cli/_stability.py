"""``fastpso stability``: whether weights let a swarm come to rest."""

import argparse
import dataclasses
from typing import Any

from fastpso import plot
from fastpso._cli import _arguments
from fastpso._stability import stability
from fastpso.methods._weights import paths_of


def add_command(subparsers: Any) -> None:
    parser = subparsers.add_parser("stability", help="say whether weights let a swarm come to rest")
    parser.add_argument(
        "weights",
        nargs="+",
        metavar="W C1 C2 | METHOD",
        help=f"three numbers, or methods, each {_arguments.METHOD_HELP}",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw them on the regions: .png, .pdf, .svg")
    parser.set_defaults(command=_report)


def _report(options: argparse.Namespace) -> None:
    words = [word.strip() for word in options.weights]
    numbers = [number for number in map(_number, words) if number is not None]
    data: Any
    if len(numbers) == len(words) == 3:
        data = stability(*numbers)
        fields = "\n".join(f"{k:>12}: {_cell(k, v)}" for k, v in dataclasses.asdict(data).items())
        texts = [repr(data), fields]
    elif numbers:
        raise ValueError(f"give three numbers W C1 C2, or else methods; got {' '.join(words)!r}")
    else:
        data, texts = {word: _arguments.parse_method(word) for word in words}, []
        for word, method in data.items():
            for part, rows in paths_of(method):
                title = ", ".join(filter(None, [word, part, "at its two ends" * (len(rows) > 1)]))
                texts.append("\n".join([f"{title}:", *(repr(stability(*row)) for row in rows)]))
    print(*texts, sep="\n\n")
    if options.plot is not None:
        plot.stability(data).figure.savefig(options.plot, dpi=150)


def _number(word: str) -> float | None:
    try:
        return float(word)
    except ValueError:
        return None


def _cell(name: str, value: object) -> str:
    digits = 3 if name == "typical_rate" else 6
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
