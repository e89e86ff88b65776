"""Takagi-Sugeno models: premises found by a swarm, consequents by least squares."""

import inspect
import math
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastpso._core.problems import Formula
from fastpso._inputs import checks
from fastpso._inputs.types import Floats
from fastpso._minimize import minimize
from fastpso.problems import Problem

# The narrowest width of each search, as a share of an input's range. Narrow sets find sharp
# boundaries between rules, but most of them leave the error flat, which hides a smooth blend.
# Short searches end in different local minima, so several beat one long one.
_NARROWEST = (0.1, 0.1, 0.002, 0.002, 0.002)
_MAX_COEFFICIENTS = 1_000
_LARGEST_VALUE = 1e150


@dataclass(frozen=True)
class Rule:
    """One rule of a fitted model, in the units of the data.

    It fires with the strength ``exp(-sum(((x - centers) / widths) ** 2) / 2)`` and proposes
    ``intercept + coefficients @ x``. An input that never varied has an infinite width.
    """

    names: tuple[str, ...]
    centers: tuple[float, ...]
    widths: tuple[float, ...]
    coefficients: tuple[float, ...]
    intercept: float

    def __str__(self) -> str:
        inputs = zip(self.names, self.centers, self.widths, self.coefficients, strict=True)
        premises, consequent = [], f"{self.intercept:.4g}"
        for name, center, width, slope in inputs:
            if np.isfinite(width):
                premises.append(f"{name} is {center:.4g} +- {width:.3g}")
                consequent += f" {'-' if slope < 0 else '+'} {abs(slope):.4g} {name}"
        return f"if {' and '.join(premises) or 'anything'} then y = {consequent}"


class TakagiSugeno:
    """A fuzzy regression model that blends a few linear ones.

    Parameters
    ----------
    n_rules : int
        The number of rules. Each has a Gaussian set for every input, and a linear consequent.
    method : str or method
        The search for the sets' centres and widths, as for `minimize`.
    seed : optional
        As for `minimize`.
    max_evals : int
        The budget, which five searches share. Each evaluation is a least-squares fit in C.
    ridge : float
        The weight of the squared coefficients beside the mean squared error, with inputs scaled
        to a range of 1 and `y` standardised. Raise it if the model overfits.
    workers : int
        Threads that share the evaluations.
    random_state : optional
        scikit-learn's name for `seed`. It counts if `seed` is None.

    Attributes
    ----------
    rules_ : list of Rule
        The fitted rules, which print as sentences.
    mse_ : float
        The mean squared error on the training rows.
    n_features_in_ : int
        The number of inputs.
    feature_names_in_ : ndarray of str
        Their names, if `fit` got a data frame.

    Notes
    -----
    A constant column is ignored, also in `predict`. With collinear columns, or a rule that never
    fires, `ridge` keeps the coefficients finite. Far from every rule, the nearest extrapolates.
    A fit needs ``n_rules * (inputs + 1)`` rows, without NaN.

    Examples
    --------
    >>> X = np.linspace(-1, 1, 50)[:, None]
    >>> model = TakagiSugeno(n_rules=2, seed=1, max_evals=2000).fit(X, np.abs(X[:, 0]))
    >>> model.predict([[-0.5], [0.8]]).round(2)
    array([0.5, 0.8])
    """

    rules_: list[Rule]
    random_state: Any = None  # older pickles lack it
    _estimator_type = "regressor"  # for scikit-learn before 1.6

    def __init__(
        self,
        n_rules: int = 3,
        *,
        method: Any = "auto",
        seed: Any = None,
        max_evals: int = 50_000,
        ridge: float = 1e-8,
        workers: int = 1,
        random_state: Any = None,
    ) -> None:
        self.n_rules = n_rules
        self.method = method
        self.seed = seed
        self.max_evals = max_evals
        self.ridge = ridge
        self.workers = workers
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> "TakagiSugeno":
        """Fit the model to ``(n, inputs)`` rows `X` and ``n`` targets `y`, and return it."""
        n_rules = checks.integer("n_rules", self.n_rules, 1)
        ridge = checks.number("ridge", self.ridge, 1e-14, 1e14)
        rows = _as_rows(X)
        targets = _as_targets(y, len(rows))
        if np.asarray(y).ndim == 2:
            words = "A column-vector y was passed when a 1d array was expected; it is flattened"
            warnings.warn(words, _sklearns("DataConversionWarning", UserWarning), stacklevel=2)
        low, high = rows.min(axis=0), rows.max(axis=0)
        # A column that differs only by rounding is constant.
        varies = high - low > 1e-14 * np.maximum(np.abs(low), np.abs(high)) + 1 / _LARGEST_VALUE
        _check_size(len(rows), n_rules, int(varies.sum()))

        middle, span = (low + high) / 2, (high - low)[varies]
        mean, spread = targets.mean(), targets.std() or 1.0
        scaled, standard = (rows - middle)[:, varies] / span, (targets - mean) / spread
        centers, widths = self._search(scaled, standard, n_rules, ridge)
        theta = _consequents(_shares(scaled, centers, widths), scaled, standard, ridge) * spread

        self._names = _column_names(X)
        names = self._names or tuple(f"x{j}" for j in range(rows.shape[1]))
        self.rules_ = []
        for r in sorted(range(n_rules), key=lambda rule: centers[rule].tolist()):
            center, width, slope = middle.copy(), np.full(len(names), np.inf), np.zeros(len(names))
            center[varies] += centers[r] * span
            width[varies], slope[varies] = widths[r] * span, theta[r, :-1] / span
            intercept = float(mean + theta[r, -1] - slope @ middle)
            parts = (tuple(part.tolist()) for part in (center, width, slope))
            self.rules_.append(Rule(names, next(parts), next(parts), next(parts), intercept))
        self.n_features_in_ = len(names)
        self.mse_ = float(np.mean((self.predict(rows) - targets) ** 2))
        return self

    def _search(self, X: Floats, y: Floats, n_rules: int, ridge: float) -> tuple[Floats, Floats]:
        """Return the best centres and widths for inputs scaled to [-1/2, 1/2]."""
        inputs = X.shape[1]
        if not inputs:
            return np.empty((n_rules, 0)), np.empty((n_rules, 0))
        budget = checks.integer("max_evals", self.max_evals, 100) // len(_NARROWEST)
        objective, results = fitness(X, y, n_rules, ridge), []
        seed = self.random_state if self.seed is None else self.seed
        if isinstance(seed, np.random.RandomState):
            seed = int(seed.randint(2**31 - 1))
        for narrowest in _NARROWEST:
            bounds = ([(-0.5, 0.5)] * inputs + [(math.log(narrowest), 0)] * inputs) * n_rules
            problem = Problem(objective, bounds, name="takagi_sugeno", vectorized=True)
            result = minimize(
                problem, method=self.method, seed=seed, max_evals=budget, workers=self.workers
            )
            results.append(result)
            seed = np.random.SeedSequence(result.seed, spawn_key=(1,))
        premises = min(results, key=lambda result: result.fun).x.reshape(n_rules, 2, inputs)
        return premises[:, 0], np.exp(premises[:, 1])

    @property
    def feature_names_in_(self) -> Any:
        if not self._names:
            raise AttributeError("feature_names_in_ needs a fit to columns that have names")
        return np.array(self._names, object)

    def predict(self, X: ArrayLike) -> Floats:
        """Return the model's output for each row of `X`."""
        if not hasattr(self, "rules_"):
            error = _sklearns("NotFittedError", ValueError)
            raise error("this TakagiSugeno is not fitted yet: call fit(X, y) first")
        rows, names = _as_rows(X), _column_names(X)
        if rows.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {rows.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input"
            )
        if names and self._names and names != self._names:
            raise ValueError(f"X has the columns {names}, but fit saw {self._names}")
        rules = self.rules_
        shares = _shares(rows, [rule.centers for rule in rules], [rule.widths for rule in rules])
        proposals = np.array([rule.intercept + rows @ rule.coefficients for rule in rules])
        return np.asarray((shares * proposals.T).sum(axis=1))

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """Return the coefficient of determination, R^2."""
        predicted = self.predict(X)
        targets = _as_targets(y, len(predicted))
        weights = None
        if sample_weight is not None:
            weights = _as_targets(sample_weight, len(predicted), "sample_weight")
        mean = np.average(targets, weights=weights)
        error, variance = (
            np.average((targets - p) ** 2, weights=weights) for p in (predicted, mean)
        )
        return float(1 - error / variance) if variance else float(error == 0)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the constructor's arguments, as scikit-learn's tools expect."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> "TakagiSugeno":
        """Change some of the constructor's arguments, and return the model."""
        for name, value in params.items():
            setattr(self, checks.choice("a parameter", name, self.get_params()), value)
        return self

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import RegressorTags, Tags, TargetTags

        return Tags("regressor", TargetTags(required=True), regressor_tags=RegressorTags())

    def __repr__(self) -> str:
        arguments = (f"{name}={value!r}" for name, value in self.get_params().items())
        return f"{type(self).__name__}({', '.join(arguments)})"


def fitness(X: Floats, y: Floats, n_rules: int, ridge: float) -> Formula:
    """Return the objective that takagi_sugeno_kernels.c describes."""
    rows, inputs = X.shape
    size = n_rules * (inputs + 1) + 1
    return Formula(
        "takagi_sugeno",
        2 * n_rules * inputs,
        data=np.r_[rows, inputs, ridge * rows, np.column_stack([X, y]).ravel()],
        workspace=size * (size + 1) // 2 + 4 * size + n_rules,
        cost=rows * (size**2 / 10 + 5 * n_rules),
    )


def _shares(X: Floats, centers: Any, widths: Any) -> Floats:
    """Return how strongly each rule fires on each row. Far from all, the nearest takes over."""
    with np.errstate(over="ignore"):
        squares = [(((X - c) / w) ** 2).sum(axis=1) for c, w in zip(centers, widths, strict=True)]
    distances = np.minimum(np.column_stack(squares) / 2, 1e300)
    strengths = np.exp(distances.min(axis=1, keepdims=True) - distances)
    return np.asarray(strengths / strengths.sum(axis=1, keepdims=True))


def _consequents(shares: Floats, X: Floats, y: Floats, ridge: float) -> Floats:
    """Return each rule's slopes followed by its intercept."""
    affine = np.column_stack([X, np.ones(len(X))])
    design = (shares[:, :, None] * affine[:, None, :]).reshape(len(X), -1)
    penalty = np.sqrt(ridge * len(X)) * np.eye(design.shape[1])
    padded = np.r_[y, np.zeros(len(penalty))]
    theta = np.linalg.lstsq(np.vstack([design, penalty]), padded, rcond=None)[0]
    return np.asarray(theta).reshape(shares.shape[1], -1)


def _column_names(X: object) -> tuple[str, ...]:
    columns: Sequence[object] = getattr(X, "columns", ())
    return tuple(map(str, columns)) if all(isinstance(name, str) for name in columns) else ()


def _sklearns(name: str, base: type) -> Any:
    """Return scikit-learn's subclass of an error if it is loaded, so that it can be caught."""
    return getattr(sys.modules.get("sklearn.exceptions"), name, base)


# scikit-learn's checks look for certain words in the messages from here on.


def _finite(name: str, values: ArrayLike) -> Floats:
    try:
        array = checks.floats(name, values)
    except TypeError as error:
        if hasattr(values, "toarray"):
            raise TypeError(f"{name} is sparse: pass {name}.toarray()") from None
        if np.iscomplexobj(values):
            raise ValueError(f"Complex data not supported: {name} must be real") from None
        raise TypeError(f"{error}: the argument must be free of strings, all numbers") from None
    if array.ndim and (wrong := ~(np.abs(array) <= _LARGEST_VALUE)).any():
        index = np.argwhere(wrong)[0].tolist()
        raise ValueError(
            f"{name}{index} is {array[tuple(index)]}, but no value may be NaN, inf or beyond "
            f"+-{_LARGEST_VALUE:g}: drop or fill that row"
        )
    return array


def _as_rows(X: ArrayLike) -> Floats:
    rows = _finite("X", X)
    if rows.ndim != 2 or not rows.size:
        hint = ". Reshape your data: X.reshape(-1, 1) is a single input" if rows.ndim == 1 else ""
        if rows.ndim == 2 and len(rows):
            hint = f": 0 feature(s) (shape={rows.shape}) while a minimum of 1 is required."
        raise ValueError(f"X must have one or more rows and columns, got shape {rows.shape}{hint}")
    return rows


def _as_targets(y: ArrayLike | None, count: int, name: str = "y") -> Floats:
    if y is None:
        raise ValueError("the model requires y to be passed, but the target y is None")
    targets = _finite(name, y)
    if targets.shape not in [(count,), (count, 1)]:
        raise ValueError(
            f"{name} must have one value for each of the {count} rows of X, "
            f"got shape {targets.shape}"
        )
    return targets.ravel()


def _check_size(rows: int, n_rules: int, inputs: int) -> None:
    coefficients = n_rules * (inputs + 1)
    model = f"n_rules={n_rules} on {inputs} varying inputs has {coefficients:,} coefficients"
    if coefficients > _MAX_COEFFICIENTS:
        raise ValueError(f"{model}; the limit is {_MAX_COEFFICIENTS:,}")
    if rows < coefficients:
        warnings.warn(f"{model}, so it will overfit {rows} rows", UserWarning, stacklevel=3)
