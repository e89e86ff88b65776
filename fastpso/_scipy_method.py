"""fastpso as a custom method of scipy.optimize.minimize."""

import contextlib
import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._inputs import checks
from fastpso._inputs.bounds import as_bounds
from fastpso._inputs.libraries import require
from fastpso._inputs.types import Floats
from fastpso._minimize import minimize
from fastpso._result import Result

_SPELLINGS = {"maxiter": "max_iter", "maxfev": "max_evals", "maxfun": "max_evals"}
_NO_SUCCESS, _STOPPED_BY_CALLBACK = 1, 99


def scipy_method(
    fun: Any,
    x0: ArrayLike,
    args: Any = (),
    jac: object = None,
    hess: object = None,
    hessp: object = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., object] | None = None,
    disp: bool = False,
    **options: Any,
) -> Any:
    """Pass this as ``method=`` to ``scipy.optimize.minimize``.

    ``x0``, clipped to the bounds, is one of the start points. Derivatives are not used.
    ``callback(xk)`` or ``callback(intermediate_result)`` is called after each iteration,
    and may raise ``StopIteration``.

    ``options`` takes any keyword of `fastpso.minimize`, such as ``seed`` and ``method``,
    and SciPy's ``maxiter``, ``maxfev``, ``maxfun`` and ``disp``.

    Returns
    -------
    scipy.optimize.OptimizeResult
        The fields of `Result`, and ``maxcv`` for ``constr_violation``. ``status`` is 0 on
        success, 1 if no finite, feasible point was found, and 99 if the callback ended the run.

    Examples
    --------
    >>> from scipy import optimize
    >>> result = optimize.minimize(
    ...     optimize.rosen, [0, 0], method=scipy_method, bounds=[(-2, 2)] * 2, options={"seed": 1}
    ... )
    >>> result.x.round(3)
    array([1., 1.])
    """
    optimize = require("scipy.optimize", "stats", "scipy_method")
    start = np.atleast_1d(checks.floats("x0", x0))
    box = _as_box(bounds, start.shape[-1])
    result = minimize(
        fun,
        box,
        args=args,
        x0=np.clip(start, box[:, 0], box[:, 1]),
        constraints=constraints,
        callback=_adapted(callback, optimize),
        **_translated(options, optimize),
    )
    if disp:
        print(result)
    return _as_scipy(result, optimize)


def _as_box(bounds: Any, dim: int) -> Floats:
    """Like SciPy, take one pair for all the variables, and arrays of one element as limits."""
    if bounds is None:
        bounds = [(None, None)]
    if isinstance(bounds, list | tuple | np.ndarray):
        with contextlib.suppress(TypeError):
            bounds = [[end.item() if _is_single(end) else end for end in pair] for pair in bounds]
        bounds = list(bounds) * (dim if len(bounds) == 1 else 1)
    return as_bounds(bounds, dim, infinite=True)


def _is_single(end: object) -> bool:
    return isinstance(end, np.ndarray) and end.size == 1


def _translated(options: dict[str, Any], optimize: Any) -> dict[str, Any]:
    known = inspect.signature(minimize).parameters
    keywords: dict[str, Any] = {}
    for given, value in options.items():
        name = _SPELLINGS.get(given, given)
        if name not in known:
            warnings.warn(
                f"Unknown solver options: {given}", optimize.OptimizeWarning, stacklevel=4
            )
        elif value is not None:
            if name in keywords:
                raise TypeError(f"options gives {name} twice, under two of its spellings")
            keywords[name] = value
    return keywords


def _adapted(callback: Any, optimize: Any) -> Any:
    if not callable(callback):
        return callback  # minimize takes None, and refuses the rest
    try:
        wants_result = list(inspect.signature(callback).parameters) == ["intermediate_result"]
    except ValueError:  # some built-in functions have no signature
        wants_result = False

    if not wants_result:
        checks.function("callback", callback, "xk")

    def report(result: Result) -> None:
        if wants_result:
            callback(intermediate_result=_as_scipy(result, optimize))
        else:
            callback(result.x)

    return report


def _as_scipy(result: Result, optimize: Any) -> Any:
    status = 0 if result.success else _NO_SUCCESS
    if result.status == "callback":
        status = _STOPPED_BY_CALLBACK
    fields = {name: result[name] for name in result}
    fields.update(status=status, success=status == 0, maxcv=result.constr_violation)
    return optimize.OptimizeResult(fields)
