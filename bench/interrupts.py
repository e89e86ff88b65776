"""The wait after Ctrl-C in huge runs, and a checkpoint's memory: python -m bench.interrupts"""

import signal
import subprocess
import sys
import tempfile
import time

from bench.timing import machine, table

RUNS = {
    "global `fips`, 1,000 particles, D = 1,000": (1000, "get('fips', swarm_size=1000, **star)"),
    "the same, D = 10,000": (10_000, "get('fips', swarm_size=1000, **star)"),
    "`auto`, 10^6 particles, D = 10": (10, "get('auto', swarm_size=10**6)"),
    "`auto`, 10^7 particles, D = 2": (2, "get('auto', swarm_size=10**7)"),
    "`pso`, 4 particles, D = 10^7": (10**7, "get('pso', swarm_size=4)"),
}
CHILD = """
import signal, time, numpy as np
from fastpso import minimize
from fastpso.methods import get
signal.signal(signal.SIGINT, signal.default_int_handler)
star, bounds = dict(topology="global"), [(-5.0, 5.0)] * {dim}
try:
    print(flush=True)
    minimize(lambda x: x[:, 0] ** 2, bounds, method={method}, vectorized=True, max_time=99)
except KeyboardInterrupt:
    print(time.time(), flush=True)
"""
SAVING = """
import os, resource, fastpso
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
problem = fastpso.problems.get("sphere", 1000)
options = dict(method=fastpso.methods.PSO(swarm_size=50_000), seed=1, checkpoint={path!r})
for budget in (60_000, 110_000):
    assert fastpso.minimize(problem, max_evals=budget, **options).nfev == budget
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print(f"Saved and resumed {{os.path.getsize({path!r}) / 1e9:.2f}} GB under a cap of 2 GB;", end=" ")
print(f"at most {{peak / 1e9:.2f}} GB were in use.")
"""


def wait(dim, method, after):
    command = [sys.executable, "-c", CHILD.format(dim=dim, method=method)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        time.sleep(after)
        sent = time.time()
        child.send_signal(signal.SIGINT)
        return float(child.stdout.readline()) - sent


def main():
    print(machine())
    rows = [
        (name, f"{max(wait(*run, after) for after in (0.3, 1, 2.5, 4, 6)):.2f}")
        for name, run in RUNS.items()
    ]
    print(table(["Run", "Longest of five waits, s"], rows))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", SAVING.format(path=f"{folder}/run")], check=True)


if __name__ == "__main__":
    main()
