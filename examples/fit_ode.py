"""Fit an epidemic's rates to case counts. Needs SciPy and matplotlib; writes fit_ode.png."""

import numpy as np
from matplotlib import pyplot as plt
from scipy.integrate import odeint

import fastpso
from fastpso import Real

PEOPLE = 10_000


def infected(days, contact, recovery, first_cases):
    def slopes(state, _):
        susceptible, ill = state
        new_cases = contact * susceptible * ill / PEOPLE
        return -new_cases, new_cases - recovery * ill

    return odeint(slopes, [PEOPLE - first_cases, first_cases], days)[:, 1]


# Simulated counts. Put yours here.
days = np.arange(0, 60, 2)
counts = np.random.default_rng(0).poisson(infected(days, 0.45, 0.12, 4))


def misfit(p):
    return np.sum((np.sqrt(infected(days, **p).clip(0)) - np.sqrt(counts)) ** 2)


# Only their orders of magnitude are known, so the scales are logarithmic.
rates = {
    "contact": Real(1e-2, 10, log=True),
    "recovery": Real(1e-3, 1, log=True),
    "first_cases": Real(0.1, 1000, log=True),
}
result = fastpso.minimize(misfit, rates, max_evals=600, seed=1)
print(result)

fine = np.linspace(0, days[-1], 200)
figure, ax = plt.subplots(layout="constrained")
ax.plot(days, counts, "o", label="counts")
ax.plot(fine, infected(fine, **result.x), label="fitted model")
ax.set(xlabel="day", ylabel="people who are ill")
ax.legend()
figure.savefig("fit_ode.png")
