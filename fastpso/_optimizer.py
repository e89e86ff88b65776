"""A run that the user steps: ask for points, tell their values."""

import contextlib
import io
from typing import Any, ClassVar, Generic, TypeVar

from numpy.typing import ArrayLike

from fastpso._files.checkpoint import Contents
from fastpso._files.paths import Path, as_path
from fastpso._inputs.seeds import Seed
from fastpso._result import Result
from fastpso._run import report, saving
from fastpso._run.asking import Asking
from fastpso._run.exclusive import Exclusive
from fastpso._run.keeper import Keeper
from fastpso._run.run import Run
from fastpso._run.setup import prepare
from fastpso.methods._base import Method

R = TypeVar("R")
Self = TypeVar("Self", bound="BaseOptimizer[Any]")


class BaseOptimizer(Generic[R]):
    """Ask and tell for any number of objectives."""

    _several_objectives: ClassVar[bool] = False

    def _start(self, arguments: dict[str, Any]) -> None:
        options = {k: v for k, v in arguments.items() if k not in ("self", "bounds")}
        self._adopt(Run(*prepare(None, arguments["bounds"], self._several_objectives, **options)))

    def _adopt(self, run: Run, *asked: Any) -> None:
        self._run, self._asking, self._exclusive = run, Asking(run, *asked), Exclusive()

    @property
    def done(self) -> bool:
        """Whether a stop rule is met."""
        return self._run.done

    def ask(self, n: int | None = None) -> Any:
        """Return points to evaluate: a new ``(n, D)`` array, or a list of dicts.

        Parameters
        ----------
        n : int, optional
            So many new points, whatever is outstanding; fewer only as the budget ends.
            Without it, the method's next batch, and the same one until it has been told.
        """
        with self._exclusive:
            return self._asking.ask(n)

    def tell(self, values: ArrayLike, x: Any = None) -> None:
        """Take the objective's values. After an error, the same points still wait.

        Parameters
        ----------
        values : array
            One for each point. Tell NaN for an evaluation that failed or was lost.
        x : points, optional
            Any that were asked for, in any order; or earlier results, which cost no budget.
            Without it, the points of the last ``ask``.
        """
        with self._exclusive:
            self._asking.tell(values, x)

    def result(self) -> R:
        """Return the result so far."""
        with self._exclusive:
            result: R = report.result(self._run)
            return result

    def save(self, path: Path) -> None:
        """Write the run to a file, in one step: a failure leaves an earlier file whole."""
        with self._exclusive, contextlib.closing(Keeper(as_path("path", path))) as keeper:
            keeper.save(self._run, self._asking.last, self._asking.repeats)

    @classmethod
    def load(
        cls: type[Self],
        path: Path,
        *,
        method: Method | None = None,
        constraints: Any = (),
        bounds: Any = None,
        **callables: Any,
    ) -> Self:
        """Go on with a run that ``save`` or ``checkpoint=`` wrote.

        Files hold no code. So pass again the run's ``constraints``, its ``bounds`` if they have
        choices that JSON cannot hold, and any callable that its method had: by name, as in
        ``inertia=my_rule``, or within the whole ``method``.
        """
        with open(name := as_path("path", path), "rb") as file:
            return cls._decode(Contents(file, repr(name)), method, bounds, constraints, callables)

    def __reduce__(self) -> tuple[Any, ...]:
        with self._exclusive:
            run = self._run
            saving.write(file := io.BytesIO(), run, self._asking.last, self._asking.repeats)
            code = run.setup.method, run.task.constraints.given, run.setup.space.declared
            return _unpickle, (type(self), file.getvalue(), *code)

    @classmethod
    def _decode(cls: type[Self], contents: Contents, *code: Any) -> Self:
        run = saving.load(contents, *code)
        if run.setup.several_objectives != cls._several_objectives:
            kind = "ParetoOptimizer" if run.setup.several_objectives else "Optimizer"
            raise ValueError(
                f"{contents.source} holds another kind of run; open it with {kind}.load"
            )
        self = cls.__new__(cls)
        self._adopt(run, *saving.read_asked(contents, run))
        return self


def _unpickle(
    cls: type[Self], data: bytes, method: Method, constraints: Any, bounds: Any = None
) -> Self:
    contents = Contents(io.BytesIO(data), "the pickled optimizer")
    return cls._decode(contents, method, bounds, constraints, {})


class Optimizer(BaseOptimizer[Result]):
    """A run in which you evaluate the points. Batch by batch, its result is that of `minimize`.

    The arguments mean what they do for `minimize`. ``tell`` calls the constraints, and
    ``vectorized`` and ``jit`` say how; with ``feasible_only``, ``ask`` does. The clock of
    ``max_time`` runs during your evaluations too. An optimizer can be pickled, and serves one
    thread at a time.

    Examples
    --------
    >>> optimizer = Optimizer([(-5, 5)] * 3, seed=1, max_evals=5000)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell(((points - 1) ** 2).sum(axis=1))
    >>> optimizer.result().x.round(3)
    array([1., 1., 1.])
    """

    def __init__(
        self,
        bounds: Any = None,
        *,
        x0: Any = None,
        scale: Any = None,
        integrality: ArrayLike | None = None,
        constraints: Any = (),
        eq_tol: float = 1e-4,
        feasible_only: bool = False,
        vectorized: bool = False,
        jit: bool = False,
        method: str | Method = "auto",
        seed: Seed = None,
        rng: Seed = None,
        noisy: bool = False,
        cache: bool | None = None,
        max_evals: int | None = None,
        max_iter: int | None = None,
        max_time: float | None = None,
        target: float | None = None,
        tol: float | None = None,
        record: bool = False,
    ) -> None:
        self._start(locals())
