"""Tuning scikit-learn models beside Optuna's TPE and random search: `python -m bench.tuning`.

A task's loss is cross-validated on three fixed folds; the classifiers get every third sample, to
save time. A run's result is the least loss that it saw.
"""

import argparse
import functools
import warnings

import numpy as np
from sklearn import config_context, datasets, preprocessing
from sklearn.decomposition import PCA
from sklearn.model_selection import KFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeRegressor

import fastpso
from bench.rivals import cached
from bench.timing import table
from fastpso import Choice, Integer, Real

BUDGETS = (50, 200)


def folds(x, y, transformer=None):
    """(training x, training y, test x, test y), three times."""
    parts = []
    for train, test in KFold(3, shuffle=True, random_state=0).split(x):
        z = x if transformer is None else transformer.fit(x[train]).transform(x)
        parts.append((z[train], y[train], z[test], y[test]))
    return parts


def percent_missed(model, parts):
    """The error rate of a classifier, or the unexplained variance of a regressor."""
    with config_context(assume_finite=True, skip_parameter_validation=True):
        return 100 - 100 * np.mean([model.fit(x, y).score(u, v) for x, y, u, v in parts])


def support_vectors():
    x, y = datasets.load_breast_cancer(return_X_y=True)
    scalers = ("StandardScaler", "MinMaxScaler", "Normalizer")
    scaled = {name: folds(x[::3], y[::3], getattr(preprocessing, name)()) for name in scalers}
    space = {
        "scaler": Choice(scalers),
        "kernel": Choice(["rbf", "poly", "sigmoid"]),
        "C": Real(1e-3, 1e3, log=True),
        "gamma": Real(1e-5, 10, log=True),
        "degree": Integer(2, 5),
        "coef0": Real(-1, 1),
    }
    return space, lambda scaler, **p: percent_missed(SVC(max_iter=1000, **p), scaled[scaler])


def tree():
    parts = folds(*datasets.load_diabetes(return_X_y=True))
    space = {
        "criterion": Choice(["squared_error", "poisson"]),
        "splitter": Choice(["best", "random"]),
        "max_depth": Integer(1, 12),
        "min_samples_leaf": Integer(1, 100, log=True),
        "max_features": Integer(1, 10),
        "ccp_alpha": Real(1e-3, 1e3, log=True),
    }
    return space, lambda **p: percent_missed(DecisionTreeRegressor(random_state=0, **p), parts)


def neighbours():
    x, y = datasets.load_digits(return_X_y=True)
    parts = folds(x[::3], y[::3], PCA(50, svd_solver="full"))
    space = {
        "components": Integer(2, 50),
        "whitening": Real(0, 1),
        "n_neighbors": Integer(1, 50, log=True),
        "weights": Choice(["uniform", "distance"]),
        "metric": Choice(["euclidean", "manhattan", "chebyshev", "cosine"]),
    }

    def loss(components, whitening, **p):
        def reduced(x, y, u, v):
            scale = x[:, :components].std(axis=0) ** whitening
            return x[:, :components] / scale, y, u[:, :components] / scale, v

        model = KNeighborsClassifier(algorithm="brute", **p)
        return percent_missed(model, [reduced(*part) for part in parts])

    return space, loss


TASKS = {"SVC, breast cancer": support_vectors, "Tree, diabetes": tree, "k-NN, digits": neighbours}


def optuna_values(sampler, space, fun, budget, seed):
    """The values of one study, in order. `fun` takes a dict."""
    import optuna

    def suggest(trial, name, variable):
        if isinstance(variable, Choice):
            return trial.suggest_categorical(name, variable.values)
        draw = trial.suggest_int if isinstance(variable, Integer) else trial.suggest_float
        return draw(name, variable.low, variable.high, log=variable.log)

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))
    study.optimize(lambda t: fun({k: suggest(t, k, v) for k, v in space.items()}), budget)
    return np.array([trial.value for trial in study.trials])


def results(name, seeds, cache):
    """For each solver, an array (seed, budget)."""
    space, loss = TASKS[name]()

    def fun(point):
        return loss(**point)

    def auto(seed):
        return [fastpso.minimize(fun, space, max_evals=n, seed=seed).fun for n in BUDGETS]

    def peer(sampler, seed):
        study = functools.partial(optuna_values, sampler, space, fun, max(BUDGETS), seed)
        values = cached(cache, f"{name}-{sampler}-{seed}", study)
        return [values[:n].min() for n in BUDGETS]

    solvers = [auto, *(functools.partial(peer, s) for s in ("TPESampler", "RandomSampler"))]
    return [np.array([solve(seed) for seed in seeds]) for solve in solvers]


def main():
    warnings.filterwarnings("ignore", "Solver terminated early")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cache", help="a folder that keeps the peers' runs")
    options = parser.parse_args()
    rows = []
    for name in TASKS:
        runs = results(name, range(1, options.seeds + 1), options.cache)
        for budget, columns in zip(BUDGETS, np.transpose(runs, (2, 0, 1)), strict=True):
            cells = [f"{c.mean():.2f}±{c.std(ddof=1) / len(c) ** 0.5:.2f}" for c in columns]
            rows.append([name, budget, *cells])
    print(table(["Task", "Evaluations", "auto", "TPE", "Random"], rows))


if __name__ == "__main__":
    main()
