"""The README's chart of speed and quality: `python -m bench.chart docs/figures/peers.png`."""

import argparse

from matplotlib import pyplot as plt

from bench import bbob, speed
from bench.rivals import SOLVERS

OURS, THEIRS = "#d1495b", "#8d99ae"
CASES = [bbob.Case(10, 500), bbob.Case(10, 3_000), bbob.Case(10, 50_000), bbob.Case(30, 60_000)]
PEERS = [name for name in SOLVERS if all(bbob.entrants(case, [name]) for case in CASES)][:0:-1]


def draw_speed(ax):
    times = speed.rastrigin_times(30, every_peer=True)
    names = sorted(times, key=times.get)
    bars = ax.barh(
        [{"fastpso": "fastpso pso", "pygmo": "pygmo (C++)"}.get(name, name) for name in names],
        [1e-6 / times[name] for name in names],
        color=[OURS if name == "fastpso" else THEIRS for name in names],
    )
    ax.bar_label(bars, fmt="%.2g", padding=3)
    ax.set_title("Speed: the same PSO on the 30-D Rastrigin", loc="left")
    ax.set(xlabel="million evaluations per second, one thread", xmargin=0.1)


def draw_quality(axes, cache):
    for ax, case in zip(axes, CASES, strict=True):
        bars = ax.barh(
            ["fastpso auto", *PEERS],
            [bbob.score(bbob.hitting_times(name, case, cache=cache)) for name in ("auto", *PEERS)],
            color=[OURS] + [THEIRS] * len(PEERS),
        )
        ax.bar_label(bars, fmt="%.2f", padding=3)
        ax.set(xlim=(0, 1.1), xticks=[], xlabel=f"D = {case.dim}\n{case.budget:,} evals")
        ax.spines["bottom"].set_visible(False)
        ax.tick_params(left=False, labelleft=ax is axes[0])
    axes[0].set_title("Quality: share of BBOB targets reached", loc="left").set_in_layout(False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image")
    parser.add_argument("--cache", help="a folder that keeps the peers' BBOB runs")
    options = parser.parse_args()
    figure, axes = plt.subplots(
        1, 5, figsize=(12, 2.8), width_ratios=[3, 1, 1, 1, 1], layout="constrained"
    )
    draw_speed(axes[0])
    draw_quality(list(axes[1:]), options.cache)
    for ax in axes:
        ax.invert_yaxis()
        ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(options.image, dpi=100)


if __name__ == "__main__":
    main()
