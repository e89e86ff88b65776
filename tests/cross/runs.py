"""Prints the input of replay.c: every method at several dimensions, and every formula."""

import re
from pathlib import Path

from fastpso import methods
from fastpso.methods._pareto import for_several_objectives


def line(table, parameters, formula, objectives, dim):
    plain = {k: v if isinstance(v, str) else float(v).hex() for k, v in parameters.items()}
    print(table, formula, objectives, dim, *(word for pair in plain.items() for word in pair))


if __name__ == "__main__":
    for dim in (2, 7, 30):
        for method in map(methods.get, methods.names()):
            line(method._core_name(False), method._parameters(dim), "rastrigin", 1, dim)
        for method in map(methods.get, ("auto", "csapso")):
            line(*for_several_objectives(method, dim, 100), "zdt3", 2, dim)
    pso = methods.PSO(swarm_size=21)
    source = Path(__file__).parents[2].joinpath("csrc/problems/composite_kernels.c").read_text()
    functions = [(f"+{name}", 10) for name in re.findall(r'{"(\w+)", \1}', source)]
    for formula, dim in [*functions, ("sphere", 5), ("pendulum", 35), ("takagi_sugeno", 12)]:
        line("pso", pso._parameters(dim), formula, 1, dim)
    for formula in ("sch1", "sch2", "zdt1", "zdt2", "zdt4", "zdt6", "dtlz2"):
        objectives = 3 if formula == "dtlz2" else 2
        line(*for_several_objectives(methods.get("csapso"), 6, 100), formula, objectives, 6)
