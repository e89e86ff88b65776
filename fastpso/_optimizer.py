"""A run that the user steps: ask for points, tell their values."""

import math
import threading
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fastpso._core import engine
from fastpso._files import checkpoint
from fastpso._files.checkpoint import Contents, Path, as_path
from fastpso._inputs import returns
from fastpso._inputs.seeds import Seed, as_seed
from fastpso._inputs.stop import CORE_STATUSES, MESSAGES, StopRules
from fastpso._inputs.types import Floats
from fastpso._result import History, Result
from fastpso._run import saving
from fastpso._run.constraints import Constraints
from fastpso._run.setup import Setup
from fastpso.methods._base import Method

R = TypeVar("R")
Self = TypeVar("Self", bound="BaseOptimizer[Any]")


class _Exclusive:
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


class BaseOptimizer(Generic[R]):
    """Ask and tell for any number of objectives. A subclass makes the result."""

    _several_objectives: ClassVar[bool] = False
    _archive_size: int | None = None  # a subclass sets it before calling __init__

    def __init__(
        self,
        bounds: Any,
        *,
        method: str | Method = "auto",
        seed: Seed = None,
        rng: Seed = None,
        x0: ArrayLike | None = None,
        max_evals: int | None = None,
        max_iter: int | None = None,
        max_time: float | None = None,
        target: float | None = None,
        tol: float | None = None,
        constraints: Any = (),
        eq_tol: float = 1e-4,
        vectorized: bool = False,
        integrality: ArrayLike | None = None,
    ) -> None:
        rules = StopRules(max_evals, max_iter, max_time, target, tol)
        self._seeded = seed is not None or rng is not None
        self._constraints = Constraints(constraints, eq_tol, vectorized)
        setup = Setup.checked(
            bounds,
            method,
            as_seed(seed, rng),
            rules,
            x0,
            integrality,
            bool(self._constraints),
            self._several_objectives,
            self._archive_size,
        )
        self._constraints.check_dimension(len(setup.bounds))
        self._adopt(setup, setup.start())

    def _adopt(self, setup: Setup, run: engine.Run, problem: Any = None) -> None:
        self._setup, self._run, self._problem = setup, run, problem
        self._asked = False
        self._exclusive = _Exclusive()

    @property
    def done(self) -> bool:
        """Whether a stop rule is met."""
        return self._run.status != 0

    def ask(self) -> Floats:
        """Return the next points, as a new ``(n, D)`` array. ``n`` may vary.

        Until ``tell`` has their values, asking again returns the same points.
        """
        with self._exclusive:
            if not self._prepare():
                raise RuntimeError("the run is done, so there is nothing to ask; call result()")
            self._asked = True
            return self._run.waiting()

    def tell(self, values: ArrayLike) -> None:
        """Take the objective's values for the points of the last ``ask``, in their order.

        NaN stands for a failed evaluation. After an error, the same points still wait.
        """
        with self._exclusive:
            if not self._asked:
                raise RuntimeError("tell() needs a call of ask() before it, each time")
            points, source = self._run.waiting(), "the evaluation for tell(values)"
            if self._several_objectives:
                table = returns.several_values(values, points, self._run.n_values, source)
            else:
                table = returns.one_value_each(values, points, source)
            violations = None
            if self._constraints:
                violations = self._constraints.violations(self._constraints.measure(points))
            self._run.record(table, violations)
            self._asked = False

    def result(self) -> R:
        """Return the result so far."""
        with self._exclusive:
            return self._result()

    def save(self, path: Path) -> None:
        """Write the run to a file, in one step: a failure leaves an earlier file whole."""
        with self._exclusive:
            checkpoint.write(as_path("path", path), self._encode())

    @classmethod
    def load(
        cls: type[Self],
        path: Path,
        *,
        method: Method | None = None,
        constraints: Any = (),
        **callables: Any,
    ) -> Self:
        """Go on with a run that ``save`` or ``checkpoint=`` wrote.

        Files hold no code, so pass again the run's ``constraints`` and any callable that its
        method had: by name, as in ``inertia=my_rule``, or within the whole ``method``.
        """
        name = as_path("path", path)
        return cls._decode(checkpoint.read(name), repr(name), method, constraints, callables)

    def __reduce__(self) -> tuple[Any, ...]:
        with self._exclusive:
            code = self._setup.method, self._constraints.given
            return _unpickle, (type(self), self._encode(), *code)

    def _notes(self) -> dict[str, Any]:
        constraints = self._constraints
        return {
            "problem": self._problem,
            "constraints": len(constraints),
            "eq_tol": constraints.eq_tol,
            "vectorized": constraints.vectorized,
        }

    def _encode(self) -> bytes:
        return saving.encode(self._setup, self._run, self._notes(), self._asked)

    @classmethod
    def _decode(
        cls: type[Self],
        contents: Contents,
        source: str,
        method: Method | None,
        constraints: Any,
        callables: dict[str, Any],
    ) -> Self:
        setup = saving.read_setup(contents, source, method, callables)
        if setup.several_objectives != cls._several_objectives:
            kind = "ParetoOptimizer" if setup.several_objectives else "Optimizer"
            raise ValueError(f"{source} holds another kind of run; open it with {kind}.load")
        notes = contents.header["notes"]
        self = cls.__new__(cls)
        self._seeded = True
        self._constraints = Constraints(constraints, notes["eq_tol"], notes["vectorized"])
        self._constraints.check_dimension(len(setup.bounds))
        if len(self._constraints) != notes["constraints"]:
            raise TypeError(
                f"{source} holds a run with {notes['constraints']} constraints, and files hold no "
                f"code: pass the same ones as constraints=; got {len(self._constraints)}"
            )
        self._adopt(setup, saving.restore(contents, source, setup), notes.get("problem"))
        self._asked = bool(contents.header["waiting"])
        return self

    def _resume(self, path: str) -> None:
        """Go on from the file, if it holds this run."""
        contents, notes = checkpoint.read(path), self._notes()
        resumed = saving.resume(contents, repr(path), self._setup, notes, self._seeded)
        self._adopt(*resumed, self._problem)

    def _control(self) -> None:
        self._run.write({**self._setup.method._control(self._run), "control_due": 0})

    def _prepare(self) -> bool:
        """Have points waiting, unless the run is done."""
        while (event := self._run.prepare()) == engine.CONTROL:
            self._control()
        return event == engine.READY

    def _report(self, status: str | None = None) -> dict[str, Any]:
        """Return the fields of a Result. `status` overrides the run's own."""
        run = self._run
        x, fun, violation, elapsed, names, table = run.snapshot()
        status = status or CORE_STATUSES[run.status]
        message = MESSAGES[status]
        if run.nfev == 0:
            x[:] = np.nan
            message += " No point has been evaluated."
        elif not fun < math.inf:
            message += " No finite value was found: the objective returned only NaN or inf."
        elif violation > 0:
            message += f" No feasible point was found; the least violation is {violation:.3g}."
        return {
            "x": x,
            "fun": fun,
            "nfev": run.nfev,
            "nit": max(run.iteration - 1, 0),
            "success": math.isfinite(fun) and violation == 0,
            "status": status,
            "message": message,
            "constr_violation": violation,
            "seed": self._setup.seed,
            "elapsed": elapsed,
            "history": History(names, table),
        }

    def _result(self, status: str | None = None) -> R:
        raise NotImplementedError

    def _progress_text(self) -> str:
        return f"nfev={self._run.nfev}"


def _unpickle(cls: type[Self], data: bytes, method: Method, constraints: Any) -> Self:
    source = "the pickled optimizer"
    return cls._decode(checkpoint.decode(data, source), source, method, constraints, {})


class Optimizer(BaseOptimizer[Result]):
    """A run in which you evaluate the points. It gives the same bits as `minimize`.

    The arguments mean what they do for `minimize`. ``tell`` calls the constraints, and
    ``vectorized`` says how. The clock of ``max_time`` runs during your evaluations too.
    An optimizer can be pickled, and serves one thread at a time.

    Examples
    --------
    >>> optimizer = Optimizer([(-5, 5)] * 3, seed=1, max_evals=5000)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell(((points - 1) ** 2).sum(axis=1))
    >>> optimizer.result().x.round(3)
    array([1., 1., 1.])
    """

    def _result(self, status: str | None = None) -> Result:
        return Result(**self._report(status))

    def _progress_text(self) -> str:
        return f"{super()._progress_text()}, best={self._run.read('best.value').item():.6g}"
