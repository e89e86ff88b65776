"""Tune a support vector machine. Needs scikit-learn and pandas; prints the best settings."""

from sklearn.datasets import load_breast_cancer
from sklearn.model_selection import cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC

import fastpso
from fastpso import Choice, Integer, Real

X, X_test, y, y_test = train_test_split(*load_breast_cancer(return_X_y=True), random_state=0)


def model(scaler, **settings):
    return make_pipeline(scaler(), SVC(**settings))


def error(p):
    return 1 - cross_val_score(model(**p), X, y, cv=3).mean()


space = {
    "scaler": Choice([StandardScaler, MinMaxScaler]),
    "kernel": Choice(["rbf", "poly", "sigmoid"]),
    "C": Real(1e-2, 1e3, log=True),
    "gamma": Real(1e-4, 1, log=True),
    "degree": Integer(2, 4),
}
result = fastpso.minimize(error, space, max_evals=60, record=True, seed=1)

# The search has seen the folds, so only held-out rows give a fair figure.
test_error = 1 - model(**result.x).fit(X, y).score(X_test, y_test)
print(f"Error: {result.fun:.1%} in cross-validation, {test_error:.1%} on held-out rows\n")
table = result.evaluations.to_pandas().nsmallest(5, "fun")[[*space, "fun"]]
table["scaler"] = [scaler.__name__ for scaler in table["scaler"]]
print(table.to_string(index=False))
