"""Trade a model's error against its number of features.

Needs scikit-learn and matplotlib; prints a table, and writes select_features.png.
"""

import numpy as np
from sklearn.datasets import load_diabetes
from sklearn.preprocessing import PolynomialFeatures

import fastpso

data = load_diabetes()
products = PolynomialFeatures(interaction_only=True, include_bias=False)
X = products.fit_transform(data.data)
names = products.get_feature_names_out(data.feature_names)


def size_and_error(p):
    """The error is that of a linear model on each row when that row is left out."""
    basis = np.linalg.qr(np.c_[np.ones(len(X)), X[:, p["keep"] == 1]])[0]
    residuals = data.target - basis @ (basis.T @ data.target)
    return p["keep"].sum(), np.sqrt(np.mean((residuals / (1 - (basis**2).sum(axis=1))) ** 2))


bits = {"keep": fastpso.Integer(0, 1, size=len(names))}
result = fastpso.minimize_pareto(size_and_error, bits, max_evals=10_000, seed=1)

print("features  error  names")
for point, (size, error) in zip(result.x, result.fun, strict=True):
    print(f"{size:8.0f}  {error:5.1f}  {', '.join(names[point['keep'] == 1])}")
ax = fastpso.plot.pareto(result)
ax.set(xlabel=f"features, of {len(names)}", ylabel="root mean squared error")
ax.figure.savefig("select_features.png")
