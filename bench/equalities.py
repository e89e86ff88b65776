"""Linear equalities, in the forms in which they can be given: `python -m bench.equalities`.

The true answers come from SLSQP with exact gradients. "Opaque" hides the same equalities behind
an object, so that the search has only their violation to go by.
"""

import argparse
import functools
import operator

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint, minimize

import fastpso
from bench.timing import table

NAMES = ("LinearConstraint", "lambda", "opaque")


def market(dim, seed):
    """Return the covariances and mean returns of some assets."""
    rng = np.random.default_rng(seed)
    factors = rng.normal(0, 0.1, (dim, 4))
    return factors @ factors.T + np.diag(rng.uniform(0.005, 0.05, dim)), rng.uniform(0.02, 0.2, dim)


def forms(matrix, targets):
    opaque = functools.partial(operator.matmul, matrix)
    return {
        "LinearConstraint": LinearConstraint(matrix, targets, targets),
        "lambda": {"type": "eq", "fun": lambda x: matrix @ x - targets},
        "opaque": NonlinearConstraint(opaque, targets, targets),
    }


def solve(hessian, gradient, matrix, targets):
    """Return the minimum of x H x + g x in the unit box."""
    return minimize(
        lambda x: (x @ hessian @ x + gradient @ x, 2 * hessian @ x + gradient),
        np.full(len(gradient), 1 / len(gradient)),
        method="SLSQP",
        jac=True,
        bounds=[(0, 1)] * len(gradient),
        constraints=LinearConstraint(matrix, targets, targets),
        tol=1e-14,
    )


def front_shares(dim, seed, names=NAMES, levels=400, evals=10_000):
    """Return each form's share of the true hypervolume of variance against return."""
    covariance, returns = market(dim, seed)
    ones = np.ones((1, dim))

    def objectives(x):
        return x @ covariance @ x, -returns @ x

    least = returns @ solve(covariance, np.zeros(dim), ones, 1).x
    levels = np.linspace(least, returns.max(), levels)
    rows = np.vstack([ones, returns])
    truth = np.array([objectives(solve(covariance, 0 * returns, rows, [1, r]).x) for r in levels])
    low, ranges = truth.min(axis=0), np.ptp(truth, axis=0)

    def volume(front):
        return fastpso.indicators.hypervolume((front - low) / ranges, [1.1, 1.1])

    results = (
        fastpso.minimize_pareto(
            objectives, [(0, 1)] * dim, constraints=form, max_evals=evals, seed=seed
        )
        for form in map(forms(ones, np.ones(1)).get, names)
    )
    return [100 * result.success * volume(result.fun) / volume(truth) for result in results]


def errors(matrix, seed, method, evals=5000):
    """Return each form's error on a convex quadratic, as a share of the optimum."""
    dim = matrix.shape[1]
    covariance, returns = market(dim, seed)
    targets = matrix @ np.random.default_rng(seed).dirichlet(np.ones(dim))
    best = solve(covariance, -0.2 * returns, matrix, targets)
    assert best.success
    results = (
        fastpso.minimize(
            lambda x: x @ covariance @ x - 0.2 * returns @ x,
            [(0, 1)] * dim,
            method=method,
            constraints=form,
            max_evals=evals,
            seed=seed,
        )
        for form in forms(matrix, targets).values()
    )
    return [abs(result.fun / best.fun - 1) if result.success else np.inf for result in results]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = range(parser.parse_args().seeds)
    shares = np.array([front_shares(15, seed) for seed in seeds]).T
    rows = [["15 weights, % of hypervolume", *(f"{min(s):.1f} to {max(s):.1f}" for s in shares)]]
    transport = np.vstack([np.kron(np.eye(4), np.ones(5)), np.kron(np.ones(4), np.eye(5))])
    transport = transport[:-1]  # it follows from the others, which SLSQP cannot take
    for name, matrix in {"15 weights": np.ones((1, 15)), "4 x 5 transport": transport}.items():
        for method in ("auto", "pso"):
            medians = np.median([errors(matrix, seed, method) for seed in seeds], axis=0)
            rows.append([f"{name}, median error of `{method}`", *(f"{e:.0e}" for e in medians)])
    print(table(["Problem", *NAMES], rows))


if __name__ == "__main__":
    main()
