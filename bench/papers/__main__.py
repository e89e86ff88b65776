"""The papers' figures beside ours, with the optimum where they had it and shifted."""

import argparse
import importlib
from pathlib import Path

from bench.papers.common import Runner
from bench.timing import machine

SECTIONS = ["mspso", "furnace", "hybrid", "stalls", "pendulum", "pairs"]
SECTIONS += ["tpme", "ensemble", "csapso", "speed"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.papers", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--seeds", type=int, help="runs per cell, in place of each section's own")
    parser.add_argument("--workers", type=int, default=-1)
    parser.add_argument(
        "--furnace",
        type=Path,
        metavar="FILE",
        help="Series J of Box and Jenkins as CSV: a header, then rows of gas rate and CO2",
    )
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()!r}")
    if options.seeds is not None and options.seeds < 1:
        parser.error(f"--seeds must be at least 1, got {options.seeds}")
    if options.furnace is not None and not options.furnace.is_file():
        parser.error(f"there is no file {options.furnace}")
    print(machine())
    for name in options.sections or SECTIONS:
        section = importlib.import_module(f"bench.papers.{name}")
        runner = Runner(options.seeds or section.SEEDS, options.workers, options.furnace)
        print(f"## {section.__doc__.splitlines()[0]} Seeds: {runner.seeds}.\n", flush=True)
        section.main(runner)


if __name__ == "__main__":
    main()
