"""The twin of CSAPSO for several objectives."""

from typing import Any

import numpy as np

from fastpso._inputs import checks
from fastpso._inputs.seeds import Seed, as_seed
from fastpso._inputs.stop import StopRules
from fastpso._inputs.types import Floats
from fastpso._result import ParetoResult
from fastpso._run.objective import Objective
from fastpso._run.setup import Setup
from fastpso._run.task import Task
from fastpso.methods import CSAPSO, Method
from fastpso.methods._pareto import DEFAULT_ARCHIVE_SIZE
from fastpso.reference._archive import Archive
from fastpso.reference._csapso import BEFORE_THE_FIRST_MOVE, inertia, mutate, pulls
from fastpso.reference._inertia import closeness
from fastpso.reference._run import Run, Steps
from fastpso.reference._swarm import Swarm, finite_mean


class ParetoRun(Run):
    """A run whose every evaluation is offered to an archive. `values` are the last batch's."""

    def __init__(self, setup: Setup, objective: Objective, rng: "np.random.Generator") -> None:
        super().__init__(setup, self._first_objective, rng)
        self.archive = Archive(setup.archive_size or DEFAULT_ARCHIVE_SIZE, self.dim)
        self.values = np.empty((0, 0))
        self._task = Task.unconstrained(objective)

    def _first_objective(self, points: Floats) -> Floats:
        self.values = self._task.values(points, known=self.values.shape[1])
        self.values[~np.isfinite(self.values).all(axis=1)] = np.inf
        for point, values in zip(points, self.values, strict=True):
            self.archive.offer(point, values)
        return self.values[:, 0]

    def finish(self, steps: Steps) -> ParetoResult:
        fields: dict[str, Any] = dict(self.drive(steps))
        order = np.lexsort(self.archive.values.T[::-1])
        fields.update(x=self.archive.x[order], fun=self.archive.values[order])
        del fields["fun_error"]
        return ParetoResult(**fields)


def csapso(method: CSAPSO, run: ParetoRun) -> Steps:
    archive = run.archive
    swarm = Swarm(run, method.swarm_size, method.vmax, method.boundary, moving=False)
    p_values = run.values.copy()
    yield {**BEFORE_THE_FIRST_MOVE, "front_size": len(archive.x)}
    for c1, c2 in pulls(method, run):
        bests = archive.values.min(axis=0, initial=np.inf)
        rho = np.mean(
            [closeness(b, finite_mean(p)) for b, p in zip(bests, p_values.T, strict=True)]
        )
        w = inertia(method, run, float(rho))
        if len(archive.x):
            swarm.move(w, c1, c2, archive.guides(swarm.size, run.rng))
            mutate(method, run, swarm.x)
        else:
            swarm.x = run.rng.uniform(run.low, run.high, swarm.x.shape)
        run.evaluate(swarm.x)
        kept = (p_values <= run.values).all(axis=1) & (p_values < run.values).any(axis=1)
        swarm.p[~kept], p_values[~kept] = swarm.x[~kept], run.values[~kept]
        yield {"w": w, "c1": c1, "c2": c2, "front_size": len(archive.x)}


def minimize_pareto(
    fun: Any,
    bounds: Any = None,
    *,
    method: str | Method = "csapso",
    archive_size: int = DEFAULT_ARCHIVE_SIZE,
    args: Any = (),
    seed: Seed = None,
    rng: Seed = None,
    max_evals: int | None = None,
    max_iter: int | None = None,
    max_time: float | None = None,
    vectorized: bool = False,
) -> ParetoResult:
    """Run CSAPSO's NumPy version. The arguments and result are those of `fastpso.minimize_pareto`.

    The objective is called as it is, even a built-in one, and -inf counts as a failed evaluation.
    Without a budget, it spends 10,000 evaluations per variable.

    Examples
    --------
    >>> result = minimize_pareto(lambda x: (x - [0, 2]) ** 2, [(-5, 5)], seed=1, max_iter=10)
    >>> result.fun.shape
    (100, 2)
    """
    objective = Objective(fun, bounds, args, vectorized, several_objectives=True)
    rules, number = StopRules(max_evals, max_iter, max_time), as_seed(seed, rng)
    setup = Setup.checked(
        objective.space, method, number, rules, None, None, False, True, archive_size
    )
    if not isinstance(setup.method, CSAPSO):
        raise ValueError(
            "method must be csapso, the one with a NumPy version for several objectives; "
            f"got {checks.show(setup.method.name)}"
        )
    run = ParetoRun(setup, objective, np.random.default_rng(setup.seed))
    return run.finish(csapso(setup.method, run))
